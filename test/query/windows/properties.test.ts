// Each window against a plain loop, or against `aggregate` over the same frame.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { jsontool, partialResults, quietly } from "../../support/in-process";
import { runs } from "../../support/runs";
import { expectSameAsOneThread } from "../../support/threads";

const ndjson = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const parsed = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const run = async (command, records) =>
  parsed((await jsontool(`${command} --allow-empty`, ndjson(records), { name: "in.ndjson" })).stdout);

const number = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.constantFrom(0.1, 0.25, 1e21, 4e12, "7"));
const value = fc.oneof(
  number,
  fc.constantFrom(null, undefined, true, "", "a", "é", "2026-03-01T10:00:00Z", [1], { k: 1 }),
);
const recordsOf = (x) =>
  fc
    .array(
      fc.record({
        g: fc.constantFrom("a", "b", undefined),
        x,
        y: number,
        step: fc.constantFrom(0, 0.5, 1, 4, undefined),
      }),
      { minLength: 1, maxLength: 30 },
    )
    .map((records) => {
      let t = 1_772_000_000;
      return records.map(({ step, ...record }, id) => {
        t += step ?? 0;
        return { ...record, id, t: step === undefined ? undefined : t };
      });
    });
const groupOf = (record, records) => records.filter(({ g }) => g === record.g);
const soFar = (record, records) => groupOf(record, records).filter(({ id }) => id <= record.id);

const FRAMES = [
  ["running(#)", soFar],
  ["moving(#, 1)", (record) => [record]],
  ["moving(#, 3)", (record, records) => soFar(record, records).slice(-3)],
  ["moving(#, 2s, t)", (record, records) => record.t && soFar(record, records).filter(({ t }) => record.t - t < 2)],
  ["overall(#)", groupOf],
];

const COLUMNS = [
  ...[
    "count()",
    "count(x)",
    "countDistinct(x)",
    "sum(x)",
    "mean(x)",
    "median(x)",
    "percentile(y, 90)",
    "min(y)",
    "first(x)",
    "last(x)",
  ],
  ...[
    "every(x)",
    "some(x)",
    "list(x)",
    "uniq(x)",
    "sort(x, y)",
    "reverse(x)",
    'join(x, "-")',
    "fromPairs(y, x)",
    "stddev(x)",
    "variance(y)",
  ],
  ...["corr(x, y)", "(sum(y * 2) / count())", "length(uniq(x))", "sum(x[])", 'max(toString(x) + "!")'],
];

test.each(FRAMES)("%s gives what aggregate gives for the frame", (window, frameOf) =>
  fc.assert(
    fc.asyncProperty(recordsOf(value), async (records) => {
      const named = (wrap) => COLUMNS.map((column, index) => `c${index}=${wrap(column)}`).join(",");
      const got = await run(`pick 'id,${named((column) => window.replace("#", column))}' --by g`, records);
      expect(got).toHaveLength(records.length);
      const frames = records.flatMap((record) =>
        (frameOf(record, records) || []).map((member) => ({ ...member, id: record.id })),
      );
      const wanted = await run(`aggregate '${named(_.identity)}' --by id`, frames);
      const framed = got.filter(({ id }) => frameOf(records[id], records));
      expect(framed.map((row) => _.omitBy(row, _.isNull))).toEqual(wanted.map((row) => _.omitBy(row, _.isNull)));
      for (const row of _.difference(got, framed)) expect(Object.keys(row)).toEqual(["id"]);
    }),
    { numRuns: runs(20) },
  ),
);

test("prev gives the value of an earlier record of the group", () =>
  fc.assert(
    fc.asyncProperty(recordsOf(value), fc.integer({ min: 1, max: 3 }), async (records, n) => {
      const wanted = records.map((record) => ({ id: record.id, p: soFar(record, records).at(-1 - n)?.x }));
      expect(await run(`pick 'id,p=prev(x, ${n})' --by g`, records)).toEqual(wanted);
    }),
    { numRuns: runs(40) },
  ));

const many = fc
  .sample(fc.tuple(fc.nat(6), fc.nat(999), fc.nat(3)), { numRuns: runs(6000), seed: 1 })
  .map(([g, x, pad], id) => ({
    id,
    g,
    x,
    t: 1_772_000_000 + id,
    s: `${String(x).padStart(3, "0")}${"z".repeat(40 * pad)}`,
  }));

test("frames that span batches equal a plain loop", async () => {
  const seen = {};
  const wanted = many.map((record) => {
    seen[record.g] = [...(seen[record.g] ?? []), record];
    const group = seen[record.g];
    const lately = group.filter(({ t }) => record.t - t < 900);
    return [
      group.at(-201)?.s ?? null,
      _.sumBy(group, "x"),
      _.max(_.map(group.slice(-150), "s")),
      _.minBy(lately, "x").x,
      lately[0].s,
      new Set(_.map(group.slice(-20), "x")).size,
      _.sumBy(
        many.filter(({ g }) => g === record.g),
        "x",
      ),
    ];
  });
  const formula =
    '[prev(s, 200), running(sum(x)), slice(moving(max("_" + s), 150), 1), moving(min(x), 15m, t), moving(first(s), 15m, t), moving(countDistinct(x), 20), overall(sum(x))]';
  expect(await run(`map -e '${formula}' --by g`, many)).toEqual(wanted);
});

test.each([
  "set d -e 'x - prev(x)' --by g",
  "map -e '[prev(toUpper(s)), running(sum(x * 2)), moving(mean(x), 1m, t + 1s), prev(nothing + 1)]' -w 'x>300' --by g",
  "filter -e 'x > overall(mean(x + 1))' --by g then countBy g",
  "set share -e 'x / overall(sum(x))' --memory 100K then take 50",
  "sumBy 'prev(x * 2)' -e 'x > prev(x + 1)'",
  "aggregate 'rises=count(x > prev(x)),s=stddev(x / 7),r=corr(x / 3, t)' --by g",
  "aggregate 's=stddev(x / 7),r=corr(x / 3, t)' --by g",
  "omit s then uniqBy 'prev(x)'",
  "every -e 'running(sum(id > 3000 ? s : x)) < 900000'",
  "maxBy x --by g",
  "takeRight 2 --by g",
  "sampleSize 3 --by g --seed 1",
])("%s is the same on several threads", async (command) => {
  const segments = await expectSameAsOneThread(command, ndjson(many), { segmentSize: 40_000 });
  expect(segments["file merged"]).toBeGreaterThan(0);
});

test("medians of large frames equal those of a sorted copy", async () => {
  const got = await run("map -e '[running(median(x)), moving(median(x), 2001)]'", many);
  const middle = (records) => _.sortBy(_.map(records, "x"))[records.length >> 1];
  for (let last = 2000; last < many.length; last += 250) {
    expect(got[last]).toEqual([middle(many.slice(0, last + 1)), middle(many.slice(last - 2000, last + 1))]);
  }
});

test("overall gives the same when it spills", async () => {
  const command = "set share -e 'x / overall(sum(x))' --by g";
  expect(await run(`${command} --memory 100K`, many)).toEqual(await run(command, many));
});

test("the spread of large values is that of their deviations, in parts too", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(99), fc.nat(99)), { minLength: 4, maxLength: 20 }),
      fc.constantFrom(0, 1e9, 2 ** 52),
      async (pairs, offset) => {
        const records = pairs.map(([x, y]) => ({ x: offset + x, y: offset - y }));
        const [xs, ys] = _.unzip(pairs).map((list) => list.map((item) => item - _.mean(list)));
        const dot = (left, right) => _.sum(_.zipWith(left, right, _.multiply));
        const command = "aggregate 'v=variance(x),s=stddev(x),r=corr(x, y)'";
        const whole = await quietly(command, ndjson(records));
        const { v, s, r } = JSON.parse(whole);
        expect(v).toBeCloseTo(dot(xs, xs) / (xs.length - 1), 9);
        expect(s).toBeCloseTo(Math.sqrt(v), 9);
        expect(r ?? 9).toBeCloseTo(-dot(xs, ys) / Math.sqrt(dot(xs, xs) * dot(ys, ys)) + 0 || (r === null ? 9 : 0), 9);
        const parts = await partialResults(command, [records.slice(3), records.slice(0, 3)].map(ndjson));
        expect(await quietly("combine", parts)).toBe(whole);
      },
    ),
    { numRuns: runs(25) },
  ));

test("the variance of numbers of very different sizes is the same in any order", async () => {
  const numbers = [1e100, 1e-90, 1e60, 0.1, -1e100, 1e30, 1 / 3, -1e60];
  const results = await run("map -e '[variance(l), variance(reverse(l)), variance(sort(l))]'", [{ l: numbers }]);
  expect(_.uniq(results[0])).toHaveLength(1);
  expect(results[0][0] / (2e200 / 7)).toBeCloseTo(1, 14);
});

test("--by gives what the command gives for each group alone", () =>
  fc.assert(
    fc.asyncProperty(
      recordsOf(fc.oneof(value, fc.constantFrom("NA", "DE"))),
      fc.constantFrom("minBy x", "maxBy x", "maxBy x,y", "minBy y:desc,x", "takeRight 2"),
      async (records, command) => {
        const wanted = [];
        for (const { g } of _.uniqBy(records, "g")) wanted.push(...(await run(command, groupOf({ g }, records))));
        expect(await run(`${command} --by g`, records)).toEqual(wanted);
      },
    ),
    { numRuns: runs(80) },
  ));

test("leaders outlast the dropping of the other records", async () => {
  const padded = many.map((record) => ({ ...record, pad: "p".repeat(900) }));
  const groups = _.uniq(_.map(many, "g")).map((g) => _.filter(many, { g }));
  expect(await run("maxBy x --by g then map id", padded)).toEqual(groups.map((group) => _.maxBy(group, "x").id));
  expect(await run("takeRight 3 --by g then map id", padded)).toEqual(
    groups.flatMap((group) => _.map(group.slice(-3), "id")),
  );
  const sample = await run("sampleSize 4 --by g --seed 2 then pick g,id", padded);
  expect(_.map(sample, "g")).toEqual(groups.flatMap(([{ g }]) => [g, g, g, g]));
  expect(_.uniqBy(sample, "id")).toHaveLength(28);
});

// A formula that also reads all of a record keeps that from becoming columns.
test.each([
  "map -e '[id, x, overall(max(y)), overall(sum(y * 2))]' --by g",
  "map -e '[x.k, prev(x), running(sum(y + 1))]' --by g",
  "count -e 'x > overall(mean(x))' --by g",
  "countBy g -e 'x * 2 > prev(y)'",
  "map -e '[%file, x * overall(count())]' --lenient",
])("held or sent as columns, %s gives the results and messages of whole records", (command) =>
  fc.assert(
    fc.asyncProperty(recordsOf(value), fc.constantFrom("", "\n", "7\n", 'at 9 {"x":1}\n'), async (records, odd) => {
      const input = ndjson(records) + (command.includes("lenient") || !odd.includes("at") ? odd : "") + ndjson(records);
      const options = { name: "in.ndjson", segmentSize: 300 };
      const whole = command.replace(/'(.*)'/, "'(length(keys(.)) ?? 0) >= 0 ? ($1) : 0'");
      const [columns, wholeRecords] = [await jsontool(command, input, options), await jsontool(whole, input, options)];
      expect(columns.stdout).toBe(wholeRecords.stdout);
      const placesIn = ({ stderr }) =>
        stderr.split("\n").flatMap((line) => (line.includes("keys(") ? [] : (line.match(/in\.ndjson:\d+/g) ?? [])));
      expect(placesIn(columns)).toEqual(placesIn(wholeRecords));
      await expectSameAsOneThread(command, input, options);
    }),
    { numRuns: runs(25) },
  ),
);

test.each(["overall(mean(x))", "running(sum(x))"])(
  "a value that came from a worker keeps its line in %s",
  async (window) => {
    const input = `${'{"x":1}\n\n'.repeat(1000)}{"x":"odd"}\n${'{"x":1}\n'.repeat(1000)}`;
    const command = `count -e '${window} > 0'`;
    expect((await jsontool(command, input)).stderr).toContain('"odd" at in:2001');
    expect((await expectSameAsOneThread(command, input))["file merged"]).toBeGreaterThan(0);
  },
);
