// Each method against lodash, on seeded data.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { bytesOf, from, fromRecords } from "../support/library";
import { runs } from "../support/runs";

const scalar = fc.constantFrom(0, 1, 2.5, "1", "", "a", "a,b", "x=y", true, false, null);
const record = fc.record(
  {
    id: fc.nat(5),
    kind: fc.constantFrom("a", "b", "1", "__proto__"),
    v: scalar,
    o: fc.record({ k: scalar, list: fc.array(scalar, { maxLength: 3 }) }, { requiredKeys: [], noNullPrototype: true }),
  },
  { requiredKeys: ["id", "kind"], noNullPrototype: true },
);
const records = fc.array(record, { maxLength: 12 });
const FORMS = {
  function: fc.nat(5).map((bound) => (each, index) => each.id + index > bound && each.v),
  object: fc.oneof(
    scalar.map((v) => ({ v })),
    scalar.map((k) => ({ kind: "a", o: { k } })),
    scalar.map((element) => ({ o: { list: [element] } })),
    fc.constant({}),
  ),
  pair: fc.tuple(fc.constantFrom("v", "o.k", "o.list[0]", ["o", "k"]), scalar),
  path: fc.constantFrom("v", "o", "o.k", "o.list[1]"),
};
const key = fc.constantFrom(
  "id",
  "kind",
  "v",
  "o.k",
  (each) => each.id % 2,
  (each) => each.v,
);
const queryOf = (all, asBytes) => (asBytes ? from(bytesOf(all), { allowEmpty: true }) : fromRecords(all));
const holds = (arbitraries, check) =>
  fc.assert(
    fc.asyncProperty(records, fc.boolean(), ...arbitraries, (all, asBytes, ...more) =>
      check(all, queryOf(all, asBytes), ...more),
    ),
    { numRuns: runs(40) },
  );

test.each(Object.keys(FORMS))("a predicate that is a %s chooses what lodash chooses", (form) =>
  holds([FORMS[form]], async (all, query, predicate) => {
    const matches = _.iteratee(predicate);
    expect({
      filter: await query.filter(predicate).toArray(),
      reject: await query.reject(predicate).toArray(),
      every: await query.every(predicate),
      some: await query.some(predicate),
      none: await query.none(predicate),
      find: await query.find(predicate),
      count: await query.count(predicate),
      partition: await query.partition(predicate),
    }).toStrictEqual({
      filter: _.filter(all, predicate),
      reject: _.reject(all, predicate),
      every: _.every(all, predicate),
      some: _.some(all, predicate),
      none: !_.some(all, predicate),
      find: _.find(all, predicate),
      count: _.filter(all, predicate).length,
      // lodash's own partition gives its function no index.
      partition: [all.filter(matches), _.reject(all, matches)],
    });
  }),
);

test.each(["countBy", "groupBy", "keyBy"])("%s has lodash's shape", (method) =>
  holds([key], async (all, query, by) => {
    const entries = (object) => _.sortBy(Object.entries(object), 0);
    const result = await query[method](by);
    expect(entries(result)).toEqual(entries(_[method](all, by)));
    expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
  }),
);

test.each(["sumBy", "meanBy", "minBy", "maxBy"])("%s gives what lodash gives", (method) =>
  holds([fc.constantFrom("id", (each) => 0.5 * each.id)], async (all, query, by) => {
    expect(await query[method](by)).toEqual(_[method](all, by));
  }),
);

const half = (each) => Math.floor(each.id / 2);

test.each([
  ["uniqBy", "kind"],
  ["uniqBy", half],
  ["sortBy", "id"],
  ["sortBy", [half, "kind"]],
  ["sortBy", "kind", half],
  ["take", 2],
  ["takeRight", 2],
  ["drop", 2],
  ["chunk", 3],
  ["map", "kind"],
  ["map", (each, index) => ({ index, list: [each.id] })],
])("%s(%j) gives what lodash gives", (method, ...given) =>
  holds([], async (all, query) => {
    expect(await query[method](...given).toArray()).toEqual(_[method](all, ...given));
  }),
);

test.each([
  ["pick", "id", "v"],
  ["pick", ["kind", "o.k"]],
  ["omit", "id", "o.k"],
])("%s(%j) does to each record what lodash does", (method, ...given) =>
  holds([], async (all, query) => {
    expect(await query[method](...given).toArray()).toEqual(all.map((each) => _[method](each, ...given)));
  }),
);

test("any value comes back as it went in", () => {
  const leaf = fc.oneof(
    fc.double().filter((number) => !Object.is(number, -0)),
    fc.string({ unit: "binary" }),
    fc.bigInt({ min: 2n ** 53n }),
    fc.bigInt({ max: -(2n ** 53n) }),
    fc.constantFrom(null, true, "NaN", '\\"12345678901234567890', Number.MAX_SAFE_INTEGER, 0.12345678901234566),
  );
  const value = fc.oneof(leaf, fc.array(leaf), fc.dictionary(fc.string(), leaf, { noNullPrototype: true }));
  return fc.assert(
    fc.asyncProperty(fc.array(value), async (values) => {
      expect(await fromRecords(values).toArray()).toEqual(values);
      expect(
        await fromRecords(values)
          .map((each) => each)
          .toArray(),
      ).toEqual(values);
    }),
    { numRuns: runs(40) },
  );
});

test.each(["sortBy", "uniqBy", "countBy", "map", "take", "drop"])(
  "without an argument, %s does what lodash does",
  async (method) => {
    const result = fromRecords(["b", "a", "b"])[method]();
    expect(await (result.toArray?.() ?? result)).toEqual(_[method](["b", "a", "b"]));
  },
);

test("an empty list of keys or paths, and Infinity, are as in lodash", async () => {
  expect(await fromRecords([2, 1]).sortBy([]).omit([]).take(Infinity).toArray()).toEqual([1, 2]);
});
