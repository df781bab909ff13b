import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/ops/registry";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { ROOT } from "../support/scratch";

const QUESTIONS = [
  "count -w 'n>0'",
  "countBy k,tags[]",
  "countBy k --weight n",
  "countBy --fn 'r => typeof r.k'",
  "countBy t --bucket 1d --tz Asia/Tokyo",
  "stats n",
  "stats n --by k",
  "fields",
  "fields --stats",
  "sumBy n --by k",
  "meanBy n",
  "minBy n",
  "maxBy t",
  "keyBy k",
  "aggregate 'count(),countDistinct(k),median(n),min(t),max(k),sum(n),first(k),last(k),uniq(tags[])' --by tags[]",
];

const record = fc
  .record(
    {
      k: fc.constantFrom('"a"', '"\\u0061"', '"é\\ud800"', "1", "1.0", "null", '{"x":1,"y":2}', '{"y":2,"x":1}'),
      n: fc.constantFrom("1", "-0", "0.1", "0.2", "1e308", "9007199254740993", '"7"', "null"),
      t: fc.constantFrom('"2024-01-01T14:00:00Z"', '"2024-01-01T16:00:00Z"'),
      tags: fc.constantFrom("[]", '["x"]', '["x","y"]'),
    },
    { requiredKeys: [] },
  )
  .map((members) => Object.entries(members).map(([name, value]) => `"${name}":${value}`))
  .map((members) => `{${members.join(",")}}\n`);
const part = fc.array(record, { maxLength: 8 }).map((records) => records.join(""));
const stdoutOf = async (command, input) => (await jsontool(`${command} --allow-empty`, input)).bytes.toString();
const PART = '{"k":"a","n":1}\n';

test("every command that summarises is tried", () => {
  const tried = new Set(["combine", ...QUESTIONS.map((question) => question.split(" ")[0])]);
  expect(COMMANDS.filter(({ name, summarises }) => summarises && !tried.has(name))).toEqual([]);
});

test.each(QUESTIONS)("the parts of %s combine to the whole, also in two rounds", async (question) => {
  const property = fc.asyncProperty(fc.array(part, { minLength: 2, maxLength: 4 }), async (parts) => {
    const lines = [];
    for (const text of parts) lines.push(await stdoutOf(`${question} --partial`, text));
    const rest = await stdoutOf("combine --partial", lines.slice(1).join(""));
    const whole = await stdoutOf(`${question} -o ndjson`, parts.join(""));
    expect(await stdoutOf("combine -o ndjson", lines.join(""))).toBe(whole);
    expect(await stdoutOf("combine -o ndjson", lines[0] + rest)).toBe(whole);
  });
  await fc.assert(property, { numRuns: runs(12) });
});

test("the order of options does not count, but that of keys does", async () => {
  const lines = async (...commands) => {
    let text = "";
    for (const command of commands) text += await stdoutOf(`${command} --partial`, PART);
    return text;
  };
  expect(await quietly("combine", await lines("countBy k -i --weight n", "countBy k --weight n -i"))).toBe('{"a":2}');
  const { stderr } = await jsontool("combine", await lines("countBy -p k -p n", "countBy -p n -p k"));
  expect(stderr).toContain("in:2: this is a partial result of countBy --prop n --prop k, and in:1 is one of");
});

test.each([
  ["cut off", (line) => line.slice(0, -9), "in:2"],
  ["changed", (line) => line.replace('"state":1', '"state":2'), "changed or damaged"],
  ["of a later version", (line) => line.replace('"version":1', '"version":2'), "version 1 of partial results, not 2"],
  ["something else", () => '{"count":1}', "not a partial result"],
])("a line that is %s gives no result, even under --lenient", async (_, spoil, message) => {
  const line = await stdoutOf("count --partial", PART);
  const { stdout, stderr, status } = await jsontool("combine --lenient", line + spoil(line));
  expect({ stdout, status }).toEqual({ stdout: "", status: 2 });
  expect(stderr).toContain(message);
});

test("no line at all is an error, even under --allow-empty", async () => {
  expect(await jsontool("combine --allow-empty", "")).toMatchObject({ stdout: "", status: 2 });
});

test.each([
  ["countBy k --partial", `${PART}{"k":\n${PART}`],
  ["countBy kk --partial --strict", PART],
])("%s writes no line after an error", async (command, input) => {
  expect(await jsontool(command, input)).toMatchObject({ stdout: "", status: 2 });
});

test("combine does not run the code in a line", async () => {
  const line = await stdoutOf(["countBy", "--fn", "'(globalThis.runs = 1, r => r.k)'", "--partial"].join(" "), PART);
  expect(line).toContain("globalThis.runs");
  globalThis.runs = 0;
  expect(await quietly("combine", line)).toBe('{"a":1}');
  expect(globalThis.runs).toBe(0);
});

test.each([
  ["filter -p k --partial", "filter does not"],
  ["count --partial -o csv", "--partial and --output"],
  ["count --partial --sort-keys", "--partial and --sort-keys"],
  ["combine -w k=a", "no use for --where"],
  ["combine --last 1", "no use for --last"],
  ["view then combine", "must come first"],
])("%s is refused", async (command, message) => {
  expect(await jsontool(command, PART)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

const STORED = join(ROOT, "test/fixtures/partial-v1");

test.each(readdirSync(STORED).filter((name) => name.endsWith(".parts")))(
  "the stored lines %s still combine",
  async (name) => {
    const read = (file) => readFileSync(join(STORED, file), "utf8");
    expect((await jsontool("combine -o ndjson", read(name))).stdout).toBe(read(name.replace(".parts", ".result")));
  },
);

test("a partial result lists no null among the distinct values, which an earlier release would count", async () => {
  const line = await quietly("aggregate countDistinct(v) --partial", '{"v":"a"} {"v":null} {} {"v":"b"}');
  expect(JSON.parse(line).state.figures[0].groups).toEqual({ $numbers: [0, 0] });
});
