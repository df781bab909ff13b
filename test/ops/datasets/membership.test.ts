import { expect, test } from "vitest";
import { recordsIn, withFile } from "./support";

const KNOWN = [{ id: 1 }, { id: "a" }, { id: null }, { id: { x: 1, y: 2 } }];
const INPUT = '{"k":1.0}\n{"k":"1"}\n{"k":null}\n{}\n{"k":{"y":2,"x":1}}\n';

test.each([
  ["--in", [0, 4]],
  ["--not-in", [1, 2, 3]],
])("%s compares as uniqBy does, and a null or missing value is not in the file", async (flag, chosen) => {
  const { stdout, stderr } = await withFile(`map %index ${flag} k=FILE:id`, KNOWN, INPUT);
  expect([recordsIn(stdout), stderr]).toEqual([chosen, ""]);
});

test.each([
  ["some --in", "true\n"],
  ["every --in", "false\n"],
  ["some --not-in", "false\n"],
])("of several values, one in the file and one not, `%s` prints %j", async (command, verdict) => {
  expect((await withFile(`${command} k[]=FILE:id`, KNOWN, [{ k: [1, 2] }])).stdout).toBe(verdict);
});

test("as rules, both skip null and missing values", async () => {
  const { stdout } = await withFile("check --in k=FILE:id --not-in k=FILE:id -o json", KNOWN, INPUT);
  expect(JSON.parse(stdout).rules.map(({ failed }) => failed)).toEqual([1, 2]);
});

test("a note says so if nothing matched but for its type", async () => {
  const run = (input) => withFile("count --in k=FILE:id --strict", KNOWN, input);
  expect(await run([{ k: 7 }, { k: "1" }])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('"1" at in:2'),
  });
  expect((await run([{ k: "1" }, { k: "a" }])).stderr).toBe("");
});

test.each([
  ['{"id":1}\n{"id":\n', /other\.ndjson:2/],
  ['{"Id":1}\n', /in other\.ndjson, no record has id\n.*did you mean Id/],
])("a fault in the file %j ends the run, even under --lenient", async (other, message) => {
  const result = await withFile("filter --not-in k=FILE:id --lenient", other, INPUT);
  expect(result).toMatchObject({ stdout: "", status: 2, stderr: expect.stringMatching(message) });
});

test("an empty file gets a note, unless that is allowed", async () => {
  expect((await withFile("count --not-in k=FILE:id", "", INPUT)).stderr).toContain("other.ndjson is empty");
  expect((await withFile("count --not-in k=FILE:id --allow-empty", "", INPUT)).stderr).toBe("");
});

test("where either side is CSV, values match as group keys do", async () => {
  const ofOther = await withFile("count --in k=FILE:id", "id,x\n1,x\n", INPUT, { otherName: "other.csv" });
  const ofInput = await withFile("count --in k=FILE:id", KNOWN, "k,x\n1,x\n", { name: "in.csv" });
  expect([ofOther.stdout, ofInput.stdout]).toEqual(["2\n", "1\n"]);
});
