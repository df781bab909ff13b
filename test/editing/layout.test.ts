import { describe, expect, test } from "vitest";
import { edited, editor } from "../support/editing";

const cases = (name, table) =>
  test.each(table)("%s on %j", async (command, before, after) => {
    expect(await edited(command, before, name)).toBe(after);
  });

describe("what is added follows its neighbours", () =>
  cases("in.json", [
    ["push a 3", '{"a": [1, 2]}', '{"a": [1, 2, 3]}'],
    ["push a 3", '{"a":[1,2] }', '{"a":[1,2,3] }'],
    ["push a 2", '{"a": [1]}', '{"a": [1, 2]}'],
    ["push a 2", '{\r\n\t"a": [\r\n\t\t1\r\n\t]\r\n}', '{\r\n\t"a": [\r\n\t\t1,\r\n\t\t2\r\n\t]\r\n}'],
    ["set b 2", '{ "a" : 1 }', '{ "a" : 1, "b" : 2 }'],
    ["set b.c 2", '{\n    "a": 1\n}\n', '{\n    "a": 1,\n    "b": {\n        "c": 2\n    }\n}\n'],
    ["set b.c 2", '{\n  "a": { "x": 1 }\n}\n', '{\n  "a": { "x": 1 },\n  "b": { "c": 2 }\n}\n'],
    ["set a.c.d 2", '{\n "a": {\n  "b": 1\n }\n}', '{\n "a": {\n  "b": 1,\n  "c": {\n   "d": 2\n  }\n }\n}'],
    ["set a.c 2", '{\n\t"a": {}\n}\n', '{\n\t"a": {\n\t\t"c": 2\n\t}\n}\n'],
    [`push a '{"n":2}'`, '{"a": [\n  {"n": 1}\n]}', '{"a": [\n  {"n": 1},\n  {"n": 2}\n]}'],
    ["unwind t", '[\n  {"t": [1, 2], "u":  0}\n]', '[\n  {"t": 1, "u":  0},\n  {"t": 2, "u":  0}\n]'],
    ["countBy a then take 9", '[\n  {"a": 1},\n  {"a": 2}\n]', '[\n  {"a": 1, "count": 1},\n  {"a": 2, "count": 1}\n]'],
  ]));

describe("what is removed leaves no hole", () =>
  cases("in.json", [
    ["omit a", '{ "a": 1, "b": 2 }', '{ "b": 2 }'],
    ["omit b", '{ "a": 1, "b": 2 }', '{ "a": 1 }'],
    ["omit b", '{\n  "a": 1,\n\n  "b": 2,\n  "c": 3\n}', '{\n  "a": 1,\n\n  "c": 3\n}'],
    ["omit a.x", '{"a": {\n  "x": 1\n}}', '{"a": {}}'],
    ["drop 2", "[\n  1, 2,\n  3\n]", "[\n  3\n]"],
    ["take 1", "[1,\t2,\t3]\n", "[1]\n"],
    ["take 0", '{"a": 1}\n', "[]\n"],
    ["unwind a", '{"a": [1, 2]}\n', '[{"a": 1},\n{"a": 2}\n]\n'],
    ["map a", '{"a":1}{"a":2}', "1 2"],
  ]));

describe.each(["in.json", "in.jsonc"])("in %s without comments, what ends up as it was keeps its layout", (name) =>
  cases(name, [
    ["omit a then set a '[1,2]'", '{"x": "//", "a": [ 1,2 ]}', '{"x": "//", "a": [ 1,2 ]}'],
    ["omit 'a[0]'", '{"a": [[1], [ 1 ]]}', '{"a": [[1]]}'],
    ["set a -e 'reverse(a)'", '{"a": [[1], [ 1 ], 2]}', '{"a": [2, [1], [ 1 ]]}'],
  ]),
);

test.each([
  ["--pretty", "own layout"],
  ["--last 1", "reads each file whole"],
])("%s is refused with its reason", async (option, reason) => {
  expect(await editor()(`set a 2 ${option}`, '{"a":1}')).toMatchObject({
    stderr: expect.stringContaining(reason),
    status: 2,
  });
});

test("of equal elements, a diff shows the last as removed", async () => {
  const { stdout } = await editor()("omit 'a[0]' --dry-run", '{"a": [\n  1,\n  1\n]}\n');
  expect(stdout).toContain(' {"a": [\n-  1,\n-  1\n+  1\n ]}\n');
});

describe("comments", () =>
  cases("in.jsonc", [
    ["set a 2", '{/* né */ "a": 1, // ü\n}', '{/* né */ "a": 2, // ü\n}'],
    ["set b 2", '{\n  "a": 1 // one\n}', '{\n  "a": 1, // one\n  "b": 2\n}'],
    ["set b 2", '{\n  "a": 1,\n}', '{\n  "a": 1,\n  "b": 2,\n}'],
    ["set b 2", "{\n  // none yet\n}", '{\n  // none yet\n  "b": 2\n}'],
    ["omit b", '{\n  "a": 1, // A\n  // B\n  "b": 2 // b\n}', '{\n  "a": 1 // A\n}'],
    ["omit a", '{ // top\n  // apart\n\n  "a": 1,\n  "b": 2\n}', '{ // top\n  // apart\n\n  "b": 2\n}'],
    ["omit a then set b 2", '{\n  "x": 0,\n  "a": 1 // A\n}', '{\n  "x": 0,\n  "b": 2\n}'],
    ["rename a=c then set c 3", '{\n  "a": 1, // A\n  "b": 2\n}', '{\n  "c": 3, // A\n  "b": 2\n}'],
    ["rename a=c then set c 3", '{\n  // A\n  "a": 1 // a\n}', '{\n  // A\n  "c": 3 // a\n}'],
    ["omit a then rename b=c", '{\n  "a": 1, // A\n  "b": 1 // B\n}', '{\n  "c": 1 // B\n}'],
    ["omit a then set a 1", '{\n  "x": 0,\n  "a": 1 // A\n}', '{\n  "x": 0,\n  "a": 1\n}'],
    ["pick a=(a+1)", '{\n  "x": 0, // X\n  "a": 1 // A\n}', '{\n  "a": 2 // A\n}'],
    ["map -e '{c: b}'", '{\n  "a": 1, // A\n  "b": 2 // B\n}', '{\n  "c": 2 // B\n}'],
    [`set . '{"c":2}'`, '{\n  "b": 2 // B\n}', '{\n  "c": 2\n}'],
    [`set . '{"b":[2,3]}'`, '{"b": [\n  1, // x\n  2 // y\n]}', '{"b": [\n  2, // y\n  3\n]}'],
    ["flattenKeys", '{"a": { // apart\n  /* B */ "b": 1 // b\n}}', '{\n/* B */\n"a.b": 1 // b\n}'],
    ["map a", '{\n  "a": {\n    // apart\n\n    "b": 1 // B\n  }\n}', '{\n  // apart\n\n  "b": 1 // B\n}'],
    [
      "unwind a",
      '[\n  {\n    "a": [\n      1, // x\n      2 // y\n    ]\n  }\n]',
      '[\n  {\n    // x\n    "a": 1\n  },\n  {\n    // y\n    "a": 2\n  }\n]',
    ],
    ["keyBy a", '[\n  {"a": 1} // A\n]', '[\n  {\n    "1": {"a": 1} // A\n  }\n]'],
    [
      "merge",
      '[\n  {\n    "a": 1, // A\n    "b": 1 // old\n  },\n  {\n    "b": 2 // B\n  }\n]',
      '[\n  {\n    "a": 1, // A\n    "b": 2 // B\n  }\n]',
    ],
    ["pick b,a", '{\n  // A\n  "a": 1,\n  "b": 2 // B\n}', '{\n  "b": 2, // B\n  // A\n  "a": 1\n}'],
    ["sortBy .", "[\n  // two\n  2,\n\n  1 // one\n]", "[\n  1, // one\n\n  // two\n  2\n]"],
    ["sortBy .", "[3, 1, // one\n 2]", "[1, // one\n 2,\n 3]"],
    ["omit 'a[0]'", '{"a": [\n  1, // x\n  2 // y\n]}', '{"a": [\n  2 // y\n]}'],
    [
      "omit 'a[0]' then set 'a[].on' true",
      '{"a": [\n  {"n": "x", "on": 0}, // x\n  {"n": "y", "on": 0} // y\n]}',
      '{"a": [\n  {"n": "y", "on": true} // y\n]}',
    ],
  ]));

describe("lines", () =>
  cases("in.ndjson", [
    ["set a 0 -w a=2", '{"a":1}\r\n\r\n  {"a":2} \r\n{"a":3}', '{"a":1}\r\n\r\n  {"a":0} \r\n{"a":3}'],
    ["reject -w a=1", '\ufeff{"a":1}\n\n{"a":2}\n', '\ufeff\n{"a":2}\n'],
    ["sortBy a", '{"a": 2}\n{"a":1}', '{"a":1}\n{"a": 2}'],
    ["unwind a", '{"a":[1,2]}\r\n', '{"a":1}\r\n{"a":2}\r\n'],
    ["sortBy a --lenient", 'x | {"a":2}\ny | {"a":1}\n', 'y | {"a":1}\nx | {"a":2}\n'],
    ["drop 1", '\x1e{"a":2}\n\x1e{"a":1}\n', '\x1e{"a":1}\n'],
  ]));

describe("under --at", () => {
  cases("in.json", [
    ["sortBy %key --at d", '{"d": {"b": 1.0, "a": 2}, "e": 1e3}', '{"d": {"a": 2, "b": 1.0}, "e": 1e3}'],
    ["reject -w .=1 --at a", '{"a": [1, 2]}\n{"a": [1]}\n{"a": [3, 1]}\n', '{"a": [2]}\n{"a": []}\n{"a": [3]}\n'],
    [
      "reject -w .=1 --at 'g[].a'",
      '{"g":[{"a":[2]},{"a":[1,2]},{"a":[3,1]}]}',
      '{"g":[{"a":[2]},{"a":[2]},{"a":[3]}]}',
    ],
    ["chunk 2 --at '*[.<3]'", '{"a": [1, 2], "b": [3]}', '{"a": [[1, 2]], "b": [3]}'],
    ["omit x --at '[k=1]'", '[{"k": 0, "x": 0}, {"k": 1, "x": 0}]', '[{"k": 0, "x": 0}, {"k": 1}]'],
    ["take 0 --at 'a[k=1]'", '{"a": [{"k": 1}, {"k": 0}, {"k": 1}]}', '{"a": [{"k": 0}]}'],
  ]);

  test.each([
    ["sortBy . --at 'g[].a'", '{"g": [{"a": [2]}, {"a": [1]}]}', /from one collection/],
    ["chunk 5 --at '*.l'", '{"a": {"l": [1, 2]}, "b": {"l": [3]}}', /from one collection/],
    ["merge --at '*.l'", '{"a": {"l": [{"x": 1}]}, "b": {"l": [{"y": 1}]}}', /from one collection/],
    ["countBy . then take 9 --at l", '{"l": [1]}\n{"l": [1]}', /from one collection/],
    ["unwind . --at d", '{"d": {"a": [1, 2]}}', /more records than names/],
  ])("%s is refused", async (command, before, reason) => {
    const result = await editor()(command, before);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(reason) });
    expect(result.edited.toString()).toBe(before);
  });
});

test("lines that --lenient skips stay", async () => {
  const { edited } = await editor()("drop 2 --lenient", '{"a":1}\nstarting\n{"a":2}\n[INFO] up\n{"a":3}\n', "in.log");
  expect(edited.toString()).toBe('starting\n[INFO] up\n{"a":3}\n');
});

test("a single-byte encoding stays, and what it lacks is escaped", async () => {
  const { edited } = await editor()("set b é☃ --encoding latin1", Buffer.from('{"a": "\xfc\x80"}', "latin1"));
  expect(edited.toString("latin1")).toBe('{"a": "\xfc\x80", "b": "\xe9\\u2603"}');
});

test("a file larger than the pages and tapes in memory", async () => {
  const lines = Array.from({ length: 60_000 }, (_, id) => `{"id": ${id}, "text": "some padding"}\n`);
  expect((await edited("sortBy id:desc", lines.join(""), "in.ndjson")) === lines.toReversed().join("")).toBe(true);
});

test("an empty record is filled in the style of the file", async () => {
  expect(await edited("set b 2", '{"a": 1}\n{}\n', "in.ndjson")).toBe('{"a": 1, "b": 2}\n{"b": 2}\n');
});

test("a colour code is not taken for a space", async () => {
  expect(await edited("set b 2 --lenient", '{"a":\x1b[m1}\n', "in.log")).toBe('{"a":1,"b":2}\n');
});

test("a line that passes through several commands unchanged keeps its colour codes", async () => {
  const line = '{"a":\x1b[1m1\x1b[0m,"b":2}\n';
  expect(await edited("omit z then filter -w 'a>0' --lenient", `${line}{"a":2,"z":1}\n`, "in.log")).toBe(
    `${line}{"a":2}\n`,
  );
});

test.each(["\n", "\r\n", "\r"])("new lines end with %j as the file's do, however long its first is", async (end) => {
  const line = (list) => `{"p":"${"0".repeat(9000)}","t":${list}}${end}`;
  expect(await edited("unwind t", line("[1,2]"), "in.ndjson")).toBe(line(1) + line(2));
});
