// Decimal arithmetic on doubles, and the other loops over columns of numbers. NaN marks what is left to the program.

import { Left, Operation } from "../batch-layout";
import {
  Decimal,
  digitsOf,
  EXACT_LIMIT,
  isSafeInteger,
  MILLION,
  millionthsOf,
  POWER_COUNT,
  placesFor,
  powerOfTen,
  timesPowerOfTen,
  trimmed,
} from "./decimals";

/** Digits up to this fit 64 bits, with room for an estimate's error. */
const LARGEST_DIGITS: f64 = 1e18;
const EXACT_DIGITS = 15;
/** How far the rounding of two operands and of their quotient can move that, as a share of it. */
const LARGEST_ERROR: f64 = 5e-16;

/** The decimal answer if that has at most 15 digits, and otherwise the binary one. NaN for rare operands. */
export function add(left: f64, right: f64): f64 {
  if (isSafeInteger(left) && isSafeInteger(right)) return isSafeInteger(left + right) ? left + right + 0 : NaN;
  const millionths = inline.always(millionthsOf(left)) + inline.always(millionthsOf(right));
  // Such a sum is exact, also with 16 digits.
  return Number.isNaN(millionths) ? addLong(left, right) : millionths / MILLION;
}

function addLong(left: f64, right: f64): f64 {
  const inBinary = left + right;
  if (!(abs(inBinary) < EXACT_LIMIT)) return NaN;
  const first = digitsOf(left);
  const firstPlaces = Decimal.places;
  const second = digitsOf(right);
  const places = max(firstPlaces, Decimal.places);
  if (places === POWER_COUNT) return NaN;
  if (abs(inBinary) * powerOfTen(places) > LARGEST_DIGITS) return inBinary;
  const sum = timesPowerOfTen(first, places - firstPlaces) + timesPowerOfTen(second, places - Decimal.places);
  const digits = <f64>trimmed(sum, places);
  return abs(digits) < EXACT_LIMIT ? digits / powerOfTen(Decimal.places) : inBinary;
}

/** As `add`. */
export function multiply(left: f64, right: f64): f64 {
  const millionths = trunc(right) === right ? inline.always(millionthsOf(left)) * right : NaN;
  return abs(millionths) < EXACT_LIMIT ? millionths / MILLION : multiplyLong(left, right);
}

function multiplyLong(left: f64, right: f64): f64 {
  const inBinary = left * right;
  if (!(abs(inBinary) < EXACT_LIMIT)) return NaN;
  let first = digitsOf(left);
  let places = Decimal.places;
  let second = digitsOf(right);
  if (places === POWER_COUNT || Decimal.places === POWER_COUNT) return NaN;
  // The zeros at the end of the product do not count as digits.
  for (places += Decimal.places; places > 0; places--) {
    if ((first & second & 1) !== 0 || (first % 5 !== 0 && second % 5 !== 0)) break;
    if ((first & 1) === 0) first /= 2;
    else second /= 2;
    if (first % 5 === 0) first /= 5;
    else second /= 5;
  }
  const digits = <f64>first * <f64>second;
  if (abs(digits) >= EXACT_LIMIT) return inBinary;
  return places < POWER_COUNT ? digits / powerOfTen(places) : NaN;
}

/** As `add`. */
export function divide(left: f64, right: f64): f64 {
  const inBinary = left / right;
  if ((isSafeInteger(left) && isSafeInteger(right)) || inBinary === 0) return inBinary;
  // The only candidate is the binary answer, rounded to 15 digits.
  const places = placesFor(abs(inBinary), EXACT_DIGITS);
  if (places < 0 || places >= POWER_COUNT) return NaN;
  const digits = nearest(inBinary * powerOfTen(places));
  const candidate = digits / powerOfTen(places);
  if (candidate === inBinary || abs(candidate - inBinary) > abs(inBinary) * LARGEST_ERROR) return inBinary;

  const dividend = digitsOf(left);
  const dividendPlaces = Decimal.places;
  const divisor = digitsOf(right);
  const shift = places + Decimal.places - dividendPlaces;
  if (max(dividendPlaces, Decimal.places) === POWER_COUNT || shift < 0 || shift >= POWER_COUNT) return NaN;
  // The two sides differ by little, so they are equal if their last 64 bits are.
  return <i64>digits * divisor === timesPowerOfTen(dividend, shift) ? candidate : inBinary;
}

/** As `add`. */
export function remainder(left: f64, right: f64): f64 {
  // The processor divides integers, where the remainder of doubles takes a loop.
  if (isSafeInteger(left) && isSafeInteger(right)) return right === 0 ? NaN : <f64>(<i64>left % <i64>right);
  return (millionthsOf(left) % millionthsOf(right)) / MILLION;
}

function calculate(operation: Operation, left: f64, right: f64): f64 {
  if (operation === Operation.Multiply) return inline.always(multiply(left, right));
  if (operation === Operation.Divide) return inline.always(divide(left, right));
  if (operation === Operation.Remainder) return remainder(left, right);
  return inline.always(add(left, operation === Operation.Add ? right : -right));
}

/** The results take the place of the left operands. */
export function calculateAll(operation: Operation, lefts: i32, rights: i32, count: i32): void {
  for (let offset = 0; offset < count * 8; offset += 8) {
    store<f64>(
      lefts + offset,
      inline.always(calculate(operation, load<f64>(lefts + offset), load<f64>(rights + offset))),
    );
  }
}

/** Gives each result that is NaN the seconds from one time to another, which stays NaN unless both are times. */
export function subtractTimes(results: i32, ends: i32, endNanos: i32, starts: i32, startNanos: i32, count: i32): void {
  for (let offset = 0; offset < count * 8; offset += 8) {
    const seconds = load<f64>(ends + offset) - load<f64>(starts + offset);
    if (Number.isNaN(seconds) || !Number.isNaN(load<f64>(results + offset))) continue;
    store<f64>(results + offset, add(seconds, (load<f64>(endNanos + offset) - load<f64>(startNanos + offset)) / 1e9));
  }
}

/** Replaces each number by how many whole units it holds once the offset is added. */
export function floorAll(numbers: i32, count: i32, offset: f64, unit: f64): void {
  for (let at = numbers; at < numbers + count * 8; at += 8) store<f64>(at, floor((load<f64>(at) + offset) / unit));
}

/** Marks each finite number as computed, and any other as missing. Returns how many are missing. */
export function markNumbers(numbers: i32, count: i32, values: i32): i32 {
  let missing = 0;
  for (let position = 0; position < count; position += 4) {
    const early = f64x2.lt(f64x2.abs(v128.load(numbers + position * 8)), f64x2.splat(Infinity));
    const late = f64x2.lt(f64x2.abs(v128.load(numbers + position * 8, 16)), f64x2.splat(Infinity));
    // A lane that is set is Computed.Number.
    const marks = inline.always(narrowed(early, late));
    v128.store(values + position * 4, marks);
    missing += inline.always(countUnset(marks, count - position));
  }
  return missing;
}

/** Gives each pair one of three results, by how its left compares with its right. Returns how many are left. */
export function compareAll(
  lefts: i32,
  rights: i32,
  count: i32,
  ifLess: i32,
  ifSame: i32,
  ifGreater: i32,
  results: i32,
): i32 {
  let left = 0;
  const zero = f64x2.splat(0);
  for (let position = 0; position < count; position += 4) {
    const early = f64x2.sub(v128.load(lefts + position * 8), v128.load(rights + position * 8));
    const late = f64x2.sub(v128.load(lefts + position * 8, 16), v128.load(rights + position * 8, 16));
    const isLess = inline.always(narrowed(f64x2.lt(early, zero), f64x2.lt(late, zero)));
    const isGreater = inline.always(narrowed(f64x2.gt(early, zero), f64x2.gt(late, zero)));
    const isKnown = inline.always(narrowed(f64x2.eq(early, early), f64x2.eq(late, late)));
    const unlessLess = v128.bitselect(i32x4.splat(ifGreater), i32x4.splat(ifSame), isGreater);
    const result = v128.bitselect(i32x4.splat(ifLess), unlessLess, isLess);
    v128.store(results + position * 4, v128.bitselect(result, i32x4.splat(Left.ToProgram), isKnown));
    left += inline.always(countUnset(isKnown, count - position));
  }
  return left;
}

/** The outcomes of two tests on two doubles each, as four words. */
function narrowed(early: v128, late: v128): v128 {
  return i32x4.shuffle(early, late, 0, 2, 4, 6);
}

/** Among the first `length` of four words. */
function countUnset(words: v128, length: i32): i32 {
  return popcnt(~i32x4.bitmask(words) & ((1 << min(length, 4)) - 1));
}
