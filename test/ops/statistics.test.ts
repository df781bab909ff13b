// Sums, means and percentiles.

import fc from "fast-check";
import { expect, test } from "vitest";
import { ranksIn } from "../../src/query/scalars/percentiles";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";

const statistics = async (numbers, names) => quietly(`stats . then pick ${names}`, numbers.join("\n"));
const spelled = (units, places) => `${units}e-${places}`;

test("a sum is the decimal one, on any number of threads", async () => {
  const units = fc.array(fc.tuple(fc.integer({ min: -1e7, max: 1e7 }), fc.nat(5)), {
    minLength: 1,
    maxLength: 300,
    size: "max",
  });
  const tuning = { segmentSize: 200, bytesPerThread: 1, waitsForWorkers: true };
  const property = fc.asyncProperty(units, async (parts) => {
    const total = parts.reduce((sum, [digits, places]) => sum + BigInt(digits) * 10n ** BigInt(5 - places), 0n);
    const input = parts.map(([digits, places]) => `{"k":1,"v":${spelled(digits, places)}}\n`).join("");
    const expected = Number(spelled(total, 5));
    expect(Number(await quietly("stats v then map sum", input))).toBe(expected);
    expect(JSON.parse((await jsontool("countBy k --weight v -j 3", input, { tuning })).stdout)).toEqual({
      1: expected,
    });
  });
  await fc.assert(property, { numRuns: runs(60) });
});

test("the mean and the percentiles lie between the least and the largest", async () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.constantFrom(0.1, 1.7e308, -1.7e308, 5e-324),
  );
  const property = fc.asyncProperty(fc.array(number, { minLength: 1 }), async (numbers) => {
    const { min, mean, p50, p95, p99, max } = JSON.parse(await statistics(numbers, "min,mean,p50,p95,p99,max"));
    expect([min + 0, max + 0]).toEqual([Math.min(...numbers) + 0, Math.max(...numbers) + 0]);
    for (const number of [mean, p50, p95, p99]) expect(number >= min && number <= max).toBe(true);
  });
  await fc.assert(property);
});

test.each([
  [[0.1, 0.2], "sum", '{"sum":0.3}'],
  [[1e20, 0.1, -1e20], "sum", '{"sum":0.1}'],
  [[0.1, 0.1, 0.1], "mean", '{"mean":0.1}'],
  [[1.7e308, 1.7e308], "mean,p50", '{"mean":1.7e+308,"p50":1.7e+308}'],
  [[-1.7e308, 1.7e308], "p50", '{"p50":0}'],
  [[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 100], "p95,p99", '{"p95":45,"p99":89}'],
  [
    ["9007199254740993", "9007199254740997", 9007199254740992],
    "sum,mean,p50",
    '{"sum":27021597764222982,"mean":9007199254740994,"p50":9007199254740993}',
  ],
  [[1, "Infinity"], "sum,mean,p50", '{"sum":Infinity,"mean":Infinity,"p50":Infinity}'],
])("%j has the %s %s", async (numbers, names, expected) => {
  expect(await statistics(numbers, names)).toBe(expected);
});

test("a rank is the one that sorting gives, however many numbers are equal", () => {
  const numbers = fc.array(fc.oneof(fc.nat(3), fc.integer()), { minLength: 1, maxLength: 200, size: "max" });
  const property = fc.property(numbers, fc.array(fc.nat()), (all, choices) => {
    const sorted = Float64Array.from(all).sort();
    const ranks = choices.map((choice) => choice % all.length).sort((left, right) => left - right);
    const wanted = [...new Set(ranks)];
    expect(wanted.map(ranksIn(Float64Array.from(all)))).toEqual(wanted.map((rank) => sorted[rank]));
  });
  fc.assert(property, { numRuns: runs(2000) });
});
