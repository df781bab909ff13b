// Functions that the program passes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import _ from "lodash";
import { expect, test } from "vitest";
import { bytesOf, failureOf, from, fromRecords } from "../support/library";
import { scratch } from "../support/scratch";

const numbered = (count) => fromRecords(_.times(count, (n) => ({ n })));

/** Gives what the query gives, and the records and indexes that its function was called with. */
async function calling(ask, answer) {
  const calls = [];
  const result = await ask((record, index) => {
    calls.push([record.n, index]);
    return answer(record);
  });
  return { result, calls };
}

const inOrder = (count) => _.times(count, (n) => [n, n]);

test.each(["count", "countBy", "sumBy", "maxBy", "partition"])(
  "%s calls it once for each record, in order",
  async (method) => {
    const { calls } = await calling(
      (fn) => numbered(9000).omit("x")[method](fn),
      ({ n }) => n % 3,
    );
    expect(calls).toEqual(inOrder(9000));
  },
);

test("so it does when other threads scan the file", async () => {
  const path = join(scratch(), "large.ndjson");
  writeFileSync(path, bytesOf(_.times(20_000, (n) => ({ n, pad: "x".repeat(2000) }))));
  const { calls, result } = await calling(
    (fn) => from(path, { threads: 2 }).pick("n").count(fn),
    ({ n }) => n % 2,
  );
  expect(calls).toEqual(inOrder(20_000));
  expect(result).toBe(10_000);
});

test.each([
  ["some", (query, fn) => query.some(fn), true],
  ["none", (query, fn) => query.none(fn), true],
  ["find", (query, fn) => query.find(fn), true],
  ["every", (query, fn) => query.every(fn), false],
  ["filter then take", (query, fn) => query.filter(fn).take(1).toArray(), true],
  ["reject then take", (query, fn) => query.reject(fn).take(1).toArray(), false],
  ["map then take", (query, fn) => query.map(fn).take(5001).toArray(), true],
])("%s does not call it after the record that decides", async (_name, ask, deciding) => {
  const { calls } = await calling(
    (fn) => ask(numbered(9000).omit("x"), fn),
    ({ n }) => n >= 5000 === deciding,
  );
  expect(calls).toEqual(inOrder(5001));
});

test("it is not called for the records that a condition leaves out", async () => {
  const asks = [
    (fn) => numbered(6).set("m", fn, { when: "n>3" }).toArray(),
    (fn) => numbered(6).set("m", fn, { where: "n>3" }).toArray(),
    (fn) => numbered(6).countBy(fn, { where: "n>3" }),
  ];
  for (const ask of asks) expect(_.map((await calling(ask, () => 1)).calls, 0)).toEqual([4, 5]);
});

test("it is not called again to explain a verdict", async () => {
  const { calls, result } = await calling(
    (fn) => numbered(6).every(fn, { where: "n>=0" }),
    ({ n }) => n < 2,
  );
  expect({ calls, result }).toEqual({ calls: inOrder(3), result: false });
});

const boom = new Error("boom");
const failingAt =
  (bad) =>
  ({ n }) => {
    if (n === bad) throw boom;
    return true;
  };

test("what it throws is the query's error, after the records before", async () => {
  const seen = [];
  const loop = async () => {
    for await (const { n } of numbered(9).filter(failingAt(3))) seen.push(n);
  };
  expect(await failureOf(loop())).toBe(boom);
  expect(seen).toEqual([0, 1, 2]);
  expect(await failureOf(numbered(9).sortBy(failingAt(3)).toArray())).toBe(boom);
  expect((await failureOf(numbered(9).some(() => Promise.reject()))).message).toContain("threw undefined");
});

test("what it throws for a record that the query never needed is not", async () => {
  expect(await numbered(9).filter(failingAt(5)).find({ n: 2 })).toEqual({ n: 2 });
});

test("its promise is waited for, so it can run queries of its own", async () => {
  expect(
    await numbered(4)
      .filter(({ n }) => numbered(2).some({ n }))
      .toArray(),
  ).toEqual([{ n: 0 }, { n: 1 }]);
});

test("so is any other thenable, also among the records", async () => {
  // biome-ignore lint/suspicious/noThenProperty: that is what is tested
  const soon = (value) => ({ then: (resolve) => resolve(value) });
  expect(
    await fromRecords([soon(1), soon(2)])
      .filter((n) => soon(n > 1))
      .toArray(),
  ).toEqual([2]);
});

test("under at over an object, it is given the member's name", async () => {
  const query = from(Buffer.from('{"users":{"ada":{"n":1},"bob":{"n":2}}}'), { at: "users" });
  expect(await query.map((user, name) => `${name}${user.n}`).toArray()).toEqual(["ada1", "bob2"]);
});
