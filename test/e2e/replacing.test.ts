// Which files a run may replace, and with what.
import { mkdirSync, readdirSync, readFileSync, rmdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell, start } from "../support/shell";

const FILES = { "in.json": '{"kind":"List","rows":[1,0]}\n' };
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

test.each([
  ["filter --at rows --out in.json", "its wrapper would be dropped"],
  ["partition --at rows --pass in.json", "its wrapper would be dropped"],
  ["view --follow --timeout 20s --out in.json", "it is still being written"],
  ["every --out in.json", "replaced by a verdict"],
  ["count --out in.json", "replaced by a number"],
  ["partition --pass both --fail ./both", "named for two outputs"],
  ["view --out ''", "is a shell variable unset?"],
  ["view --out new/", "it is a directory"],
  ["view --pretty --out new.ndjson", "over several lines"],
])("%s is refused, and writes nothing", async (command, reason) => {
  const folder = scratch(FILES);
  expect(await shell(`jsontool ${command} in.json`, folder)).toEqual({
    stdout: "",
    stderr: expect.stringContaining(reason),
    status: 2,
  });
  expect(contents(folder)).toEqual(FILES);
});

test.each([
  ["view --at rows in.json", "[1,0]\n"],
  ["take 1 --at rows in.json", "[1]\n"],
  ["uniqBy . in.json in.json", `[${FILES["in.json"].trim()}]\n`],
  ["view --allow-empty < /dev/null", "[]\n"],
])("%s replaces another file with %j", async (command, expected) => {
  const folder = scratch({ ...FILES, "out.json": "old" });
  expect(await shell(`jsontool --out out.json ${command}`, folder)).toEqual({ stdout: "", stderr: "", status: 0 });
  expect(contents(folder)).toEqual({ ...FILES, "out.json": expected });
});

test("a named pipe is written to, and not replaced", async () => {
  const folder = scratch(FILES);
  // The shell holds both ends, so that neither the program nor `head` can wait for the other.
  const command = "mkfifo pipe; exec 3<> pipe; jsontool map kind --out pipe in.json; echo end >&3; head -n 1 <&3";
  expect(await shell(command, folder)).toEqual({ stdout: '"List"\n', stderr: "", status: 0 });
  expect(statSync(join(folder, "pipe")).isFIFO()).toBe(true);
});

test("--out /dev/stdout adds to the file that stdout appends to", async () => {
  const folder = scratch({ ...FILES, log: "old\n" });
  await shell("jsontool map kind --out /dev/stdout in.json >> log", folder);
  expect(contents(folder).log).toBe('old\n"List"\n');
});

test("one side of a partition may be thrown away while the other replaces a file", async () => {
  const folder = scratch(FILES);
  const result = await shell("jsontool partition --at rows --pass yes --fail /dev/null in.json", folder);
  expect(result).toEqual({ stdout: "", stderr: "", status: 0 });
  expect(contents(folder)).toEqual({ ...FILES, yes: "1\n" });
});

test("the file of a partition is complete although stdout closes early", async () => {
  const folder = scratch();
  await shell("seq 400000 | jsontool partition -w '.>399998' --pass last | head -n 1", folder);
  expect(contents(folder)).toEqual({ last: "399999\n400000\n" });
});

test("when one of two files cannot be written, neither is, and nothing is left", async () => {
  const folder = scratch({ yes: "old" });
  mkdirSync(join(folder, "gone"));
  const run = start("exec jsontool partition --pass yes --fail gone/no", folder);
  await run.send("1\n0\n".repeat(500_000));
  rmdirSync(join(folder, "gone"));
  run.child.stdin.end();
  expect(await run.ended).toMatchObject({ stderr: expect.stringContaining("cannot write gone/no"), status: 2 });
  expect(contents(folder)).toEqual({ yes: "old" });
});
