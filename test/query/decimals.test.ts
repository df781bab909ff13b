// The kernel's decimal arithmetic, beside the same rules written with JavaScript's own text for a number and BigInt.

import fc from "fast-check";
import { expect, test } from "vitest";
import { Builder } from "../../src/kernel/builder";
import { bytes, kernel } from "../../src/kernel/heap";
import { addDecimals, toDecimal } from "../../src/query/scalars/decimal";
import { quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { expectSameAsOneThread } from "../support/threads";

const fraction = fc
  .tuple(fc.noBias(fc.nat(2 ** 26 - 1)), fc.noBias(fc.nat(2 ** 27 - 1)))
  .map(([high, low]) => (high * 2 ** 27 + low) / 2 ** 53);
const scale = fc.noBias(fc.integer({ min: -8, max: 16 }));
const magnitude = fc.oneof(
  fc.tuple(fraction, scale).map(([number, power]) => number * 10 ** power),
  fc
    .tuple(fraction, scale, fc.integer({ min: 1, max: 17 }))
    .map(([number, power, digits]) => Number((number * 10 ** power).toPrecision(digits))),
  fc
    .tuple(fc.constantFrom(2, 5, 10), fc.integer({ min: -22, max: 52 }), fc.integer({ min: -2, max: 2 }))
    .map(([base, power, steps]) => base ** power * (1 + steps * 2 ** -53)),
);
const double = fc.tuple(magnitude, fc.boolean()).map(([number, isNegative]) => (isNegative ? 0 - number : number));

const nearest = ({ digits, exponent }) => Number(`${digits}e${exponent}`);
const isShort = ({ digits }) => String(digits).replace(/^-|0+$/g, "").length <= 15;

test("a number that the kernel writes is spelt as JavaScript spells it", () => {
  const { start } = new Builder();
  let long = 0;
  const property = fc.property(double, (number) => {
    const end = kernel.writeNumber(number, start);
    if (end === 0) return true;
    long += Number(end - start > 16);
    return bytes.toString("latin1", start, end) === String(number);
  });
  fc.assert(property, { numRuns: 30_000 });
  expect(long).toBeGreaterThan(5000);
});

test.each([
  ["add", addDecimals, (left, right) => left + right],
  [
    "multiply",
    (left, right) => ({ digits: left.digits * right.digits, exponent: left.exponent + right.exponent }),
    (left, right) => left * right,
  ],
])(
  "%s gives the decimal answer if that has at most 15 digits, and else the binary one",
  (name, inDecimal, inBinary) => {
    const nearlyOpposite = fc.tuple(double, double).map(([one, other]) => [one, Number((other - one).toPrecision(17))]);
    let answered = 0;
    const property = fc.property(fc.oneof(fc.tuple(double, double), nearlyOpposite), ([left, right]) => {
      const answer = kernel[name](left, right);
      const areMillionths = [left, right].every((number) => Math.abs(number) < 1e9 && toDecimal(number).exponent >= -6);
      if (Number.isNaN(answer)) return true;
      answered++;
      const exact = inDecimal(toDecimal(left), toDecimal(right));
      return answer === (isShort(exact) || (name === "add" && areMillionths) ? nearest(exact) : inBinary(left, right));
    });
    fc.assert(property, { numRuns: 30_000 });
    expect(answered).toBeGreaterThan(10_000);
  },
);

test("whole counts of millionths add up to the decimal answer, also where that has 16 digits", () => {
  expect(kernel.add(900000000.000001, 900000000.000002)).toBe(1800000000.000003);
});

test("a sum of doubles of any length is their decimal sum, also through --partial", async () => {
  const numbers = fc.array(
    double.filter((number) => Math.abs(number) < 1e13),
    { minLength: 1, maxLength: 200, size: "max" },
  );
  const property = fc.asyncProperty(numbers, async (list) => {
    const expected = nearest(list.map(toDecimal).reduce(addDecimals));
    expect(Number(await quietly("sumBy .", list.join("\n")))).toBe(expected);
    expect(Number(await quietly("combine", await quietly("sumBy . --partial", list.join("\n"))))).toBe(expected);
  });
  await fc.assert(property, { numRuns: runs(60) });
});

test.each([
  ["9007199254740991", "270215977642229730000"],
  ["999999999.999999", "29999999999999.97"],
  ["0.0000019999999999999995", "0.059999999999999984"],
])("a sum of %s that outgrows 64 bits stays exact", async (number, sum) => {
  const input = `${number}\n`.repeat(30_000);
  expect((await quietly("sumBy .", input)).trim()).toBe(sum);
  await expectSameAsOneThread("sumBy .", input);
});
