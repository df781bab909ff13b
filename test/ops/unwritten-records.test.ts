// `unwind` and `set` give the next command rows, and write a record only if it is asked for. Nobody may be able to tell.
import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines } from "../support/scratch";

const element = fc.oneof(fc.record({ p: fc.nat(9), q: fc.array(fc.nat(2), { maxLength: 2 }) }), fc.nat(3));
const list = fc.array(element, { maxLength: 3 });
const usual = fc.record({
  n: fc.nat(9),
  a: list,
  o: fc.record({ a: list, k: fc.nat(2) }),
  s: fc.constantFrom("x", "y"),
});
const odd = fc.constantFrom(
  ...['{"n":1}', '{"n":1,"n":2,"a":[1]}', '{"\\u006e":3,"a":[{"p":1}],"o":{"k":1}}', '{"n":1,"o.a":[5],"o.k":2}'],
  ...['{"n":1,"a":5,"c":{"p":7},"o":4}', '{"n":2,"C":8,"a":[]}', "7", '"text"', "{}"],
);
const input = fc
  .tuple(fc.array(usual, { minLength: 20, maxLength: 40 }), fc.array(odd, { maxLength: 1 }), fc.nat(1))
  .map(([records, others, indent]) =>
    [...records.map((each) => JSON.stringify(each, null, indent)), ...others].join("\n"),
  );

const CHANGES = [
  ...["unwind a", "unwind o.a", "unwind a --keep-empty", "unwind a then unwind a.q", "unwind -i A"],
  ...["set c -e 'n * 2'", "set n 4", "set o.k -e 'n + 1'", "set c -e o", "set c -e a", "set a '[ 1, {\"p\": 2} ]'"],
  ...["unwind a then set c -e 'a.p ?? n'", "set c -e n then set n -e 'c + 1'", "set c -e a then unwind c"],
  "set n -e 'n / 3'",
  "set o -e 'n + 1'",
  "map o.a then unwind . --keep-empty",
];
const READERS = [
  ...["map .", "map o", "map c", "map 'a[]'", "map -e '[c, n, a, o.k]'", "map c.p", "map -i c", "map 'o.*'"],
  ...["countBy .", "countBy o", "countBy c,n", "uniqBy .", "uniqBy o", "sumBy c --by s", "sortBy o:desc then map n"],
  ...["pick c,n", "pick o,a.p", "pick o.k,o.a", "count -w '**=2'", "count -w 'c>4'", "maxBy c --by n then pick ."],
  ...["sortBy c then take 3", "map -e 'n - overall(max(n))'", "map -e '[prev(o), prev(c)]'", "keyBy n", "fields"],
  ...["map o.k", "map -e 'sum(a[].p) + n'", "stats c,n --by s", "map -e 'c > 4 ? s : o.k'"],
];

test.each(CHANGES)("a command after %s reads what a second run would", async (change) => {
  for (const text of fc.sample(input, { numRuns: 3, seed: CHANGES.indexOf(change) })) {
    const written = (await jsontool(`${change} -o json`, text)).stdout;
    expect(JSON.parse(written).length).toBeGreaterThan(0);
    let answered = 0;
    for (const reader of READERS) {
      const { stdout, stderr, status } = await jsontool(`${reader} -o ndjson`, written);
      expect(await jsontool(`${change} then ${reader} -o ndjson`, text), reader).toMatchObject({ stdout, status });
      if (status === 0) answered++;
      else expect(stderr, reader).not.toMatch(/in the formula|no option/);
    }
    expect(answered).toBeGreaterThan(READERS.length / 2);
  }
});

test("what holds the array that was unwound is read with the element in it", async () => {
  const record = '{"o":{"a":[1,2]}}';
  expect(await quietly("unwind o.a then map o", record)).toBe('{"a":1}\n{"a":2}');
  expect(await quietly("unwind o.a then uniqBy . then count", record)).toBe("2");
});

test("a member that holds the same array as the one that is unwound keeps it", async () => {
  const records = Array.from({ length: 20 }, () => ({ a: [1, 2] }));
  expect(await quietly("set c -e a then unwind c then map a then uniqBy .", lines(records))).toBe("[1,2]");
});

test("an array that is longer than a batch goes on where the last batch ended", async () => {
  const records = [0, 5000, 1, 4095, 0, 9000].map((length) => ({ a: Array.from({ length }, (_, n) => n) }));
  expect(await quietly("unwind a then map a", lines(records))).toBe(records.flatMap(({ a }) => a).join("\n"));
});

test("pairs keep their records and elements where large records cut a batch short", async () => {
  const records = _.times(30, (n) => ({ n, a: _.range(n), text: "x".repeat(n % 10 === 9 ? 600_000 : 1) }));
  const expected = records.flatMap(({ n, a }) => a.map((element) => ({ n, a: element })));
  for (const command of ["pick n,a", "omit text"])
    expect(await quietly(`unwind a then ${command}`, lines(records))).toBe(lines(expected).trim());
});

test.each([
  ["few", 50],
  ["most", 1],
])("set gives the right records over many batches when %s of them are asked for", async (_share, step) => {
  const records = _.times(20_000, (n) => ({ n, rest: n % step }));
  const changed = records.filter(({ rest }) => rest === 0).map((record) => ({ ...record, c: 2 * record.n }));
  const command = "set c -e 'n * 2' then map -w rest=0 -e 'toJSON(.)' -r";
  expect(await quietly(command, lines(records))).toBe(lines(changed).trim());
});
