import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell, start } from "../support/shell";

const OLD = "the old contents\n";
const MANY = '{"a":1,"b":"some padding"}\n'.repeat(100_000);
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

describe("the old file stays whole, and nothing is left beside it", () => {
  test.each([
    ["a broken document", `echo '[1,' | jsontool view --out out`],
    ["a bad line", String.raw`printf '1\n?\n' | jsontool view --out out`],
    ["an unreadable input", "echo 1 | jsontool view - nowhere --out out"],
    ["no input", "jsontool view --out out < /dev/null"],
    ["a throw", "echo 1 | jsontool partition --fn 'r => r.a.b' --pass out --fail other"],
    ["a full disk", "seq 100000 | (ulimit -f 16; exec jsontool view --out out)"],
  ])("after %s", async (_, command) => {
    const folder = scratch({ out: OLD });
    expect(await shell(command, folder)).toMatchObject({ status: 2, stderr: expect.stringMatching(/^jsontool: /) });
    expect(contents(folder)).toEqual({ out: OLD });
  });

  test.each(["SIGINT", "SIGKILL"])("after %s", async (signal) => {
    const folder = scratch({ out: OLD });
    const run = start("TMPDIR=. exec jsontool sortBy a --memory 64K --out out", folder);
    await run.send(MANY);
    run.child.kill(signal);
    expect((await run.ended).status).toBe(signal);
    expect(contents(folder)).toEqual({ out: OLD });
  });
});

test("a full disk while spilling is a clear error", async () => {
  const { stderr, status } = await shell(
    "ulimit -f 16; TMPDIR=. jsontool sortBy a --memory 64K in",
    scratch({ in: MANY }),
  );
  expect([stderr, status]).toEqual([expect.stringMatching(/temporary file.*too large\n.*TMPDIR/), 2]);
});

test("a file keeps its mode, and a link stays a link", async () => {
  const folder = scratch({ real: OLD });
  chmodSync(join(folder, "real"), 0o640);
  symlinkSync("real", join(folder, "link"));
  symlinkSync("new", join(folder, "dangling"));
  await shell("echo 1 0 | jsontool partition --pass link --fail dangling", folder);
  expect(contents(folder)).toEqual({ real: "1\n", link: "1\n", new: "0\n", dangling: "0\n" });
  expect(statSync(join(folder, "real")).mode & 0o777).toBe(0o640);
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
});

test.each([
  ['{"a":1}', "x.json", '{"a":1}\n'],
  ['{"a":1} {"a":2}', "x.JSON", '[{"a":1},{"a":2}]\n'],
  ['[{"a":1}]', "x.json", '[{"a":1}]\n'],
  ['[{"a":1}]', "x.jsonl", '{"a":1}\n'],
  ['[{"a":1}]', "x.tsv", "a\n1\n"],
  ['{"a":1}', "x.log", '{"a":1}\n'],
])("%s written to %s is %j", async (input, name, expected) => {
  const folder = scratch();
  await shell(`echo '${input}' | jsontool view --out ${name}`, folder);
  expect(contents(folder)).toEqual({ [name]: expected });
});

test.each([
  ['{\r\n\t"a": 1,\r\n\t"b": [\r\n\t\t2\r\n\t]\r\n}\r\n', '{\r\n\t"b": [\r\n\t\t2\r\n\t]\r\n}\r\n'],
  ['[\n  {"a":1,"b":2},\n  {"b": 3}\n]\n', '[\n  {"b":2},\n  {"b": 3}\n]\n'],
  ['[{"a":1,"b":2}]', '[{"b":2}]'],
])("editing %j in place keeps its layout", async (before, after) => {
  const folder = scratch({ "x.json": before });
  await shell("jsontool omit a --out x.json ./x.json", folder);
  expect(contents(folder)).toEqual({ "x.json": after });
});

test.each([
  ["x.packed", gzipSync("1"), "compression"],
  ["x.jsonc", "// why\n1", "comments"],
])("writing the input %s anew is refused", async (name, data, loss) => {
  const result = await shell(`jsontool view --pretty --out ${name} ${name}`, scratch({ [name]: data }));
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(loss) });
});

test("writing an input anew keeps UTF-16 and a byte order mark", async () => {
  const folder = scratch({ "x.json": Buffer.from('\ufeff{"a":1,"b":"é"}', "utf16le") });
  await shell("jsontool omit a --sort-keys --out x.json x.json", folder);
  expect(readFileSync(join(folder, "x.json"), "utf16le")).toBe('\ufeff{"b":"é"}\n');
});

test("partition with a file for each side writes nothing to stdout", async () => {
  const folder = scratch();
  expect(await shell("echo '[1,0]' | jsontool partition --pass yes.json --fail no.csv", folder)).toEqual({
    stdout: "",
    stderr: "",
    status: 0,
  });
  expect(contents(folder)).toEqual({ "yes.json": "[1]\n", "no.csv": "value\n0\n" });
});
