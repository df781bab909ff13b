// Reads and writes numbers. The rare ones, such as those with an exponent, are left to the program.

import { Ascii } from "../ascii";
import { Computed } from "../batch-layout";
import { itemOf, setItem } from "./columns";
import {
  Decimal,
  digitsOf,
  EXPONENT_BIAS,
  HIDDEN_BIT,
  isSafeInteger,
  LARGEST_SAFE_INTEGER,
  MANTISSA_BITS,
  MILLION,
  millionthsOf,
  POWER_COUNT,
  powerOfFive,
  powerOfTen,
  timesPowerOfTen,
} from "./decimals";
import { byteAt } from "./state";
import { isDigit } from "./tokens";

const EIGHT_DIGITS: f64 = 1e8;
const ZEROS: u64 = 0x3030303030303030;

/** As many digits as 31 bits, a double and 64 bits can hold. */
const SHORT_DIGITS: u32 = 9;
const EXACT_DIGITS = 15;
const MOST_DIGITS = 19;
/** A number with more than 17 digits is not compared as its double. */
const LONG_DIGITS: u64 = 100000000000000000;
/** Short numbers have a loop of their own for as long as this many follow each other on average. */
const LEAST_RUN = 4;

/** Whether all values are computed numbers that read back from their JSON as the same doubles. */
export function areSafeNumbers(values: i32, numbers: i32, count: i32): bool {
  for (let position = 0; position < count; position++) {
    const isSafe = abs(load<f64>(numbers + position * 8)) <= LARGEST_SAFE_INTEGER;
    if (itemOf(values, position) !== Computed.Number || !isSafe) return false;
  }
  return true;
}

/** Writes each value's number or numeric string to `numbers`, or else NaN. A computed number is there already. */
export function decodeNumbers(values: i32, count: i32, numbers: i32): void {
  let others = -LEAST_RUN;
  for (let position = 0; position < count; position++) {
    if (others++ * LEAST_RUN <= position) position = decodeShortNumbers(values, position, count, numbers);
    if (position === count) break;
    const value = itemOf(values, position);
    if (value !== Computed.Number) store<f64>(numbers + position * 8, value > 0 ? inline.always(decode(value)) : NaN);
  }
}

/** Most values are a few digits and a point, which this reads twice as fast. Returns the position of one that is not. */
function decodeShortNumbers(values: i32, first: i32, count: i32, numbers: i32): i32 {
  for (let position = first; position < count; position++) {
    const value = itemOf(values, position);
    if (value <= 0) return position;
    let at = value;
    let digits = 0;
    let scale = 1;
    for (; isDigit(byteAt(at)); at++) digits = digits * 10 + byteAt(at) - Ascii.Zero;
    if (byteAt(at) === Ascii.Dot) {
      for (at++; isDigit(byteAt(at)); at++, scale *= 10) digits = digits * 10 + byteAt(at) - Ascii.Zero;
    }
    if (<u32>(at - value - 1) >= SHORT_DIGITS || (byteAt(at) | Ascii.CaseBit) === Ascii.LowerE) return position;
    store<f64>(numbers + position * 8, <f64>digits / <f64>scale);
  }
  return count;
}

function areEightDigits(start: i32): bool {
  const offsets = load<u64>(start) ^ ZEROS;
  return (((offsets + 0x0606060606060606) | offsets) & 0xf0f0f0f0f0f0f0f0) === 0;
}

/** The values of one column are much alike, so branches cost less here than doing without them. */
export function decode(value: i32): f64 {
  let first = value;
  if (byteAt(first) === Ascii.Quote) first++;
  const sign = first;
  if (byteAt(first) === Ascii.Minus) first++;
  let at = first;
  let digits: u64 = 0;
  for (; inline.always(areEightDigits(at)); at += 8) digits = digits * 100000000 + inline.always(joinDigits(at));
  for (; isDigit(byteAt(at)); at++) digits = digits * 10 + byteAt(at) - Ascii.Zero;
  if (at === first) return NaN;
  let places = 0;
  if (byteAt(at) === Ascii.Dot) {
    const fraction = ++at;
    for (; isDigit(byteAt(at)); at++) digits = digits * 10 + byteAt(at) - Ascii.Zero;
    places = at - fraction;
  }
  if (sign === value ? (byteAt(at) | Ascii.CaseBit) === Ascii.LowerE : byteAt(at) !== Ascii.Quote) return NaN;
  let magnitude: f64;
  // Dividing one exact double by another rounds correctly.
  if (at - first <= EXACT_DIGITS) magnitude = <f64>(<i64>digits) / powerOfTen(places);
  else if (at - first - i32(places > 0) <= MOST_DIGITS && digits < LONG_DIGITS)
    magnitude = nearestDouble(digits, places);
  else return NaN;
  return first === sign ? magnitude : -magnitude;
}

/** Joins eight digits into pairs, the pairs into fours, and those into one number. */
function joinDigits(start: i32): u64 {
  const ones = load<u64>(start) ^ ZEROS;
  const pairs = (ones * 10 + (ones >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/**
 * The double nearest to `digits` / 10^`places`. It corrects an estimate that may be a step or two off. The estimate's
 * error is small, so it comes out exact although both of its terms overflow.
 */
function nearestDouble(digits: u64, places: i32): f64 {
  const estimate = <f64>digits / powerOfTen(places);
  if (digits < 2 * HIDDEN_BIT) return estimate;
  if (places === 0) return NaN;
  const bits = reinterpret<u64>(estimate);
  const mantissa = (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
  const shift = EXPONENT_BIAS - <i32>(bits >> MANTISSA_BITS) - places;
  if (shift < 0) return NaN;

  const step = powerOfFive(places);
  let error = <i64>((digits << shift) - mantissa * step);
  let nearest = mantissa;
  for (; 2 * error > step; error -= step) nearest++;
  for (; 2 * error < -step; error += step) nearest--;
  // At a power of two the steps change their size.
  return nearest > HIDDEN_BIT && nearest < 2 * HIDDEN_BIT ? reinterpret<f64>(bits + nearest - mantissa) : NaN;
}

/** The reverse of `joinDigits`. Each product divides all parts at once, by 100 and then by 10. */
function splitDigits(number: u32): u64 {
  const fours = <u64>(number / 10000) | ((<u64>(number % 10000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((pairs - tens * 10) << 8);
}

/** Writes the digits of a safe integer that is not negative, and may write over eight bytes more. Returns their end. */
function writeDigits(integer: f64, target: i32): i32 {
  if (integer >= EIGHT_DIGITS) {
    const high = floor(integer / EIGHT_DIGITS);
    const end = writeDigits(high, target);
    store<u64>(end, inline.always(splitDigits(<i32>(integer - high * EIGHT_DIGITS))) | ZEROS);
    return end + 8;
  }
  const digits = inline.always(splitDigits(<i32>integer));
  const zeros = min(<i32>ctz(digits) >> 3, 7);
  store<u64>(target, (digits | ZEROS) >> (8 * zeros));
  return target + 8 - zeros;
}

/** Writes a number as JavaScript does, in at most 25 bytes. Returns the end, or 0 for a rare one. */
export function writeNumber(number: f64, target: i32): i32 {
  const magnitude = abs(number);
  const millionths = isSafeInteger(number) ? 0 : millionthsOf(magnitude);
  store<u8>(target, Ascii.Minus);
  if (Number.isNaN(millionths)) return writeLongFraction(magnitude, target + i32(number < 0));
  const point = writeDigits(floor(magnitude), target + i32(number < 0));
  if (millionths === 0) return point;
  // The leading 1 keeps the fraction's zeros, and gives way to the point.
  let end = writeDigits(MILLION + millionths - floor(magnitude) * MILLION, point);
  store<u8>(point, Ascii.Dot);
  while (byteAt(end - 1) === Ascii.Zero) end--;
  return end;
}

function writeLongFraction(magnitude: f64, target: i32): i32 {
  // JavaScript gives a smaller number an exponent.
  if (magnitude < 1 / MILLION) return 0;
  const digits = digitsOf(magnitude);
  const places = Decimal.places;
  if (places === POWER_COUNT) return 0;
  const point = writeDigits(floor(magnitude), target);
  let rest = <u64>(digits - timesPowerOfTen(<i64>magnitude, places));
  for (let at = point + places; at > point; at--, rest /= 10) store<u8>(at, Ascii.Zero + <i32>(rest % 10));
  store<u8>(point, Ascii.Dot);
  return point + places + 1;
}

/** Writes the computed numbers that it can, and puts their addresses among the values. */
export function writeNumbers(values: i32, numbers: i32, count: i32, target: i32): void {
  let at = target;
  let last: f64 = NaN;
  let lastText = 0;
  for (let position = 0; position < count; position++) {
    if (itemOf(values, position) !== Computed.Number) continue;
    const number = load<f64>(numbers + position * 8);
    // What is computed from a time often stays the same for many records.
    if (number !== last) {
      const end = writeNumber(number, at);
      if (end === 0) continue;
      store<u8>(end, Ascii.Space);
      last = number;
      lastText = at;
      at = end + 1;
    }
    setItem(values, position, lastText);
  }
}

/** Spares most strings being decoded. The signs, the point and the digits lie together in ASCII. */
export function mayBeNumeric(quote: i32): bool {
  let at = quote + 1;
  while ((byteAt(at) >= Ascii.Plus && byteAt(at) <= Ascii.Nine) || (byteAt(at) | Ascii.CaseBit) === Ascii.LowerE) at++;
  return byteAt(at) === Ascii.Quote || byteAt(at) === Ascii.Backslash;
}
