// Each operator against lodash's, on records whose values lodash and the contract compare alike.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";
import { lines } from "../support/scratch";

const scalar = fc.oneof(
  fc.integer({ min: -2, max: 3 }),
  fc.constantFrom("", "x", "1", "constructor", true, false, null, 0.5),
);
const name = fc.constantFrom("a", "b", "c");
const { value, object } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, scalar, scalar, fc.array(tie("value"), { maxLength: 3 }), tie("object")),
  object: fc.dictionary(name, tie("value"), { noNullPrototype: true }),
}));
const records = fc.array(object, { maxLength: 12 });
const flatRecords = fc.array(fc.dictionary(name, scalar, { noNullPrototype: true }), { maxLength: 12 });
const path = fc.array(name, { minLength: 1, maxLength: 2 }).map((names) => names.join("."));
const paths = fc.array(path, { minLength: 1, maxLength: 3 });
const amount = fc.nat(14);

/** `describe` gives our command and lodash's answer. A name that no record has is taken literally, to pass the gate. */
function agrees(title, arbitraries, describe) {
  test(title, () =>
    fc.assert(
      fc.asyncProperty(...arbitraries, fc.constantFrom(undefined, 2), async (collection, ...rest) => {
        const [command, expected] = describe(collection, ...rest);
        const { stdout } = await jsontool(command.map(String), JSON.stringify(collection, null, rest.at(-1)));
        expect(stdout === "" ? undefined : JSON.parse(stdout)).toEqual(
          expected === undefined ? undefined : JSON.parse(JSON.stringify(expected)),
        );
      }),
    ),
  );
}

const literal = (text) => text.replace(/\.?(\w)/g, '["$1"]');
const predicate = fc.oneof(
  path.map((text) => [["-p", literal(text)], text]),
  fc.tuple(path, value).map(([text, wanted]) => [
    ["-m", JSON.stringify([literal(text), wanted])],
    [text, wanted],
  ]),
  fc.constant([["--fn", "(r, i) => i % 2 === 0 && 'a' in r"], (record, index) => index % 2 === 0 && "a" in record]),
);

for (const operator of ["every", "some", "filter", "reject", "find"]) {
  agrees(operator, [records, predicate], (collection, [ours, theirs]) => [
    [operator, ...ours],
    _[operator](collection, theirs),
  ]);
}
agrees("none", [records, predicate], (collection, [ours, theirs]) => [["none", ...ours], !_.some(collection, theirs)]);
agrees("count", [records, predicate], (collection, [ours, theirs]) => [
  ["count", ...ours],
  _.filter(collection, theirs).length,
]);
agrees("matches", [records, object], (collection, pattern) => [
  ["filter", "-m", JSON.stringify(pattern)],
  _.filter(collection, pattern),
]);
agrees("partition", [records, path], (collection, text) => [["partition", "-p", text], _.partition(collection, text)]);
agrees("groupBy", [flatRecords, name], (collection, key) => [["groupBy", key], _.groupBy(collection, key)]);
agrees("countBy", [flatRecords, name], (collection, key) => [["countBy", key], _.countBy(collection, key)]);
agrees("nested groupBy", [flatRecords], (collection) => [
  ["groupBy", "a,b"],
  _.mapValues(_.groupBy(collection, "a"), (group) => _.groupBy(group, "b")),
]);
agrees("nested countBy", [flatRecords], (collection) => [
  ["countBy", "a,b"],
  _.mapValues(_.groupBy(collection, "a"), (group) => _.countBy(group, "b")),
]);
agrees("omit", [records, paths], (collection, list) => [
  ["omit", list],
  collection.map((record) => _.omit(record, list)),
]);
agrees("pick", [records, paths], (collection, list) => [
  ["pick", list],
  collection.map((record) => _.pick(_.cloneDeep(record), list)),
]);
agrees("map", [records, path], (collection, text) => [["map", text], _.map(collection, text)]);
agrees("uniqBy", [flatRecords, name], (collection, key) => [["uniqBy", key], _.uniqBy(collection, key)]);
agrees("uniqBy on whole records", [records], (collection) => [["uniqBy", "."], _.uniqWith(collection, _.isEqual)]);
for (const operator of ["take", "takeRight", "drop"]) {
  agrees(operator, [records, amount], (collection, count) => [[operator, count], _[operator](collection, count)]);
}

const index = fc.integer({ min: -14, max: 14 });
agrees("fill", [records, value, index, index], (collection, filling, start, end) => [
  ["fill", JSON.stringify(filling), "--start", start, "--end", end],
  _.fill([...collection], filling, start, end),
]);
agrees("set", [flatRecords, fc.constantFrom("a", "a.b", "a[1]", "b.c[0].a"), value], (collection, text, filling) => [
  ["set", text, JSON.stringify(filling)],
  collection.map((record) => _.set(_.cloneDeep(record), text, filling)),
]);

const sortable = fc.array(
  fc.record({
    a: fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ noNaN: true, noDefaultInfinity: true })),
    b: fc.stringMatching(/^[a-cA]{0,6}$/),
  }),
  { maxLength: 60, size: "max" },
);
const direction = fc.constantFrom("asc", "desc");
agrees("sortBy", [sortable, direction, direction], (collection, first, second) => [
  ["sortBy", `b:${first},a:${second}`],
  _.orderBy(collection, ["b", "a"], [first, second]),
]);

test("sortBy then take holds the same records as a whole sort", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.nat(50), { minLength: 600, maxLength: 900 }),
    fc.integer({ min: 1, max: 300 }),
    async (keys, count) => {
      const collection = keys.map((key, position) => ({ key, position }));
      const { stdout } = await jsontool(`sortBy key:desc then take ${count}`, lines(collection));
      expect(stdout).toBe(lines(_.orderBy(collection, "key", "desc").slice(0, count)));
    },
  );
  await fc.assert(property, { numRuns: runs(20) });
});

test.each(["sortedIndexOf", "sortedLastIndexOf"])("%s, streamed and bisected", async (operator) => {
  const gap = fc.constantFrom("\n", "\r\n", "\n\n", " \n \t\n");
  const property = fc.asyncProperty(
    fc.array(fc.nat(20), { maxLength: 80, size: "max" }),
    fc.nat(21),
    gap,
    async (numbers, sought, newline) => {
      const sorted = _.sortBy(numbers);
      const expected = _[operator](sorted, sought);
      for (const input of [JSON.stringify(sorted), sorted.join(newline)]) {
        expect(await jsontool(`${operator} ${sought}`, input)).toMatchObject({
          stdout: `${expected}\n`,
          status: expected < 0 ? 1 : 0,
        });
      }
    },
  );
  await fc.assert(property);
});

test("stats gives what sorting the numbers gives", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 1, maxLength: 200, size: "max" }),
    async (numbers) => {
      const sorted = _.sortBy(numbers);
      const percentile = (percent) => {
        const position = ((sorted.length - 1) * percent) / 100;
        return expect.closeTo(
          sorted[Math.floor(position)] * (1 - (position % 1)) + sorted[Math.ceil(position)] * (position % 1),
          9,
        );
      };
      const row = JSON.parse((await jsontool("stats .", lines(numbers))).stdout);
      expect(row).toMatchObject({
        sum: _.sum(numbers),
        min: sorted[0],
        max: sorted.at(-1),
        mean: _.mean(numbers),
        p50: percentile(50),
        p95: percentile(95),
        p99: percentile(99),
      });
    },
  );
  await fc.assert(property);
});
