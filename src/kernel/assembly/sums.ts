// Exact decimal sums, one for each group.

import { Extent, Sum } from "../batch-layout";
import { itemOf } from "./columns";
import { Decimal, digitsOf, isSafeInteger, MILLION, millionthsOf, POWER_COUNT, timesPowerOfTen } from "./decimals";
import { stateOf } from "./groups";

const MILLIONTH_PLACES = 6;
const FINE_PLACES = 22;
const ONE: i64 = 1000000;
/** Parts stay below this, so that adding to one never overflows. */
const LARGEST_PART: i64 = 0x4000000000000000;
const LARGEST_EXACT: i64 = 0x1fffffffffffff;

/**
 * Adds each number that is not NaN to its group's sum. It begins at `first`, and returns the first position that it
 * leaves to the program: one with a rare number, or whose sum is full.
 */
export function addToSums(sums: i32, groups: i32, numbers: i32, first: i32, count: i32): i32 {
  for (let position = first; position < count; position++) {
    const sum = inline.always(stateOf(sums, itemOf(groups, position), Sum.Size));
    const number = load<f64>(numbers + position * 8);
    const millionths = inline.always(millionthsOf(number));
    if (Number.isNaN(millionths)) {
      if (Number.isNaN(number)) continue;
      if (!addLong(sum, number)) return position;
    } else {
      if (inline.always(isFull(sum + Sum.Millionths))) return position;
      inline.always(increase(sum + Sum.Millionths, <i64>millionths));
    }
    store<i32>(sum, load<i32>(sum, Sum.HasFraction) | i32(trunc(number) !== number), Sum.HasFraction);
    store<i32>(sum, 1, Sum.HasNumber);
  }
  return count;
}

function addLong(sum: i32, number: f64): bool {
  if (isFull(sum + Sum.Wholes) || isFull(sum + Sum.Millionths) || isFull(sum + Sum.Fine)) return false;
  if (!isSafeInteger(number)) {
    const digits = digitsOf(number);
    if (Decimal.places === POWER_COUNT) return false;
    const places = max(Decimal.places, MILLIONTH_PLACES);
    const fraction = timesPowerOfTen(digits - timesPowerOfTen(<i64>number, Decimal.places), places - Decimal.places);
    const millionth = timesPowerOfTen(1, places - MILLIONTH_PLACES);
    increase(sum + Sum.Millionths, fraction / millionth);
    increase(sum + Sum.Fine, timesPowerOfTen(fraction % millionth, FINE_PLACES - places));
  }
  increase(sum + Sum.Wholes, <i64>number);
  return true;
}

/** Adds one sum to another, unless either is full. */
export function combineSums(target: i32, source: i32): bool {
  for (let part = Sum.Wholes; part <= Sum.Fine; part += 8) {
    if (isFull(target + part) || isFull(source + part)) return false;
  }
  for (let part = Sum.Wholes; part <= Sum.Fine; part += 8) increase(target + part, load<i64>(source + part));
  store<i32>(target, load<i32>(target, Sum.HasFraction) | load<i32>(source, Sum.HasFraction), Sum.HasFraction);
  store<i32>(target, load<i32>(target, Sum.HasNumber) | load<i32>(source, Sum.HasNumber), Sum.HasNumber);
  return true;
}

/** Adds each sum of a list to that of its group. It begins at `first`, and returns the first position where one is full. */
export function combineAllSums(sums: i32, groups: i32, sources: i32, first: i32, count: i32): i32 {
  for (let position = first; position < count; position++) {
    const target = inline.always(stateOf(sums, itemOf(groups, position), Sum.Size));
    if (!inline.always(combineSums(target, sources + position * Sum.Size))) return position;
  }
  return count;
}

function isFull(part: i32): bool {
  return <u64>(load<i64>(part) + LARGEST_PART) >> 63 !== 0;
}

function increase(part: i32, amount: i64): void {
  store<i64>(part, load<i64>(part) + amount);
}

/** A sum as a double, if that is a safe integer or a whole count of millionths of at most 15 digits. Otherwise NaN. */
export function totalOf(sum: i32): f64 {
  const millionths = load<i64>(sum, Sum.Millionths);
  const wholes = load<i64>(sum, Sum.Wholes) + millionths / ONE;
  if (load<i64>(sum, Sum.Fine) !== 0 || abs(wholes) > LARGEST_EXACT) return NaN;
  if (millionths % ONE === 0) return <f64>wholes;
  return abs(wholes) < 1000 * ONE ? <f64>(wholes * ONE + (millionths % ONE)) / MILLION : NaN;
}

/** Gives each group its `totalOf`. */
export function readSums(sums: i32, groups: i32, count: i32, numbers: i32): void {
  for (let position = 0; position < count; position++) {
    store<f64>(numbers + position * 8, totalOf(inline.always(stateOf(sums, itemOf(groups, position), Sum.Size))));
  }
}

/** Gives each group its mean, within its extent, or NaN if it had no number. Returns false if a sum has no `totalOf`. */
export function readMeans(sums: i32, extents: i32, groups: i32, count: i32, numbers: i32): bool {
  for (let position = 0; position < count; position++) {
    const extent = inline.always(stateOf(extents, itemOf(groups, position), Extent.Size));
    const total = totalOf(inline.always(stateOf(sums, itemOf(groups, position), Sum.Size)));
    if (Number.isNaN(total)) return false;
    let mean = total / load<f64>(extent, Extent.Count);
    if (mean < load<f64>(extent, Extent.Least)) mean = load<f64>(extent, Extent.Least);
    if (mean > load<f64>(extent, Extent.Greatest)) mean = load<f64>(extent, Extent.Greatest);
    store<f64>(numbers + position * 8, mean);
  }
  return true;
}
