// Summaries with more groups than a batch holds, whose numbers reach the next command as columns.
import _ from "lodash";
import { expect, test } from "vitest";
import { quietly } from "../support/in-process";
import { lines } from "../support/scratch";
import { expectSameAsOneThread } from "../support/threads";

const START = Date.UTC(2026, 0, 1);
const records = _.times(30_000, (index) => {
  const millis = START + ((index * 7919) % 30_000) * 1001;
  return {
    // Keys that are no strings begin late, and some groups have no value.
    k: index > 20_000 && index % 3 === 0 ? index % 500 : `k${(index * 31) % 9000}`,
    v: index % 9000 === 17 ? null : ((index * 104_729) % 10_007) / 4,
    t:
      index % 5 === 0
        ? new Date(millis + 3_600_000).toISOString().replace("Z", "+01:00")
        : new Date(millis).toISOString(),
  };
});
const input = lines(records);
const groups = _.uniq(_.map(records, "k"));
const members = _.groupBy(records, "k");
const rowsOf = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test.each([3, 300, 5000])("the first %i groups by a computed number are those of a plain sort", async (count) => {
  const rows = groups.map((k) => ({ k, s: _.max(_.map(members[k], "v")) ?? null }));
  const expected = _.sortBy(rows, ({ s }) => (s === null ? Infinity : -s)).slice(0, count);
  expect(rowsOf(await quietly(`aggregate s=max(v) --by k then sortBy s:desc then take ${count}`, input))).toEqual(
    expected,
  );
});

test.each([
  "filter -w s>4000",
  "countBy s --bucket 1000",
  "sumBy s",
  "uniqBy s",
  "map -e s*2",
  "sortBy s,k then take 9",
])("%s reads a summary as it reads the summary's JSON", async (command) => {
  const summary = "aggregate s=sum(v) --by k";
  expect(await quietly(`${summary} then ${command}`, input)).toBe(
    await quietly(command, await quietly(summary, input)),
  );
});

test("the earliest and the latest time of each group keep their spelling", async () => {
  const instant = ({ t }) => Date.parse(t);
  const expected = groups.map((k) => ({ k, a: _.minBy(members[k], instant).t, b: _.maxBy(members[k], instant).t }));
  expect(rowsOf(await quietly("aggregate a=min(t),b=max(t) --by k", input))).toEqual(expected);
});

test("large states reach the main thread whole", async () => {
  const command = "aggregate a=min(t),b=max(v),s=sum(v/3),m=median(v),u=countDistinct(v) --by k";
  const segments = await expectSameAsOneThread(command, input, { segmentSize: 200_000 });
  expect(segments["file merged"]).toBeGreaterThan(2);
});

test.each(["maxBy v", "minBy v", "maxBy v:desc", "maxBy t", "minBy k"])(
  "%s gives what a formula for the key gives",
  async (command) => {
    const [, name, key, suffix] = /(\w+) (\w)(.*)/.exec(command);
    expect(await quietly(`${command} --no-notes`, input)).toBe(
      await quietly(`${name} (${key}??null)${suffix} --no-notes`, input),
    );
  },
);

test("the seconds between the times of two columns are those of each pair", async () => {
  const pairs = records.map(({ t }, index) => ({
    a: t,
    b: index % 7 === 3 ? null : records[(index * 13) % records.length].t,
  }));
  const expected = pairs.map(({ a, b }) => b && (Date.parse(a) - Date.parse(b)) / 1000);
  expect(rowsOf(await quietly("map -e (a)-(b)", lines(pairs)))).toEqual(expected);
  expect(Number(await quietly("count -e (a)-(b)>1h", lines(pairs)))).toBe(
    expected.filter((span) => span > 3600).length,
  );
});
