// Names of outputs that say more than where the file is.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync, inflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { lines, scratch } from "../support/scratch";
import { onTerminal, shell, start } from "../support/shell";

const TWO = '{"a":1}\n{"a":2}\n';

describe("a file named *.gz", () => {
  test.each([
    ["jsontool view --out o.csv.GZ in", { "o.csv.GZ": "a\n1\n2\n" }],
    ["jsontool filter -w a=3 --out o.gz in", { "o.gz": "" }],
    ["jsontool partition -w a=1 --pass p.json.gz --fail f.gz in", { "p.json.gz": '[{"a":1}]\n', "f.gz": '{"a":2}\n' }],
    ["jsontool chunk 1 --into '{n}.tsv.gz' in", { "1.tsv.gz": "a\n1\n", "2.tsv.gz": "a\n2\n" }],
    ["mkfifo p.gz; cat p.gz > o & jsontool view --out p.gz in; wait", { o: TWO }],
    ["cp in plain.gz; jsontool view --out plain.gz plain.gz", { "plain.gz": TWO }],
  ])("is gzip in %s", async (command, expected) => {
    const folder = scratch({ in: TWO });
    expect(await shell(command, folder)).toEqual({ stdout: "", stderr: "", status: 0 });
    const unpacked = Object.keys(expected).map((name) => [name, String(gunzipSync(readFileSync(join(folder, name))))]);
    expect(Object.fromEntries(unpacked)).toEqual(expected);
  });

  test("is one member, however large", async () => {
    const text = lines(Array.from({ length: 50_000 }, (_, n) => ({ n })));
    const folder = scratch({ in: text });
    expect((await shell("jsontool view --out o.gz in && gzip -t o.gz", folder)).status).toBe(0);
    expect(String(inflateRawSync(readFileSync(join(folder, "o.gz")).subarray(10)))).toBe(text);
  });

  test.each([
    ["f.json.gz", '{\r\n\t"a": 1,\r\n\t"b": 2\r\n}\r\n', '{\r\n\t"b": 2\r\n}\r\n'],
    ["f.csv.gz", "\ufeffa;b;c\n1;2;3\n", "\ufeffb;c\n2;3\n"],
  ])("keeps its layout when %s is also the input", async (name, before, after) => {
    const folder = scratch({ [name]: gzipSync(before) });
    await shell(`jsontool omit a --out ${name} ${name}`, folder);
    expect(String(gunzipSync(readFileSync(join(folder, name))))).toBe(after);
  });

  test("can be a baseline", async () => {
    const check = "jsontool check -w a=1 --baseline known.gz in";
    expect((await shell(`${check} --update-baseline && ${check}`, scratch({ in: TWO }))).status).toBe(0);
  });
});

describe("a descriptor of the process", () => {
  // Node gives a child sockets for its streams.
  test.each(["-", "/dev/stdout", "/dev/fd/1", "/dev/fd/3 3>&1", "/dev/stderr 2>&1"])(
    "%s may be a socket",
    async (name) => {
      const result = await shell(`jsontool partition -w a=1 in --fail f --pass ${name}`, scratch({ in: TWO }));
      expect(result).toEqual({ stdout: '{"a":1}\n', stderr: "", status: 0 });
    },
  );

  test("/dev/stdin may be a socket", async () => {
    expect(await shell("jsontool count /dev/stdin")).toEqual({ stdout: "0\n", stderr: "", status: 0 });
  });

  test.each([
    ["--rules", "rules:\n- where: a=1\n"],
    ["--schema", '{"properties": {"a": {"const": 1}}}'],
  ])("%s may be a socket", async (option, text) => {
    const { child, ended } = start(`jsontool check ${option} /dev/stdin in`, scratch({ in: TWO }));
    child.stdin.end(text);
    expect(await ended).toMatchObject({ stdout: expect.stringContaining("in:2"), status: 1 });
  });

  test("shares its offset with stdout", async () => {
    const { stdout } = await shell("jsontool partition -w a=1 --pass - in > o; sort o", scratch({ in: TWO }));
    expect(stdout).toBe(TWO);
  });
});

describe("a terminal gets no control characters", () => {
  const files = { "f.jsonc": '{"a":1,\t"\u009b":"\u202e"} // \u001b[2J\r\n' };

  test("from a dry run, although a pipe does", async () => {
    const command = "jsontool set a 2 --in-place --dry-run f.jsonc";
    const shown = await shell(onTerminal(command), scratch(files));
    expect(shown.stdout).toContain('+{"a":2,\t"\\u009b":"\\u202e"} // \\u001b[2J\r');
    expect((await shell(command, scratch(files))).stdout).toContain(`-${files["f.jsonc"]}`);
  });

  test.each(["view", "view -c", "view --sort-keys"])("from %s without colour", async (words) => {
    const { stdout } = await shell(onTerminal(`jsontool ${words} --color never f.jsonc`), scratch(files));
    expect(stdout).toMatch(/"\\u009b": ?"\\u202e"/);
  });
});
