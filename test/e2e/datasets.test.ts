import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import _ from "lodash";
import { describe, expect, test } from "vitest";
import { lines, scratch } from "../support/scratch";
import { shell, start } from "../support/shell";

const namesIn = (folder) => readdirSync(folder, { recursive: true }).sort();

function filesIn(folder) {
  const files = namesIn(folder).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

/** The files below out/, after a command that must succeed in silence and write nothing else. */
async function written(command, records) {
  const folder = scratch({ in: lines(records) });
  expect(await shell(`${command} in`, folder)).toEqual({ stdout: "", stderr: "", status: 0 });
  expect(readdirSync(folder).sort()).toEqual(["in", "out"]);
  return filesIn(join(folder, "out"));
}

describe("--into", () => {
  test.each([
    ["chunk 2 --into 'out/{n}.json'", { "1.json": '[{"a":1,"b":1},{"a":1,"b":2}]\n', "2.json": '[{"a":2}]\n' }],
    ["groupBy a --into 'out/{a}.csv'", { "1.csv": "a,b\n1,1\n1,2\n", "2.csv": "a\n2\n" }],
    ["groupBy a --into 'out/{a}.txt' -t '{a}!'", { "1.txt": "1!\n1!\n", "2.txt": "2!\n" }],
    ["groupBy a,b --into 'out/{b}/{a}' -t '{a}'", { "1/1": "1\n", "2/1": "1\n", "undefined/2": "2\n" }],
  ])("%s writes each file in its format", async (command, files) => {
    expect(await written(`jsontool ${command}`, [{ a: 1, b: 1 }, { a: 1, b: 2 }, { a: 2 }])).toEqual(files);
  });

  test("any value is one name of its own, also where letter case does not count", async () => {
    const long = "é".repeat(200);
    const values = [
      "../x",
      "..",
      ".",
      "",
      "/",
      "a\\b",
      "%2F",
      "\0",
      "a",
      "A",
      "ab",
      "Ab",
      "AB",
      "aB",
      "é",
      "e\u0301",
      "\ud800",
      "\ud801",
      `${long}1`,
      `${long}2`,
    ];
    const files = await written("jsontool groupBy . --into 'out/{.}'", values);
    expect(Object.values(files).sort()).toEqual(values.map((value) => lines([value])).sort());
    expect(_.uniqBy(Object.keys(files), (name) => name.normalize().toLowerCase())).toHaveLength(values.length);
    expect(files).toMatchObject({ "%2E.%2Fx": '"../x"\n', "%252F": '"%2F"\n', a: '"a"\n', "%41": '"A"\n' });
  });

  test("keys that run together in the pattern still get two files", async () => {
    const records = [
      { a: "x-y", b: "z" },
      { a: "x", b: "y-z" },
    ];
    expect(_.size(await written("jsontool groupBy a,b --into 'out/{a}-{b}'", records))).toBe(2);
  });

  test("there can be more groups than descriptors", async () => {
    const files = await written("ulimit -n 64; jsontool groupBy . --into 'out/{.}' --memory 16K", [
      ..._.range(300),
      ..._.range(300),
    ]);
    expect(files).toEqual(_.mapValues(_.keyBy(_.range(300)), (number) => lines([number, number])));
  });

  test.each([
    ["a bad line", "echo oops >> in", "out/{k}/f", "in:3"],
    ["a link to a file outside", "ln -s ../elsewhere/f out/b", "out/{k}", "symbolic link"],
    ["a link to a folder outside", "ln -s ../elsewhere out/b", "out/{k}/f", "symbolic link"],
    ["a folder in a file's place", "mkdir out/b", "out/{k}", "no regular file"],
    ["a file that is the input", "ln in out/b", "out/{k}", "also an input"],
    ["a pattern without the key", ":", "out/all", "needs {k}"],
    ["a pattern with another name", ":", "out/{k}{j}", "no value for {j}"],
    ["a pattern that climbs", ":", "out/{k}/../../{k}", "below its folder"],
  ])("after %s, nothing has been written", async (_title, setUp, pattern, message) => {
    const folder = scratch({ in: lines([{ k: "a" }, { k: "b" }]), "elsewhere/f": "kept", "out/old": "kept" });
    await shell(setUp, folder);
    const before = [namesIn(folder), filesIn(folder)];
    const { status, stderr } = await shell(`jsontool groupBy k --into '${pattern}' in`, folder);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect([namesIn(folder), filesIn(folder)]).toEqual(before);
  });

  test("the folder that was typed may be a link", async () => {
    const folder = scratch({ "real/1": "old" });
    symlinkSync("real", join(folder, "link"));
    await shell("echo 5 | jsontool chunk 1 --into 'link/{n}'", folder);
    expect(filesIn(join(folder, "real"))).toEqual({ 1: "5\n" });
  });

  test("a run that is killed leaves nothing", async () => {
    const folder = scratch();
    const run = start("exec jsontool chunk 1000 --into 'out/{n}'", folder);
    await run.send("1\n".repeat(500_000));
    run.child.kill("SIGKILL");
    await run.ended;
    expect(namesIn(folder)).toEqual([]);
  });
});

test("a second input that is a pipe is read once, for all that need it", async () => {
  const command = `echo '{"a":1,"b":2}' | jsontool map id --in id=-:a --any --in id=-:b users.json`;
  expect(await shell(command)).toEqual({ stdout: "[1,2]\n", stderr: "", status: 0 });
});

test("stdin cannot be both inputs", async () => {
  expect(await shell("echo 1 | jsontool diff -")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("two inputs"),
  });
});

test("an edit of several files does not take a pipe that has run dry for an empty file", async () => {
  const files = { "a.ndjson": "1\n2\n", "b.ndjson": "1\n2\n" };
  const folder = scratch(files);
  const { status, stderr } = await shell("jsontool filter --in .=<(echo 1):. --in-place a.ndjson b.ndjson", folder);
  expect([status, stderr, filesIn(folder)]).toEqual([2, expect.stringContaining("a pipe serves only"), files]);
});
