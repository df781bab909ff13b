// stats, countBy and groupBy on values and keys that are out of the ordinary.
import { expect, test } from "vitest";
import { quietly } from "../support/in-process";
import { lines } from "../support/scratch";

const LARGEST_SAFE = "9007199254740991";
const HUGE = "9".repeat(400);

test.each([
  ["count,skipped,sum,max", '1 "2" "x" null NaN', '{"count":2,"skipped":3,"sum":3,"max":2}'],
  ["count,sum,min,mean,p50", '"x"', '{"count":0,"sum":0,"min":null,"mean":null,"p50":null}'],
  ["sum", "1 Infinity", '{"sum":Infinity}'],
  ["p50", "-Infinity 1", '{"p50":-Infinity}'],
  ["sum", `${LARGEST_SAFE} 2`, '{"sum":9007199254740993}'],
  ["sum", `${LARGEST_SAFE} ${LARGEST_SAFE} 0.25`, '{"sum":18014398509481982}'],
  ["count,max", `1 ${HUGE}`, `{"count":2,"max":${HUGE}}`],
])("stats gives %s for input %#", async (fields, input, expected) => {
  expect(await quietly(`stats . then pick ${fields}`, input)).toBe(expected);
});

test.each([
  ["stats . --by . --bucket 10 then map value", "25 5 15", "0\n10\n20"],
  ["countBy k --weight w", '{"k":1,"w":9007199254740993} {"k":1,"w":2}', '{"1":9007199254740995}'],
  ["countBy k --weight w then map count then count -w .>1e16", '{"k":1,"w":0.5} {"k":1,"w":20000000000000001}', "1"],
  ["countBy a,a -o ndjson", '{"a":1}', '{"a":1,"a_":1,"count":1}'],
  ["countBy a --bucket 10", '{"a":null} {} {"a":12}', '{"10":1,"null":1,"undefined":1}'],
  ["countBy --prop a --fn 'r => r.a + 1'", '{"a":1}', '{"1":{"2":1}}'],
  ["countBy --fn 'r => r.b'", '{"a":1}', '{"undefined":1}'],
  ["countBy k --weight w then count -w count>1e16", '{"k":1,"w":20000000000000001} {"k":1,"w":0.5}', "1"],
  [
    "groupBy . -o ndjson --sort-keys",
    '"b" "a"',
    '{"count":1,"items":["b"],"value":"b"}\n{"count":1,"items":["a"],"value":"a"}',
  ],
])("%s of %s", async (command, input, expected) => {
  expect(await quietly(command, input)).toBe(expected);
});

// Past a few thousand groups, simple keys are counted in batches.
const MANY = Array.from({ length: 10_000 }, (_, id) => ({ id, kind: "a", both: [id, -1], long: `${id}`.padEnd(3000) }));

test.each([
  ["id then takeRight 1", '{"id":9999,"count":1}'],
  ["id,kind then takeRight 1", '{"id":9999,"kind":"a","count":1}'],
  ["both[] then take 1 then map count", "10000"],
  ["id --bucket 2 then takeRight 1", '{"id":9998,"count":2}'],
  ["long then count -w count=1", "10000"],
])("among many groups, countBy %s gives %s", async (command, expected) => {
  expect(await quietly(`countBy ${command}`, lines(MANY))).toBe(expected);
});
