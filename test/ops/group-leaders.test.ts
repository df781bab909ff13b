import _ from "lodash";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines } from "../support/scratch";

// Enough for entries to be dropped several times, and with little memory for the runs on disk to be merged too.
const records = Array.from({ length: 30_000 }, (_, id) => ({
  id,
  g: (id * 7919) % 1009,
  tags: [id % 3, id % 5],
  x: (id * 104_729) % 13,
  // Their first eight bytes are the same, so only whole keys tell them apart.
  text: `the same for all ${(id * 31) % 17}`,
  pad: "p".repeat(200),
}));
const input = lines(records);
const groups = _.uniq(_.map(records, "g")).map((g) => _.filter(records, { g }));
const ids = async (command) => JSON.parse(await quietly(`${command} then map id -o json`, input));

test.each(["", "--memory 64K"])("each group keeps its leaders with the options '%s'", async (options) => {
  const first = (choose) => groups.map((group) => choose(group).id);
  expect(await ids(`maxBy x --by g ${options}`)).toEqual(first((group) => _.maxBy(group, "x")));
  expect(await ids(`minBy -e x --by g ${options}`)).toEqual(first((group) => _.minBy(group, "x")));
  expect(await ids(`maxBy text --by g ${options}`)).toEqual(first((group) => _.maxBy(group, "text")));
  for (const quota of [0, 1, 7, 1000]) {
    const wanted = groups.flatMap((group) => _.map(_.takeRight(group, quota), "id"));
    expect(await ids(`takeRight ${quota} --by g ${options}`)).toEqual(wanted);
  }
});

test("a sample of each group is the same when it spills, and lies within a larger one", async () => {
  const sample = (size, options = "") => ids(`sampleSize ${size} --seed 5 --by g ${options}`);
  const [small, large] = [await sample(5), await sample(1000)];
  expect(small).toHaveLength(5 * groups.length);
  expect(await sample(5, "--memory 64K")).toEqual(small);
  expect(_.difference(small, await sample(6))).toEqual([]);
  expect(large).toEqual(_.map(groups.flat(), "id"));
});

test("a record is in a group once, however many of its values lead there", async () => {
  const tagged = [0, 1, 2, 3, 4].map((tag) => records.filter(({ tags }) => tags.includes(tag)));
  expect(await ids("takeRight 9 --by 'tags[]'")).toEqual(tagged.flatMap((group) => _.map(group.slice(-9), "id")));
  expect(await ids("take 9 --by 'tags[]'")).toEqual(
    _.sortBy(_.uniq(tagged.flatMap((group) => _.map(group.slice(0, 9), "id")))),
  );
});

test("a key after the point where the chain stops gives no warning", async () => {
  const mixed = lines([...Array.from({ length: 40 }, (_, n) => ({ n })), { n: "many" }]);
  expect((await jsontool("take 1 --by '(n * 2)'", mixed)).stderr).toContain("many");
  expect(await jsontool("take 1 --by '(n * 2)' then take 2", mixed)).toMatchObject({ stderr: "", status: 0 });
});
