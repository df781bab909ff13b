import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../../support/in-process";
import { runs } from "../../support/runs";

const aggregate = async (text, records) => (await quietly(["aggregate", `x=${text}`], records.join("\n"))).slice(5, -1);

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
])("the column %s is %s", async (text, result) => expect(await aggregate(text, RECORDS)).toBe(result));

test.each([
  ["(ms + 1)", "ms stands outside a list function"],
  ["max(a, b)", "a stands outside a list function"],
  ["sum(count())", "count() cannot stand inside"],
])("the column %s is refused", async (text, problem) => {
  const { stderr, status } = await jsontool(["aggregate", text], "{}");
  expect([stderr, status]).toEqual([expect.stringContaining(problem), 2]);
});

const NAMES = "count countDistinct sum mean median min max first last every some join list uniq sort reverse".split(
  " ",
);
const value = fc.constantFrom(
  ...[
    "0.1",
    "0.2",
    "1.0",
    "1",
    "-7",
    '"3"',
    '"é"',
    '"b"',
    '"b "',
    '"b\\n"',
    "null",
    "false",
    '{"a": [1]}',
    "9007199254740993",
  ],
  ...['"2026-03-01"', '"2026-03-01T00:00:00.5Z"'],
);

test("a list function gives for a group what it gives for an array of the same values", async () => {
  const calls = (list) => `[${NAMES.map((name) => `${name}(${list})`)}]`;
  const property = fc.asyncProperty(fc.array(value, { minLength: 1 }), async (values) => {
    const overRecords = await jsontool(
      ["aggregate", `x=${calls("v")}`, "then", "map", "x"],
      values.map((v) => `{"v":${v}}`).join("\n"),
    );
    expect(overRecords.stdout).toBe((await jsontool(["map", "-e", calls("v[]")], `{"v":[${values}]}`)).stdout);
  });
  await fc.assert(property, { numRuns: runs(100) });
});

test("any split of the records gives the result of the whole, also where one key has several spellings", async () => {
  const command = `aggregate '${NAMES.map((name) => `${name}(v)`)},o=fromPairs(v, w),sort(v, w)' --by k`;
  const key = fc.constantFrom("500", '"500"', "500.0", "7");
  const record = fc.tuple(key, value, value).map(([k, v, w]) => `{"k":${k},"v":${v},"w":${w}}`);
  const property = fc.asyncProperty(fc.array(record, { minLength: 40, maxLength: 80 }), async (records) => {
    const tuning = { segmentSize: 400, bytesPerThread: 1, waitsForWorkers: true };
    const shared = await jsontool(`${command} -j 2`, records.join("\n"), { tuning });
    expect(shared).toEqual(await jsontool(`${command} -j 1`, records.join("\n")));
  });
  await fc.assert(property, { numRuns: runs(30) });
});

test("a column moves with keys through the same array", async () => {
  const input = '{"a":[{"s":"p","x":1},{"s":"q","x":100},{"s":"p","x":2}]}';
  expect(await quietly("aggregate x=sum(a[].x) --by a[].s then map x", input)).toBe("3\n100");
});
