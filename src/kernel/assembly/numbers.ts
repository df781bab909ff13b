// The loops over columns of numbers. Decoding declines the rare ones, such as those with an exponent, by giving NaN.
import { Ascii } from "../ascii";
import { Cell, CellForm, CellText } from "../group-layout";
import { hasOneSpelling } from "./canonical";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { isDigit } from "./tokens";

/** As many digits as 64 bits can hold. */
const MOST_DIGITS = 19;
const HIDDEN_BIT: u64 = 0x10000000000000;
const MANTISSA_BITS = 52;
/** What to take from the exponent of a double whose mantissa is read as an integer. */
const EXPONENT_BIAS = 1075;

/** For each address in `values`, writes the number or numeric string there to `numbers`. */
export function decodeNumbers(values: i32, count: i32, numbers: i32): void {
  for (let index = 0; index < count; index++) {
    const value = load<i32>(values + index * 4);
    store<f64>(numbers + index * 8, value > 0 ? inline.always(decode(value)) : NaN);
  }
}

function decode(value: i32): f64 {
  const isQuoted = byteAt(value) === Ascii.Quote;
  const isNegative = byteAt(value + i32(isQuoted)) === Ascii.Minus;
  const first = value + i32(isQuoted) + i32(isNegative);
  let at = first;
  let digits: u64 = 0;
  for (; inline.always(areEightDigits(at)); at += 8) digits = digits * 100000000 + inline.always(eightDigits(at));
  for (; isDigit(byteAt(at)); at++) digits = digits * 10 + byteAt(at) - Ascii.Zero;
  if (at === first) return NaN;

  let places = 0;
  let scale: f64 = 1;
  if (byteAt(at) === Ascii.Dot) {
    for (at++; isDigit(byteAt(at)); at++, places++, scale *= 10) digits = digits * 10 + byteAt(at) - Ascii.Zero;
  }
  const hasEnded = isQuoted ? byteAt(at) === Ascii.Quote : (byteAt(at) | Ascii.CaseBit) !== Ascii.LowerE;
  if (!hasEnded || at - first - i32(places > 0) > MOST_DIGITS) return NaN;

  // Dividing one exact double by another rounds correctly.
  let magnitude = <f64>digits / scale;
  if (digits >= 2 * HIDDEN_BIT) magnitude = places === 0 ? NaN : corrected(magnitude, digits, places);
  return isNegative ? -magnitude : magnitude;
}

function areEightDigits(at: i32): bool {
  const offsets = load<u64>(at) ^ 0x3030303030303030;
  return (((offsets + 0x0606060606060606) | offsets) & 0xf0f0f0f0f0f0f0f0) === 0;
}

/** Joins the digits into pairs, the pairs into fours, and those into one number. */
function eightDigits(at: i32): u64 {
  const ones = load<u64>(at) ^ 0x3030303030303030;
  const pairs = (ones * 10 + (ones >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/**
 * The double nearest to `digits` / 10^`places`, from an estimate that is a step or two off. The estimate's error is
 * small, so it comes out exact although both of its terms overflow.
 */
function corrected(estimate: f64, digits: u64, places: i32): f64 {
  const bits = reinterpret<u64>(estimate);
  const mantissa = (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
  const shift = EXPONENT_BIAS - <i32>(bits >> MANTISSA_BITS) - places;
  if (shift < 0) return NaN;

  let step: i64 = 1;
  for (let place = 0; place < places; place++) step *= 5;
  let error = <i64>((digits << shift) - mantissa * step);
  let nearest = mantissa;
  for (; 2 * error > step; error -= step) nearest++;
  for (; 2 * error < -step; error += step) nearest--;
  // At a power of two the steps change their size.
  return nearest > HIDDEN_BIT && nearest < 2 * HIDDEN_BIT ? reinterpret<f64>(bits + nearest - mantissa) : NaN;
}

/** Writes the digits of an integer that is not negative. Returns their end. */
export function writeDigits(integer: f64, target: i32): i32 {
  let end = target + 1;
  for (let power: f64 = 10; power <= integer; power *= 10) end++;
  let rest = <u64>integer;
  for (let at = end - 1; at >= target; at--, rest /= 10) store<u8>(at, Ascii.Zero + <i32>(rest % 10));
  return end;
}

/**
 * Keeps the greatest number in each group's cell, or with the direction -1 the least. It begins at `first`, and returns
 * the first position that it leaves to the program: one that has no number, or whose text would have to be kept. A value
 * below 0 was computed, and has no text.
 */
export function keepExtremes(
  cells: i32,
  groups: i32,
  values: i32,
  numbers: i32,
  first: i32,
  count: i32,
  direction: f64,
): i32 {
  for (let index = first; index < count; index++) {
    const cell = cells + load<i32>(groups + index * 4) * Cell.Size;
    const value = load<i32>(values + index * 4);
    const number = load<f64>(numbers + index * 8);
    const text = load<i32>(cell, Cell.Text);
    if (value === 0) continue;
    // biome-ignore lint/suspicious/noSelfCompare: the test for NaN
    if (number !== number || (text !== CellText.Empty && load<i32>(cell, Cell.Tag) !== CellForm.Number)) return index;
    if (text !== CellText.Empty && (number - load<f64>(cell, Cell.Number)) * direction <= 0) continue;
    const isItsNumber = value < 0 || (byteAt(value) !== Ascii.Quote && hasOneSpelling(value, endOf(value)));
    if (!isItsNumber || (text !== CellText.Empty && text !== CellText.OfNumber)) return index;
    store<f64>(cell, number, Cell.Number);
    store<i32>(cell, CellForm.Number, Cell.Tag);
    store<i32>(cell, CellText.OfNumber, Cell.Text);
  }
  return count;
}
