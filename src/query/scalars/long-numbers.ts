// A number is compared as its double, unless it is long: it has more significant digits than any double needs, or lies
// beyond their range. A long number counts as its decimal value. Its double still orders it among those with another.

import { type Numeric, parseNumeric } from "../../json/value";

const MOST_DIGITS = 17;
/** From here on, the integer that a double holds can have more digits than that. */
const LARGEST_EXACT = 10 ** MOST_DIGITS;
const DECIMAL_PARTS = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

/** Ids and times in nanoseconds are long, and common. Their one spelling is the one that they have. */
const PLAIN_INTEGER = /^[1-9]\d{0,20}$/;

/** The value is 0.digits times ten to the power of `point`. The digits have no zero at either end. */
interface Digits {
  readonly sign: number;
  readonly digits: string;
  readonly point: bigint;
}

/** Undefined for NaN and the infinities. */
export function digitsIn(text: string): Digits | undefined {
  if (PLAIN_INTEGER.test(text) && !text.endsWith("0")) return { sign: 1, digits: text, point: BigInt(text.length) };
  const [, sign, whole, fraction, exponent = "0"] = DECIMAL_PARTS.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const fromFirst = (whole + fraction).replace(/^0+/, "");
  let end = fromFirst.length;
  while (fromFirst[end - 1] === "0") end--;
  const point = BigInt(exponent) + BigInt(fromFirst.length - fraction.length);
  return { sign: end === 0 ? 0 : sign === "-" ? -1 : 1, digits: fromFirst.slice(0, end), point };
}

/** Spares nearly all numbers a look at their digits. `length` is that of their text. */
export function mayBeLong(number: Numeric, length: number): boolean {
  const magnitude = Math.abs(Number(number));
  return length > MOST_DIGITS || magnitude >= LARGEST_EXACT || (magnitude === 0 && length >= "1e-400".length);
}

/** One spelling for each value, for a number that is long. */
export function longSpelling(text: string): string | undefined {
  const [decimal, double] = [digitsIn(text), Number(text)];
  if (!decimal || decimal.sign === 0) return undefined;
  const isInRange = double !== 0 && Number.isFinite(double);
  return isInRange && decimal.digits.length <= MOST_DIGITS ? undefined : spell(decimal, Number.isFinite(double));
}

/** One spelling for each value that a number counts as. */
export function decimalOf(text: string): string {
  return PLAIN_INTEGER.test(text) ? text : (longSpelling(text) ?? decimalOfNumber(parseNumeric(text)));
}

export function decimalOfNumber(number: Numeric): string {
  if (typeof number === "bigint" || !Number.isInteger(number)) return String(number);
  if (Math.abs(number) < LARGEST_EXACT) return String(BigInt(number));
  const shortest = String(number);
  const decimal = PLAIN_INTEGER.test(shortest) ? undefined : digitsIn(shortest);
  return decimal ? spell(decimal, true) : shortest;
}

/** For two results of `decimalOf` that have the same double. */
export function compareDecimals(left: string, right: string): number {
  if (left.length === right.length && PLAIN_INTEGER.test(left) && PLAIN_INTEGER.test(right))
    return Number(left > right) - Number(left < right);
  const [one, other] = [digitsIn(left), digitsIn(right)];
  // An infinity lies beyond the numbers that are rounded to it.
  if (!one || !other) return Math.sign(Number(left)) * (Number(!one) - Number(!other));
  if (one.sign !== other.sign || one.sign === 0) return Math.sign(one.sign - other.sign);
  if (one.point !== other.point) return one.point > other.point ? one.sign : -one.sign;
  return one.sign * (Number(one.digits > other.digits) - Number(one.digits < other.digits));
}

/** As JavaScript writes a number, but with `inFull` an integer has no exponent. */
function spell({ sign, digits, point }: Digits, inFull: boolean): string {
  const [minus, places] = [sign < 0 ? "-" : "", Number(point)];
  if (places > 0 && places < digits.length) return `${minus}${digits.slice(0, places)}.${digits.slice(places)}`;
  if (places > 0 && inFull) return minus + digits.padEnd(places, "0");
  if (places <= 0 && places > -6) return `${minus}0.${"0".repeat(-places)}${digits}`;
  const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
  return `${minus}${mantissa}e${point > 0n ? "+" : ""}${point - 1n}`;
}
