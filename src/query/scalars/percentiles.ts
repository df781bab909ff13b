import type { Numeric } from "../../json/value";
import { addDecimals, integerOf, numericFrom, scaleDecimal, toDecimal } from "./decimal";

/** So close to an integer, a result may have missed it only by rounding. */
const NEARLY_WHOLE = 1e-9;
/** Enough for a percentile such as 99.9999. */
const WEIGHT_DIGITS = 6;

/**
 * The percentile of `count` numbers, interpolated linearly. `at` gives the number of a rank, and is asked for ranks in
 * rising order.
 */
export function percentile(percent: number, count: number, at: (rank: number) => Numeric): Numeric {
  const position = ((count - 1) * percent) / 100;
  const rank = Math.floor(position);
  const below = at(rank);
  if (position === rank) return below;
  const above = at(rank + 1);
  if (above === below || below === -Infinity) return below;
  if (above === Infinity) return above;

  const estimate = Number(below) + (Number(above) - Number(below)) * (position - rank);
  if (Math.abs(estimate - Math.round(estimate)) > NEARLY_WHOLE * (Math.abs(Number(below)) + Math.abs(Number(above))))
    return estimate;
  const weight = Math.round((position - rank) * 10 ** WEIGHT_DIGITS);
  const { digits, exponent } = addDecimals(
    scaleDecimal(toDecimal(below), 10 ** WEIGHT_DIGITS - weight),
    scaleDecimal(toDecimal(above), weight),
  );
  const exact = { digits, exponent: exponent - WEIGHT_DIGITS };
  const isRough = Math.abs(estimate) > Number.MAX_SAFE_INTEGER;
  return isRough || integerOf(exact) !== undefined ? numericFrom(exact) : estimate;
}

/** Gives numbers by rank without sorting them all. Each rank must be at least the one before the last. */
export function ranksIn(numbers: Float64Array): (rank: number) => number {
  const end = numbers.length;
  let settled = -1;
  return (wanted) => {
    if (wanted === settled + 1) moveLeastToFront(numbers, wanted, end);
    else if (wanted > settled) select(numbers, settled + 1, end, wanted);
    settled = Math.max(settled, wanted);
    return numbers[wanted];
  };
}

function moveLeastToFront(numbers: Float64Array, start: number, end: number): void {
  let least = start;
  for (let index = start + 1; index < end; index++) if (numbers[index] < numbers[least]) least = index;
  swap(numbers, start, least);
}

/** Quickselect: puts the number that belongs at `wanted` there, with none larger before it and none smaller after it. */
function select(numbers: Float64Array, start: number, end: number, wanted: number): void {
  for (let low = start, high = end; wanted >= low; ) {
    const pivot = numbers[low + Math.floor(Math.random() * (high - low))];
    const middle = partition(numbers, low, high, pivot, false);
    if (wanted < middle) high = middle;
    // A pivot that is the least gains nothing, unless its equals are set apart.
    else low = middle > low ? middle : partition(numbers, low, high, pivot, true);
  }
}

/** Moves the numbers below the pivot to the front, and returns their end. It has no branch that depends on them. */
function partition(numbers: Float64Array, start: number, end: number, pivot: number, withEquals: boolean): number {
  let middle = start;
  for (let index = start; index < end; index++) {
    const number = numbers[index];
    numbers[index] = numbers[middle];
    numbers[middle] = number;
    middle += Number(withEquals ? number <= pivot : number < pivot);
  }
  return middle;
}

function swap(numbers: Float64Array, left: number, right: number): void {
  const kept = numbers[left];
  numbers[left] = numbers[right];
  numbers[right] = kept;
}
