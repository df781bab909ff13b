import fc from "fast-check";
import { expect, test } from "vitest";
import { Combinations } from "../../../src/query/paths/combinations";
import { observed, refusal, scopeWith, shown } from "../../support/formulas";

/** Feeds each part to accumulators of its own, and merges their states by way of JSON. */
function aggregate(text, ...parts) {
  const scope = scopeWith();
  const column = scope.column(text, []);
  const merged = column.calls.map((call) => call.start());
  for (const records of parts) {
    for (const [index, call] of column.calls.entries()) {
      const accumulator = call.start();
      for (const json of records) call.feed(accumulator, observed(scope, json));
      merged[index].merge(JSON.parse(JSON.stringify(accumulator.save())));
    }
  }
  return shown(column.result(merged, observed(scope, "0")));
}

const RECORDS = [
  '{"k":"a","v":1.50,"t":1772359200000,"l":[1,2],"at":"2026-03-01T11:00:00+01:00"}',
  '{"k":"b","v":"2","t":1772359500000,"l":[3],"at":"2026-03-01T10:30:00Z"}',
  '{"k":"a","v":null,"l":[]}',
];

test.each([
  ["count()", "3"],
  ["[count(v), count(k == 'a'), countDistinct(k)]", "[2,2,2]"],
  ["sum(v) / count()", String(3.5 / 3)],
  ["[first(v), last(v), min(v), max(max(v), 0)]", '[1.50,"2",1.50,"2"]'],
  ["max(at) - min(at)", "1800"],
  ["(max(t) - min(t)) / 1m", "5"],
  ["[sum(l[]), max(sum(l[])), list(l)]", "[6,3,[[1,2],[3],[]]]"],
  ["join(uniq(k), '+')", '"a+b"'],
  ["sort(k, -v)", '["b","a","a"]'],
  ["fromPairs(k, t)", '{"a":1772359200000,"b":1772359500000}'],
  ["percentile(l[], 75)", "2.5"],
])("the column %s is %s", (text, result) => expect(aggregate(text, RECORDS)).toBe(result));

test.each([
  ["(ms + 1)", "ms stands outside a list function"],
  ["max(a, b)", "a stands outside a list function"],
  ["sum(count())", "count() cannot stand inside"],
])("the column %s is refused", (text, problem) => expect(refusal(() => aggregate(text)).text).toContain(problem));

test("any split of the records gives the result of the whole", () => {
  const names = "count countDistinct sum mean median min max first last every some join list uniq sort reverse";
  const text = `[${names.split(" ").map((name) => `${name}(v)`)}, fromPairs(v, w), sort(v, w)]`;
  const value = fc.constantFrom("0.1", "1.0", "-7", '"3"', '"é"', "null", "false", '{"a":[1]}', '"2026-03-01"');
  const record = fc.tuple(value, value).map(([v, w]) => `{"v":${v},"w":${w}}`);
  const property = fc.property(fc.array(fc.array(record, { maxLength: 4 }), { maxLength: 4 }), (parts) => {
    expect(aggregate(text, ...parts)).toBe(aggregate(text, parts.flat()));
  });
  fc.assert(property);
});

test("a column moves with keys through the same array", () => {
  const scope = scopeWith();
  const keys = [scope.selector("a[].s")];
  const column = scope.column("sum(a[].x)", keys);
  const groups = new Map();
  const record = observed(scope, '{"a":[{"s":"p","x":1},{"s":"q","x":100},{"s":"p","x":2}]}');
  new Combinations(keys, column.axes).visit(record, ([key]) => {
    if (!groups.has(shown(key))) groups.set(shown(key), column.calls[0].start());
    column.calls[0].feed(groups.get(shown(key)), record);
  });
  expect([...groups].map(([key, sum]) => key + shown(column.result([sum], record)))).toEqual(['"p"3', '"q"100']);
});
