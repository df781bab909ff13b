// Decimal arithmetic on doubles, and the other loops over columns of numbers. NaN marks what is left to the program.

import { Ascii } from "../ascii";
import { Cell, CellForm, CellText, Computed, Left, Operation } from "../batch-layout";
import { Workspace } from "../layout";
import { hasOneSpelling } from "./canonical";
import { itemOf, setItem } from "./columns";
import { endOfBareValue } from "./navigate";
import { EXACT_LIMIT, isSafeInteger, MILLION, millionthsOf, POWER_COUNT, powerOfTen } from "./numbers";
import { byteAt, Scan } from "./state";

/** How many decimal places a number of at most 15 digits has. POWER_COUNT for any other. */
export function placesOf(number: f64): i32 {
  for (let places = 0; places < POWER_COUNT; places++) {
    const digits = digitsOf(abs(number), places);
    if (!(digits < EXACT_LIMIT)) break;
    if (digits / powerOfTen(places) === abs(number)) return places;
  }
  return POWER_COUNT;
}

/** The number with its decimal point moved to the right, rounded. */
function digitsOf(number: f64, places: i32): f64 {
  return floor(number * powerOfTen(places) + 0.5);
}

/** NaN unless doubles are enough to compute it. */
export function addShort(left: f64, right: f64): f64 {
  if (isSafeInteger(left) && isSafeInteger(right)) return isSafeInteger(left + right) ? left + right + 0 : NaN;
  const millionths = inline.always(millionthsOf(left)) + inline.always(millionthsOf(right));
  if (!Number.isNaN(millionths)) return millionths / MILLION;
  const places = max(placesOf(left), placesOf(right));
  if (places >= POWER_COUNT) return NaN;
  const first = digitsOf(left, places);
  const second = digitsOf(right, places);
  return abs(first) + abs(second) < EXACT_LIMIT ? (first + second) / powerOfTen(places) : NaN;
}

/** NaN unless doubles are enough to compute it. */
export function multiplyShort(left: f64, right: f64): f64 {
  const millionths = trunc(right) === right ? inline.always(millionthsOf(left)) * right : NaN;
  if (abs(millionths) < EXACT_LIMIT) return millionths / MILLION;
  const leftPlaces = placesOf(left);
  const rightPlaces = placesOf(right);
  if (leftPlaces + rightPlaces >= POWER_COUNT) return NaN;
  const digits = digitsOf(left, leftPlaces) * digitsOf(right, rightPlaces);
  return abs(digits) < EXACT_LIMIT ? digits / powerOfTen(leftPlaces + rightPlaces) : NaN;
}

function calculate(operation: Operation, left: f64, right: f64): f64 {
  if (operation === Operation.Multiply) return inline.always(multiplyShort(left, right));
  if (operation === Operation.Divide) return left / right;
  if (operation === Operation.Remainder) return left % right;
  return inline.always(addShort(left, operation === Operation.Add ? right : -right));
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

/** Marks each finite number as computed, and any other as missing. Returns how many are missing. */
export function markNumbers(numbers: i32, count: i32, values: i32): i32 {
  let missing = 0;
  for (let position = 0; position < count; position++) {
    const isNumber = abs(load<f64>(numbers + position * 8)) < Infinity;
    setItem(values, position, isNumber ? Computed.Number : 0);
    missing += i32(!isNumber);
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
  for (let position = 0; position < count; position++) {
    const difference = load<f64>(lefts + position * 8) - load<f64>(rights + position * 8);
    const result = i32(difference < 0) * ifLess + i32(difference === 0) * ifSame + i32(difference > 0) * ifGreater;
    setItem(results, position, result === 0 ? Left.ToProgram : result);
    left += i32(result === 0);
  }
  return left;
}

/** Loads the cell of each group, and then its text. Here the cache misses overlap, where an update would wait for each. */
export function touchCells(cells: i32, groups: i32, count: i32, texts: i32): void {
  let touched = 0;
  for (let position = 0; position < count; position++)
    touched |= load<i32>(cells + itemOf(groups, position) * Cell.Size);
  for (let position = 0; texts !== 0 && position < count; position++)
    touched |= load<i32>(texts + max(~load<i32>(cells + itemOf(groups, position) * Cell.Size, Cell.Text), 0));
  store<i32>(Scan.workspace, touched, Workspace.Touched);
}

/**
 * Keeps the greatest number in each group's cell, or with the direction -1 the least. It begins at `first`, and returns
 * the first position that it leaves to the program: one that has no number, or whose text would have to be kept.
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
  for (let position = first; position < count; position++) {
    const cell = cells + itemOf(groups, position) * Cell.Size;
    const value = itemOf(values, position);
    const number = load<f64>(numbers + position * 8);
    const text = load<i32>(cell, Cell.Text);
    if (value === 0) continue;
    const isHeld = i32(text !== CellText.Empty);
    if (i32(Number.isNaN(number)) | (isHeld & i32(load<i32>(cell, Cell.Tag) !== CellForm.Number))) return position;
    if (isHeld & i32((number - load<f64>(cell, Cell.Number)) * direction <= 0)) continue;
    if (!inline.always(isItsNumber(value)) || <u32>text > <u32>CellText.OfNumber) return position;
    store<f64>(cell, number, Cell.Number);
    store<i32>(cell, CellForm.Number, Cell.Tag);
    store<i32>(cell, CellText.OfNumber, Cell.Text);
  }
  return count;
}

/** Whether a value is spelt as JavaScript would write its number. */
function isItsNumber(value: i32): bool {
  if (value < 0) return true;
  return byteAt(value) !== Ascii.Quote && inline.always(hasOneSpelling(value, inline.always(endOfBareValue(value))));
}

/** Gives each group the number in its cell, or NaN if that is not all that it holds. */
export function readCells(cells: i32, groups: i32, count: i32, numbers: i32): void {
  for (let position = 0; position < count; position++) {
    const cell = cells + itemOf(groups, position) * Cell.Size;
    const isNumber = load<i32>(cell, Cell.Text) === CellText.OfNumber;
    store<f64>(numbers + position * 8, isNumber ? load<f64>(cell, Cell.Number) : NaN);
  }
}
