import { expect, test } from "vitest";
import { Empty, Sweep } from "../../src/query/paths/axis";
import { Combinations } from "../../src/query/paths/combinations";
import { observed, refusal, scopeWith, shown } from "../support/formulas";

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
