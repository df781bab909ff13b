import { chmodSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const TWO = { "a.json": '{"v": 1}\n', "b.json": '{"v": 2}\n' };
const EDITED = '{"v": 9}\n';
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

async function run(command, files = TWO) {
  const folder = scratch(files);
  return { ...(await shell(command, folder)), files: contents(folder) };
}

describe("one objection replaces no file", () => {
  test.each([
    ["an error", "set v 9", '{"v": ', /c\.json:1/],
    ["a bad line", "set v 9", '{"v":1}\nnot json\n', /c\.json:2/],
    ["no JSON at all", "set v 9", "", /c\.json: .*no JSON/],
    ["a warning", "set v 9 -w 'v>0'", '{"v": "x"}', /warning/],
    ["a note about set", "set v 9", '{"v": "1"}', /--string/],
    ["a path that no file has", "set v 9 then omit other", "{}", /no record has other/],
    ["a missing path that costs records", "set v 9 -w v=1 then uniqBy v", "[{},{}]", /c\.json: no record has v/],
  ])("%s", async (_, command, third, message) => {
    const files = { ...TWO, "c.json": third };
    const result = await run(`jsontool ${command} --in-place *.json`, files);
    expect(result).toMatchObject({ status: 2, files, stderr: expect.stringMatching(message) });
    expect(result.stderr).toContain("no file was replaced");
  });
});

test("a path that only some files have is no warning", async () => {
  expect(await run("jsontool omit v --in-place *.json", { "a.json": '{"v": 1}', "b.json": '{"V": 1}' })).toEqual({
    ...{ stdout: "", stderr: "", status: 0 },
    files: { "a.json": "{}", "b.json": '{"V": 1}' },
  });
});

test("a file keeps its mode and its link, is edited once, and is not touched if it does not change", async () => {
  const folder = scratch(TWO);
  chmodSync(join(folder, "a.json"), 0o640);
  symlinkSync("a.json", join(folder, "link"));
  const { ino } = statSync(join(folder, "b.json"));
  expect((await shell("jsontool set v -e 'v + 8' -w v=1,9 --in-place link a.json b.json", folder)).status).toBe(0);
  expect(contents(folder)["a.json"]).toBe(EDITED);
  expect(statSync(join(folder, "a.json")).mode & 0o777).toBe(0o640);
  expect(readlinkSync(join(folder, "link"))).toBe("a.json");
  expect(statSync(join(folder, "b.json")).ino).toBe(ino);
});

test.each([
  ["set v -e %index", [0, 1, 2], [0, 1]],
  ["uniqBy v", [5, 6], [6, 5]],
  ["reject -w v=6", [5, 5], [5]],
  ["set v -e 'v + 1' -w v=5", [6, 6, 6], [6, 6]],
])("%s treats each file by itself", async (command, a, b) => {
  const array = (values) => `[${values.map((v) => `{"v": ${v}}`).join(", ")}]`;
  const result = await run(`jsontool ${command} --in-place a b`, { a: array([5, 6, 5]), b: array([6, 5]) });
  expect(result).toMatchObject({ status: 0, stderr: "", files: { a: array(a), b: array(b) } });
});

test("there may be more files than descriptors", async () => {
  const files = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`${index}.json`, '{"v": 1}\n']));
  const result = await run("ulimit -n 80; jsontool set v 9 --in-place *.json", files);
  expect([result.status, ...new Set(Object.values(result.files))]).toEqual([0, EDITED]);
});

describe("when writing goes wrong", () => {
  /** Runs `action` before the second call of a function of `fs` that concerns a temporary file. */
  function atSecond(call, action) {
    const hook = `
      const fs = require("fs"), { openSync } = fs, temporary = new Set();
      fs.openSync = (path, ...rest) => {
        const fd = openSync(path, ...rest);
        temporary[/\\.tmp$/.test(path) ? "add" : "delete"](fd);
        return fd;
      };
      const real = fs.${call};
      let calls = 0;
      fs.${call} = (file, ...rest) => {
        if ((temporary.has(file) || /\\.tmp$/.test(file)) && ++calls === 2) { ${action} }
        return real(file, ...rest);
      };`;
    return run(`NODE_OPTIONS='-r ${scratch({ "hook.js": hook })}/hook.js' exec jsontool set v 9 --in-place *.json`);
  }
  const FULL = 'throw new Error("ENOSPC: no space left on device, write")';

  test.each(["openSync", "writeSync", "fchmodSync", "fsync"])("a failure of %s replaces nothing", async (call) => {
    const { status, stderr, files } = await atSecond(call, FULL);
    expect({ status, files }).toEqual({ status: 2, files: TWO });
    expect(stderr).toMatch(/no file was replaced.*cannot write b\.json: no space/s);
  });

  test("a failure to rename names the files that were replaced", async () => {
    const { status, stderr, files } = await atSecond("renameSync", FULL);
    expect({ status, files }).toEqual({ status: 2, files: { ...TWO, "a.json": EDITED } });
    expect(stderr).toContain("replaced: a.json\n");
  });

  test("a signal replaces nothing, and leaves nothing", async () => {
    const { status, stderr, files } = await atSecond("fchmodSync", 'process.kill(process.pid, "SIGTERM")');
    expect({ status, files }).toEqual({ status: "SIGTERM", files: TWO });
    expect(stderr).toContain("no file was replaced");
  });

  test("a kill leaves each file old or new", async () => {
    const { files } = await atSecond("renameSync", 'process.kill(process.pid, "SIGKILL")');
    expect(files).toMatchObject({ ...TWO, "a.json": EDITED });
  });

  test("a file that another program has changed is not overwritten", async () => {
    const { status, stderr, files } = await atSecond("fchmodSync", 'fs.appendFileSync("a.json", "2")');
    expect({ status, files }).toEqual({ status: 2, files: { ...TWO, "a.json": `${TWO["a.json"]}2` } });
    expect(stderr).toContain("a.json has changed since it was read");
  });
});

test.each([
  ["view --in-place < a.json", /<stdin>/],
  ["view --in-place http://localhost/a.json", /cannot write to http/],
  ["view --in-place a.json packed", /packed .* compressed/],
  ["view --in-place <(echo 1)", /not a regular file/],
  ["countBy v --in-place a.json", /countBy does not/],
  ["view --in-place --pretty a.json", /--pretty/],
  ["view --in-place --last 1 a.json", /--last/],
  ["view --in-place --encoding shift_jis a.json", /shift_jis/],
  ["view --dry-run a.json", /add --in-place/],
])("%s is refused", async (words, message) => {
  const result = await run(`jsontool ${words}`, { ...TWO, packed: gzipSync("1") });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message), files: TWO });
});

describe("--out onto the input", () => {
  const files = { "a.jsonc": '{"v":  1, // one\n "w": [2]}\n' };

  test("keeps the untouched bytes, and goes on after a warning", async () => {
    expect(await run("jsontool set v 9 then omit other --out a.jsonc a.jsonc", files)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("warning"),
      files: { "a.jsonc": '{"v":  9, // one\n "w": [2]}\n' },
    });
  });

  test("keeps the untouched bytes of a document that is read whole", async () => {
    const result = await run("jsontool set '[0]' 5 --whole --out list list", { list: "[ 1,\n  2 ]\n" });
    expect(result).toMatchObject({ status: 0, stderr: "", files: { list: "[ 5,\n  2 ]\n" } });
  });

  test("leaves one document where --whole read one", async () => {
    const result = await run("jsontool unwind t --whole --out config config", { config: '{"t":[1,2]}\n' });
    expect(JSON.parse(result.files.config)).toEqual([{ t: 1 }, { t: 2 }]);
  });

  test("writes the file anew if records move between its arrays", async () => {
    const result = await run("jsontool sortBy . --out pages pages", { pages: "[3, 1]\n[2]\n" });
    expect(result).toMatchObject({ status: 0, stderr: "", files: { pages: "[1,2,3]\n" } });
  });

  test.each([
    ["view --pretty", '{\n  "v": 1\n}\n'],
    ["map v", "1\n"],
    ["view -o json", '[{"v": 1}]\n'],
  ])("%s writes the file anew", async (command, after) => {
    expect((await run(`jsontool ${command} --out a.json a.json`)).files["a.json"]).toBe(after);
  });
});

test.each(["tsconfig.json", "tsconfig.base.json", "jsconfig.json", "devcontainer.json", ".vscode/tasks.json"])(
  "%s may have comments",
  async (name) => {
    const folder = scratch({ [name]: "[1, /* two */ 2,]", "other.json": "[1,]" });
    expect(await shell(`jsontool count ${name}; jsontool count other.json`, folder)).toMatchObject({
      stdout: "2\n",
      status: 2,
    });
  },
);

test.each([
  ["view a.json b.json --out a.json", /both inputs.*--in-place/s],
  ["set v 9 -i a.json", /--in-place/],
  ["map v -w v=1 --in-place a.json", /dropped from the file/],
  [String.raw`view -t '{v}\t{v}' a.json`, /\$'.*-o tsv/],
  ["view --out a.xlsx a.json", /a\.xlsx is written as NDJSON/],
  ["view --out a.csv.zst a.json", /written as NDJSON, since \.zst/],
  ["view --out a.bz2 a.json", /since \.bz2/],
  ["view -r --out a.XZ a.json", /written as text, since \.xz/],
  ["view --out a.xlsx.gz a.json", /since \.xlsx/],
  ["view -o csv --out a.parquet a.json", /written as CSV/],
])("%s gets a note", async (words, note) => {
  expect(await run(`jsontool ${words}`)).toMatchObject({ status: 0, stderr: expect.stringMatching(note) });
  expect(await run(`jsontool ${words} --no-notes`)).toMatchObject({ status: 0, stderr: "" });
});
