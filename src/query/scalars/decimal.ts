// Arithmetic on numbers as they were written. Integers are exact at any size, and so is any answer of 15 digits.

import type { Numeric } from "../../json/value";
import { kernel } from "../../kernel/heap";

const EXACT_DIGITS = 15;
export const EXACT_LIMIT = 1e15;
/** The powers of ten that a double holds exactly, so that one division by them rounds correctly. */
// biome-ignore format: a table
export const POWERS = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/** How many decimal places a number of at most 15 digits has. For any other it gives more than that. */
export function placesOf(number: number): number {
  return kernel.placesOf(number);
}

/** The number with its decimal point moved to the right, rounded. */
function digitsOf(number: number, places: number): number {
  return Math.floor(number * POWERS[places] + 0.5);
}

export function isExactInteger(number: Numeric): boolean {
  return typeof number === "bigint" || Number.isSafeInteger(number);
}

/** A BigInt only if a double cannot hold it. */
export function narrowed(integer: bigint): Numeric {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

/** An answer with more digits than a double keeps is the one that JavaScript gives. */
function shortOr(inBinary: number, { digits, exponent }: Decimal): number {
  let significant = digits;
  while (significant >= EXACT_LIMIT || significant <= -EXACT_LIMIT) {
    if (significant % 10n !== 0n) return inBinary;
    significant /= 10n;
  }
  return nearestDouble({ digits, exponent });
}

function areFinite(left: Numeric, right: Numeric): boolean {
  return Number.isFinite(Number(left)) && Number.isFinite(Number(right));
}

export function add(left: Numeric, right: Numeric): Numeric {
  const sum = typeof left === "number" && typeof right === "number" ? kernel.add(left, right) : NaN;
  return Number.isNaN(sum) ? addLong(left, right) : sum;
}

function addLong(left: Numeric, right: Numeric): Numeric {
  if (isExactInteger(left) && isExactInteger(right)) return narrowed(BigInt(left) + BigInt(right));
  const inBinary = Number(left) + Number(right);
  if (!areFinite(left, right)) return inBinary;
  return shortOr(inBinary, addDecimals(toDecimal(left), toDecimal(right)));
}

export function subtract(left: Numeric, right: Numeric): Numeric {
  return add(left, -right);
}

export function multiply(left: Numeric, right: Numeric): Numeric {
  const product = typeof left === "number" && typeof right === "number" ? kernel.multiply(left, right) : NaN;
  return Number.isNaN(product) ? multiplyLong(left, right) : product;
}

function multiplyLong(left: Numeric, right: Numeric): Numeric {
  if (isExactInteger(left) && isExactInteger(right)) return narrowed(BigInt(left) * BigInt(right));
  const inBinary = Number(left) * Number(right);
  if (!areFinite(left, right)) return inBinary;
  return shortOr(inBinary, multiplyDecimals(toDecimal(left), toDecimal(right)));
}

/** Exact also where one integer of any size divides another. */
export function divide(left: Numeric, right: Numeric): Numeric {
  const quotient = typeof left === "number" && typeof right === "number" ? kernel.divide(left, right) : NaN;
  return Number.isNaN(quotient) ? divideLong(left, right) : quotient;
}

function divideLong(left: Numeric, right: Numeric): Numeric {
  const inBinary = Number(left) / Number(right);
  if (isExactInteger(left) && isExactInteger(right) && remainder(left, right) === 0)
    return narrowed(BigInt(left) / BigInt(right));
  if (!areFinite(left, right) || !Number.isFinite(inBinary)) return inBinary;
  const candidate = Number(inBinary.toPrecision(EXACT_DIGITS));
  // Rounding the operands and the quotient moves it by less than two of these.
  if (candidate === inBinary || !(Math.abs(candidate / inBinary - 1) <= 2.5 * Number.EPSILON)) return inBinary;
  const product = multiplyDecimals(toDecimal(-candidate), toDecimal(right));
  return addDecimals(product, toDecimal(left)).digits === 0n ? candidate : inBinary;
}

export function remainder(left: Numeric, right: Numeric): Numeric {
  const rest = typeof left === "number" && typeof right === "number" ? kernel.remainder(left, right) : NaN;
  return Number.isNaN(rest) ? remainderLong(left, right) : rest;
}

function remainderLong(left: Numeric, right: Numeric): Numeric {
  const inBinary = Number(left) % Number(right);
  if (!areFinite(left, right) || right === 0) return inBinary;
  if (isExactInteger(left) && isExactInteger(right)) return narrowed(BigInt(left) % BigInt(right));
  const [dividend, divisor] = [toDecimal(left), toDecimal(right)];
  const exponent = Math.min(dividend.exponent, divisor.exponent);
  return shortOr(inBinary, { digits: digitsAt(dividend, exponent) % digitsAt(divisor, exponent), exponent });
}

export type Rounding = "round" | "floor" | "ceil";

/** As lodash rounds: by the decimal digits, and a half upwards. Negative `places` round to tens, hundreds and so on. */
export function roundTo(rounding: Rounding, number: Numeric, places: number): Numeric {
  if (typeof number === "number") {
    if (places === 0 || !Number.isFinite(number)) return Math[rounding](number);
    if (places > 0 && places < POWERS.length) {
      // The digits differ from this product by far less than the margin, so mostly both ends round as they do.
      const scaled = number * POWERS[places];
      const margin = 4 * Number.EPSILON * scaled;
      const units = Math[rounding](scaled - margin);
      if (units === Math[rounding](scaled + margin)) return units / POWERS[places];
    }
    const own = placesOf(number);
    if (own <= places && own < POWERS.length) return number;
    if (places > 0 && own < POWERS.length) {
      return Math[rounding](digitsOf(number, own) / POWERS[own - places]) / POWERS[places];
    }
  }
  const { digits, exponent } = toDecimal(number);
  if (exponent >= -places) return number;
  const unit = 10n ** BigInt(-places - exponent);
  const raised = digits + { floor: 0n, round: unit / 2n, ceil: unit - 1n }[rounding];
  const units = raised / unit - (raised % unit < 0n ? 1n : 0n);
  return typeof number === "bigint" ? narrowed(units * unit) : Number(`${units}e${-places}`);
}

// Decimal numbers of any size. A double stands for the shortest decimal that reads as it, which is how JSON wrote it.

/** `digits` times ten to the power of `exponent`. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** More than a double can tell apart. */
const QUOTIENT_DIGITS = 40;
/** A larger integer came from doubles such as 1e300, and is written as one again. */
const LARGEST_SPELLED_OUT = 1e30;

/** The number must be finite. */
export function toDecimal(number: Numeric): Decimal {
  if (typeof number === "bigint") return { digits: number, exponent: 0 };
  const [mantissa, power = "0"] = String(number).split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

export function addDecimals(left: Decimal, right: Decimal): Decimal {
  const exponent = Math.min(left.exponent, right.exponent);
  return { digits: digitsAt(left, exponent) + digitsAt(right, exponent), exponent };
}

function multiplyDecimals(left: Decimal, right: Decimal): Decimal {
  return { digits: left.digits * right.digits, exponent: left.exponent + right.exponent };
}

export function scaleDecimal({ digits, exponent }: Decimal, factor: number): Decimal {
  return { digits: digits * BigInt(factor), exponent };
}

/** Exact if the quotient has no more digits than a double. */
export function divideDecimal({ digits, exponent }: Decimal, divisor: number): Decimal {
  return { digits: (digits * 10n ** BigInt(QUOTIENT_DIGITS)) / BigInt(divisor), exponent: exponent - QUOTIENT_DIGITS };
}

export function integerOf({ digits, exponent }: Decimal): bigint | undefined {
  if (exponent >= 0) return digitsAt({ digits, exponent }, 0);
  const unit = 10n ** BigInt(-exponent);
  return digits % unit === 0n ? digits / unit : undefined;
}

function nearestDouble({ digits, exponent }: Decimal): number {
  return Number(`${digits}e${exponent}`);
}

/** An integer beyond 2^53 stays exact. */
export function numericFrom(decimal: Decimal): Numeric {
  const nearest = nearestDouble(decimal);
  const isLarge = Math.abs(nearest) > Number.MAX_SAFE_INTEGER && Math.abs(nearest) < LARGEST_SPELLED_OUT;
  return (isLarge ? integerOf(decimal) : undefined) ?? nearest;
}

function digitsAt({ digits, exponent }: Decimal, lower: number): bigint {
  return exponent === lower ? digits : digits * 10n ** BigInt(exponent - lower);
}
