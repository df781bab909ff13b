// What the commands do beyond lodash.
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";

test.each([
  [
    "omit rewrites only a record that it changes",
    "omit b",
    '{ "a" : 1.0, "b":2, "c":"x y" }\n{ "a" : 1 }',
    '{"a":1.0,"c":"x y"}\n{ "a" : 1 }',
  ],
  ["omit takes indexes from both ends of the original array", "omit t[0],t[-1]", '{"t":[1,2,3]}', '{"t":[2]}'],
  [
    "omit removes the elements that meet a condition",
    "omit t[k=1]",
    '{"t":[{"k":1},{"k":2},{"k":1}]}',
    '{"t":[{"k":2}]}',
  ],
  [
    "pick keeps the elements that have a path, in the order asked",
    "pick t[].b,t[].a",
    '{"t":[{"a":1},{"c":0},{"a":2,"b":3}]}',
    '{"t":[{"a":1},{"b":3,"a":2}]}',
  ],
  ["pick names a list of values, and a length", "pick ids=t[].a,n=t.length", '{"t":[{"a":1},{}]}', '{"ids":[1],"n":2}'],
  ["pick gives elements in the order asked", "pick t[2],t[0]", '{"t":[1,2,3]}', '{"t":[3,1]}'],
  [
    "a summary's column keeps the name of its path",
    "countBy t[] then filter -w t[]=2 then map t[]",
    '{"t":[1,2]}',
    "2",
  ],
  ["a summary's column can be named %line", "countBy %line then map %line", "7", "1"],
  [
    "weights add up beyond 2^53",
    "countBy k --weight w",
    '{"k":1,"w":9007199254740991} {"k":1,"w":2}',
    '{"1":9007199254740993}',
  ],
  ["lone surrogates are different keys", "countBy .", '"\\ud800" "\\ud801" "\\ud801"', '{"\\ud801":2,"\\ud800":1}'],
  ["parse keeps a lone surrogate", "parse .", '"[\\"\\ud83d\\"]"', '["\\ud83d"]'],
  [
    "fields goes by the last of two equal names",
    "fields then pick path,types",
    '{"a":{"x":1},"b":1,"a":"y"}',
    '{"path":"b","types":["number"]}\n{"path":"a","types":["string"]}',
  ],
  ["%index in --at counts within each array", "view --at a[%index=1..2]", '{"a":[1,2,3,4]} {"a":[5,6]}', "2\n3\n6"],
  ["pick matches an escaped name, and keeps its spelling", "pick b,.", '{"a":1,"\\u0062":2}', '{"\\u0062":2,"a":1}'],
  ["pick lets a later name replace a member", "pick .,a=b", '{"a":1,"b":2}', '{"a":2,"b":2}'],
  [
    "pick renames %key if the record has that name",
    "pick %key,. --at .",
    '{"x":{"key":1},"y":2}',
    '{"key_":"x","key":1}\n{"key":"y","value":2}',
  ],
  [
    "set prefers a dotted name, and creates parents",
    "set a.b 1",
    '{"a.b":0}\n{"a":null}\n{"a":{"c":2}}',
    '{"a.b":1}\n{"a":{"b":1}}\n{"a":{"c":2,"b":1}}',
  ],
  [
    "set takes a negative number, and creates nothing in elements",
    "set t[].x -1",
    '{"t":[{"x":0},{}]}',
    '{"t":[{"x":-1},{}]}',
  ],
  [
    "fill counts --start from the end, and passes the index",
    "fill --fn '(r, i) => i' --start -2 -w .!=c",
    '["a","b","c"]',
    '["a",1,"c"]',
  ],
  [
    "--fn takes and gives BigInt, NaN and Set",
    "map --fn 'r => [r + 1n, NaN, new Set([1]), undefined]'",
    "9007199254740993",
    "[9007199254740994,NaN,[1],null]",
  ],
  [
    "unwind keeps the record's line",
    "unwind a.t then pick a.t,%line",
    '\n{"a":{"t":[1, 2]}}',
    '{"a":{"t":1},"line":2}\n{"a":{"t":2},"line":2}',
  ],
  [
    "parse keeps digits and escapes, and leaves what is no JSON",
    "parse **.s",
    '{"a":{"s":" [1.0, \\"\\\\u00e9\\"] "},"s":"{oops"}',
    '{"a":{"s":[1.0,"\\u00e9"]},"s":"{oops"}',
  ],
  [
    "sortBy orders numbers of any size, then strings, arrays and NaN",
    "sortBy .",
    `[1e999,${"9".repeat(400)},-9007199254740992,-9007199254740993,NaN,"a\\u0000","a",[1,0],[1]]`,
    `[-9007199254740993,-9007199254740992,${"9".repeat(400)},1e999,"a","a\\u0000",[1],[1,0],NaN]`,
  ],
  ["--desc puts null last", "sortBy . --desc then map %index", "[null,1,true]", "[2,1,0]"],
  [
    "uniqBy goes by value and not by spelling",
    "uniqBy .",
    '[1e21,1000000000000000000000,"é","\\u00e9",0,-0]',
    '[1e21,"é",0]',
  ],
  [
    "countBy names a key by its first spelling",
    "countBy k",
    '{"k":"\\u0061"} {"k":"a"} {"k":1.50} {"k":"1.5"}',
    '{"\\u0061":2,"1.5":2}',
  ],
  [
    "countBy leaves a missing key out of its row",
    "countBy a,b -o ndjson",
    '{"a":1,"b":1} {"a":1,"b":2} {"b":1.0} {"b":1}',
    '{"b":1.0,"count":2}\n{"a":1,"b":1,"count":1}\n{"a":1,"b":2,"count":1}',
  ],
  ["countBy renames a key that is called count", "countBy count -o ndjson", '{"count":5}', '{"count_":5,"count":1}'],
  ["--sort-keys orders counts by name", "countBy . --sort-keys", '"b" "b" "a"', '{"a":1,"b":2}'],
  ["buckets of a tenth are exact", "countBy . --bucket 0.1", "0.3 -0.05 0.39", '{"-0.1":1,"0.3":2}'],
  [
    "buckets can be shorter than a second",
    "countBy . --bucket 500ms",
    '"2026-03-01T10:00:00.7Z"',
    '{"2026-03-01T10:00:00.500Z":1}',
  ],
  [
    "groupBy puts a record in the group of each element",
    "groupBy t[] -o ndjson",
    '{"t":[1,2]}',
    '{"t[]":1,"count":1,"items":[{"t":[1,2]}]}\n{"t[]":2,"count":1,"items":[{"t":[1,2]}]}',
  ],
  ["groupBy orders buckets by their value", "groupBy . --bucket 10", "25 3 21", '{"0":[3],"20":[25,21]}'],
  [
    "stats keeps integers beyond 2^53",
    "stats . then pick sum,max",
    "9007199254740993 2",
    '{"sum":9007199254740995,"max":9007199254740993}',
  ],
  ["stats adds decimals exactly", "stats . then map sum", "0.1 ".repeat(10), "1"],
  [
    "fields spells paths so that they can be typed",
    "fields then map path -r",
    '{"a":{},"t":[[1]],"x=y":1,"l.v":1,"l":{"v":2}} 5',
    'a\nt[][]\n["x=y"]\nl.v\n.',
  ],
  [
    "fields lists all types, with an example that is not null",
    "fields then pick types,count,example",
    '{"t":[null,1,2]}',
    '{"types":["null","number"],"count":1,"example":1}',
  ],
  ["find gives one record to the next command", "find -p a then pick a", '[{"a":1,"b":2}]', '{"a":1}'],
  ["a field may be called then", "pick then", '{"then":1,"b":2}', '{"then":1}'],
  [
    "take counts the records that its condition chooses",
    "take 1 -w a=2 then map b",
    '{"a":1,"b":1} {"a":2,"b":2}',
    "2",
  ],
])("%s", async (_name, command, input, expected) => {
  expect(await quietly(command, input)).toBe(expected);
});

test.each([
  ["take many", "whole number"],
  ["take -1", "whole number from 0"],
  ["sortBy a:descending", ":desc"],
  ["map a,b", "use pick"],
  ["omit .", "reject"],
  ["countBy a --bucket soon", "5m"],
  ["filter --bucket 5", "belongs to"],
  ["view --prety", "did you mean --pretty"],
  ["view -o out.csv", "--out out.csv"],
  ["view -t {a", "{{"],
  ["sort a", "did you mean sortBy"],
  ["filter --fn r.a", "r => r.a"],
  ["count --wait 1s", "verdict"],
])("%s is a usage error that mentions %s", async (command, hint) => {
  expect(await jsontool(command, "{}")).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(hint) });
});

test.each([
  ["set a.x 1", '{"a":[1]}', "cannot be created"],
  ["countBy a --weight w", '{"a":1,"w":"heavy"}', "added nothing"],
  ["countBy a --bucket 5m", '{"a":"soon"}', "needs a time"],
  ["sortedIndexOf 9", "[3,1,9]", "not sorted"],
  ["view -t {nmae}", '{"name":1}', "did you mean name"],
])("%s warns on %s, and under --strict fails", async (command, input, warning) => {
  const stderr = expect.stringContaining(warning);
  expect(await jsontool(command, input)).toMatchObject({ status: 0, stderr });
  expect(await jsontool(`${command} --strict`, input)).toMatchObject({ status: 2, stderr });
});

test("countBy keeps first-seen order and exact counts among many keys of every spelling", async () => {
  const spellings = [
    (key) => `${key}`,
    (key) => `"${key}"`,
    (key) => `${key}.0`,
    (key) => `"${"long".repeat(key % 100)}${key}"`,
  ];
  const values = Array.from({ length: 30_000 }, (_, index) =>
    spellings[index % 7 === 0 ? index % 4 : 0]((index * 7919) % 9001),
  );
  const expected = new Map();
  for (const value of values)
    expected.set(String(JSON.parse(value)), (expected.get(String(JSON.parse(value))) ?? 0) + 1);
  const members = [...expected].sort(([, left], [, right]) => right - left).map(([key, count]) => `"${key}":${count}`);
  expect(await quietly("countBy .", values.join("\n"))).toBe(`{${members}}`);
});

test("long lists of values and of paths work", async () => {
  const numbers = [...Array(12_000).keys()];
  expect(await quietly(`count -w id=${numbers}`, '{"id":11999}')).toBe("1");
  const record = JSON.stringify(Object.fromEntries(numbers.slice(0, 5000).map((number) => [`c${number}`, number])));
  expect(await quietly(`pick ${numbers.slice(0, 5000).map((number) => `c${number}`)}`, record)).toBe(record);
});

test("a long array is compared, sorted and printed as a short one is", async () => {
  const arrayEndingIn = (last) => `{"t":[${'{"b":1,"a":2},'.repeat(1500)}${last}]}`;
  const input = [arrayEndingIn(2), arrayEndingIn("1.0"), arrayEndingIn(1)].join("\n");
  expect(await quietly("uniqBy t then sortBy t then map t[-1]", input)).toBe("1.0\n2");
  expect(await quietly("take 1 --sort-keys", input)).toBe(arrayEndingIn(2).replaceAll('"b":1,"a":2', '"a":2,"b":1'));
});
