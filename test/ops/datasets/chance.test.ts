import { gzipSync } from "node:zlib";
import _ from "lodash";
import { describe, expect, test } from "vitest";
import { Generator } from "../../../src/ops/chance";
import { jsontool, quietly } from "../../support/in-process";
import { lines } from "../../support/scratch";
import { ON_WORKERS, recordsIn } from "./support";

const numbers = (count) => lines(_.range(count));
const chosen = async (command, input, options = {}) => recordsIn(await quietly(command, input, options));
const PASSING = "then take 1 then map items[]";

describe("a seed gives the same in every release, so these values must never change", () => {
  test.each([
    [0n, [0, 0], [0x6b200159, 0x99ba4efe]],
    [0x03707344_13198a2en, [0x243f6a88, 0x85a308d3], [0xc4923a9c, 0x483df7a0]],
  ])("the generator gives Random123's known answer for the key %i", (seed, counter, answer) => {
    const { high, low } = new Generator(seed).encipher(...counter);
    expect([high >>> 0, low >>> 0]).toEqual(answer);
  });

  test.each([
    ["shuffle --seed 1", [2, 1, 10, 4, 5, 6, 11, 7, 8, 0, 9, 3]],
    ["shuffle --seed 18446744073709551615", [2, 8, 5, 11, 0, 7, 3, 6, 4, 1, 10, 9]],
    ["sampleSize 4 --seed 42", [1, 8, 10, 11]],
    [`partition --ratio 0.5 --seed 7 ${PASSING}`, [2, 3, 4, 5, 7, 8, 10]],
    [`partition --ratio 0.5 --by . ${PASSING}`, [3, 4, 7, 8, 9, 10]],
    [`partition --ratio 50% --by '.,padStart(toString(.), 11, "x")' --seed 7 ${PASSING}`, [1, 5, 10]],
  ])("%s", async (command, expected) => {
    expect(await chosen(command, numbers(12))).toEqual(expected);
  });
});

test.each([
  "shuffle",
  "shuffle then take 5",
  "sampleSize 700",
  "sampleSize 3 -w .>100",
  "partition --ratio 0.3",
  "partition --ratio 0.3 --by .",
])("`%s` with a seed is the same on any threads, in a stream and in little memory", async (command) => {
  const [seeded, input] = [command.replace(/( then|$)/, " --seed 5$1"), numbers(2000)];
  const expected = await quietly(`${seeded} -j 1`, input);
  expect(await quietly(`${seeded} -j 3`, input, ON_WORKERS)).toBe(expected);
  expect(await quietly(`${seeded} -j 2 --memory 16K`, gzipSync(input), ON_WORKERS)).toBe(expected);
  expect(await quietly(seeded.replace("5", "6"), input)).not.toBe(expected);
});

test("without a seed, two runs differ", async () => {
  expect(await quietly("shuffle", numbers(50))).not.toBe(await quietly("shuffle", numbers(50)));
});

/** Pearson's statistic for outcomes that should be equally likely. */
function chiSquared(outcomes, kinds) {
  const [counts, expected] = [Object.values(_.countBy(outcomes)), outcomes.length / kinds];
  expect(counts).toHaveLength(kinds);
  return _.sumBy(counts, (count) => (count - expected) ** 2 / expected);
}

// Both have 6 outcomes. With 5 degrees of freedom, chance stays below 20.5 in 999 of 1,000 trials.
test.each([
  ["sampleSize 2", 4],
  ["shuffle", 3],
])("each result of `%s` on %i records is equally likely", async (command, count) => {
  const outcomes = [];
  for (let seed = 0; seed < 300; seed++) outcomes.push(await quietly(`${command} --seed ${seed}`, numbers(count)));
  expect(chiSquared(outcomes, 6)).toBeLessThan(20.5);
});

test("a sample is spread evenly over a long input, and keeps its order", async () => {
  const sample = await chosen("sampleSize 600 --seed 1", numbers(60_000));
  expect([sample.length, sample]).toEqual([600, _.sortedUniq(_.sortBy(sample))]);
  expect(
    chiSquared(
      sample.map((number) => Math.floor(number / 10_000)),
      6,
    ),
  ).toBeLessThan(20.5);
});

test.each([
  ["sampleSize 0", []],
  ["sampleSize 9", [0, 1, 2]],
  [`partition --ratio 1 -w .>0 ${PASSING}`, [1, 2]],
  ["partition --ratio 0 then map count", [0, 3]],
])("`%s` leaves nothing to chance", async (command, expected) => {
  expect(await chosen(command, numbers(3))).toEqual(expected);
});

test("with --by, a key keeps its side in another order, file and type", async () => {
  const passing = (records) => chosen(`partition --ratio 0.2 --by k ${PASSING} then map k`, lines(records));
  const first = await passing(_.range(5000).map((k) => ({ k })));
  const second = await passing(_.rangeRight(5000).map((k) => ({ more: 1, k: String(k) })));
  expect(second.map(Number).reverse()).toEqual(first);
  expect(Math.abs(first.length - 1000)).toBeLessThan(100);
});

test.each([
  ["partition --ratio 10", "a share from 0 to 1"],
  ["partition --ratio 0,1", "a share from 0 to 1"],
  ["partition --by k", "--by needs --ratio"],
  ["shuffle --seed 1.5", "whole number"],
  ["chunk 0", "from 1"],
])("`%s` is refused", async (command, message) => {
  expect(await jsontool(command, "1")).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
