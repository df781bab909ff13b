import fc from "fast-check";
import { expect, test } from "vitest";
import { Empty, Sweep } from "../../src/query/paths/axis";
import { Combinations } from "../../src/query/paths/combinations";
import { observed, refusal, scopeWith, shown } from "../support/formulas";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";

const RECORD = `{"n":0,"a":[{"s":1,"x":2,"l":[7,8]},{"s":3,"l":[]}],"b":[5,6],"e":[],
  "o":{"p":{"k":1,"v":2},"q":{"k":3,"v":4}}}`;

function combine(texts, json = RECORD) {
  const scope = scopeWith();
  const combinations = new Combinations(texts.map((text) => scope.selector(text)));
  const rows = [];
  combinations.visit(observed(scope, json), (values) => void rows.push(values.map(shown).join()));
  return rows;
}

test.each([
  [["n", "b[0]"], "0,5"],
  [["a[].s", "n", "a[].x"], "1,0,2 3,0,missing"],
  [["a[].s", "b[]"], "1,5 1,6 3,5 3,6"],
  [["a[].s", "b[]", ".a[*].x"], "1,5,2 1,6,2 3,5,missing 3,6,missing"],
  [["a[].l[]", "a[].s"], "7,1 8,1 missing,3"],
  [["o.*.k", "o.*.v"], "1,2 3,4"],
  [["e[].x", "e[].y", "n"], "missing,missing,0"],
  [["a[].s", "(a[].s * 10)"], "1,10 3,30"],
  [["a[].x", "a[s=1].s"], "2,1"],
  [["a[s=1].x", "a[s=3].s"], "2,3"],
])("%j combine as %s", (texts, rows) => expect(combine(texts).join(" ")).toBe(rows));

test("paths through one array give as many combinations as it has elements", () => {
  const a = Array.from({ length: 20_000 }, (_, x) => ({ x, y: -x }));
  expect(combine(["a[].x", "a[].y"], JSON.stringify({ a }))).toEqual(a.map(({ x, y }) => `${x},${y}`));
});

test("a visitor can stop", () => {
  const scope = scopeWith();
  const combinations = new Combinations([scope.path("a[].s"), scope.path("a[].x")]);
  let visits = 0;
  expect([combinations.visit(observed(scope, RECORD), () => ++visits > 0), visits]).toEqual([true, 1]);
});

test.each([
  ["a[].t", "a[].s + n", "1 3"],
  ["a[].t", "a[].s / sum(a[].s)", "0.25 0.75"],
  ["a[].t", "sum(a[].l[])", "15 0"],
  ["a[s>1].t", "a[].s", "3"],
])("the target %s moves the formula %s", (target, text, values) => {
  const scope = scopeWith();
  const { axes } = scope.optionalPath(target).movement;
  const formula = scope.formula(text, axes);
  const results = [];
  new Sweep(axes, Empty.Skip).run(observed(scope, RECORD), (record) => void results.push(shown(formula.get(record))));
  expect([formula.isSingle, results.join(" ")]).toEqual([true, values]);
});

test("a formula cannot go through another array than its target", () => {
  const scope = scopeWith();
  expect(refusal(() => scope.formula("b[]", scope.path("a[].t").movement.axes)).text).toContain("different arrays");
});

test.each([
  ["countBy -e 'a[] ?? 9'", '{"a":[1,null]}\n{"a":[]}\n', { 1: 20, 9: 20, undefined: 20 }],
  ["countBy -e 'a[][] + 1'", '{"a":[[1],[]]}\n', { 2: 20 }],
  ["countBy 'abs(a[])'", '{"a":[-1,-2]}\n{"a":[-1,-2],"abs(a[])":7}\n', { 1: 20, 2: 20, 7: 20 }],
  ["sumBy 'abs(a[])'", '{"a":[-1,-2]}\n{"a":[-1,-2],"abs(a[])":7}\n', 200],
  ["map 'abs(a[])' then sumBy .", '{"a":[-1,-2]}\n{"a":[-1,-2],"abs(a[])":7}\n', 200],
  ["sumBy -e 'a[] / sum(a[])'", '{"a":[1,3]}\n{"a":[]}\n{"a":[5]}\n', 40],
  ["sumBy -e 'a[] * (prev(n) ?? 0)'", '{"n":1,"a":[1,3]}\n{"n":2,"a":[]}\n{"n":0,"a":[5]}\n', 200],
])("a formula through an array has a value for each element of a batch: %s", async (command, records, expected) => {
  expect(JSON.parse(await quietly(command, records.repeat(20)))).toEqual(expected);
});

test("a formula through an array may compute more for a batch than it may at once", async () => {
  const input = `{"a":[${Array(40).fill(1)}]}\n`.repeat(2);
  const command = `countBy -e 'length(padStart(a[], 500000, "x"))'`;
  expect(JSON.parse(await quietly(command, input))).toEqual({ 500000: 80 });
});

test("a value that a formula cannot use is counted once, however many values another key has", async () => {
  const { stderr } = await jsontool("countBy 'abs(a[]),b[]'", '{"a":["x"],"b":[1,2,3]}\n'.repeat(20));
  expect(stderr).toContain("20 values could not be used");
});

test.each([
  "countBy 'a[C].x'",
  "count -w 'a[C].x=1'",
  "every -w 'a[C].x<2' --all",
  "map 'a[C]'",
  "map -e 'sum(a[C].x)'",
  "sumBy 'a[C].x' --by 'a[C].s'",
])("a condition in brackets chooses from a batch what it chooses from each record: %s", async (command) => {
  const element = fc.constantFrom('{"s":1,"x":1}', '{"s":2,"x":2,"l":[5]}', '{"s":"z"}', '{"s":0,"s":3}', "4", "null");
  const run = fc.tuple(element, fc.constantFrom(1, 1, 1, 2, 3000)).map(([json, count]) => Array(count).fill(json));
  const array = fc.oneof(
    { arbitrary: fc.array(run, { maxLength: 3 }).map((runs) => `[${runs.flat()}]`), weight: 6 },
    { arbitrary: fc.constantFrom("7", '{"k":{"s":2,"x":1}}'), weight: 1 },
  );
  const condition = fc.constantFrom("s>1", "s=1", "s=9", "l[.>4]:present", "t:missing");
  const property = fc.asyncProperty(
    fc.array(array, { minLength: 17, maxLength: 20 }),
    condition,
    async (arrays, test) => {
      const input = arrays.map((json) => `{"a":${json}}\n`).join("");
      // After a condition that reads the position of an element, each element is tested by itself.
      const { stdout, stderr, status } = await jsontool(
        command.replace(" ", ` -w '["b"][%index=0]:missing' `).replaceAll("C]", `${test}]`),
        input,
      );
      expect(await jsontool(command.replaceAll("C]", `${test}]`), input)).toMatchObject({ stdout, stderr, status });
    },
  );
  await fc.assert(property, { numRuns: runs(10) });
});

test("an error in a condition in brackets comes after the values of the records before it", async () => {
  const input = `${'{"a":[{"x":1,"y":2}]}\n'.repeat(30)}{"a":[{"x":1e9}]}\n`;
  const { stdout, stderr } = await jsontool(["map", 'a[length(padStart("a",x))>0].y'], input);
  expect(stdout).toBe("2\n".repeat(30));
  expect(stderr).toMatch(/:31: a formula would build/);
});

test("map may give a long part of a record for each of its elements", async () => {
  const long = JSON.stringify({ text: "x".repeat(600_000), a: Array(4096).fill(null) });
  const input = `${long}\n${'{"a":[1]}\n'.repeat(19)}`;
  expect(await quietly("map -e 'a[] ?? text' then count", input)).toBe("4115");
});

test.each([1, 20])(
  "a formula in the place of a path finds a dotted name by a wildcard, in %d records",
  async (count) => {
    expect(await quietly("map '(o.* * 2)' then sumBy .", '{"o.x":3}\n'.repeat(count))).toBe(String(6 * count));
  },
);

test.each(["n + 0.5", "a[] + 0.5"])("a large computed number is in a bucket of the given size: %s", async (formula) => {
  const input = '{"n":9007199254740996,"a":[9007199254740996]}';
  expect(await quietly(["countBy", "-e", formula, "--bucket", "5"], input)).toBe('{"9007199254740995":1}');
});
