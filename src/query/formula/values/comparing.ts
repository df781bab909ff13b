// Equality and order, as a condition between two fields has them.

import { compareCodePoints } from "../../../json/tree";
import { Kind, type Numeric, parseNumeric } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { appendIdentity, areIdentical } from "../../keys/identity";
import { appendOrder } from "../../keys/order";
import { compareNumbers, sameNumber } from "../../scalars/numbers";
import type { Fold } from "../../scalars/text-matcher";
import { compareInstants, type Instant } from "../../time/instant";
import type { Zone } from "../../time/zone";
import { type Datum, elementsOf, isNothing, kindOfDatum, numberIn, timeIn, writtenTimeIn } from "./datum";
import { textOf, valueOfDatum } from "./writing";

const JSON_NUMBER = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|NaN|-?Infinity)$/;

const scratch = new Builder();
const otherScratch = new Builder();

/** A comparison with an array holds if it holds for an element. */
export function holdsForAny(datum: Datum, test: (scalar: Datum) => boolean): boolean {
  const elements = elementsOf(datum);
  return elements ? elements.some((element) => holdsForAny(element, test)) : test(datum);
}

/** Two epoch numbers are just numbers, so one of the two must be a written time. */
function compareTimes(left: Datum, right: Datum, zone: Zone): number {
  const [leftWritten, rightWritten] = [writtenTimeIn(left, zone), writtenTimeIn(right, zone)];
  if (!leftWritten && !rightWritten) return NaN;
  const [leftTime, rightTime] = [leftWritten ?? timeIn(left, zone), rightWritten ?? timeIn(right, zone)];
  return leftTime && rightTime ? compareInstants(leftTime, rightTime) : NaN;
}

export function areEqual(left: Datum, right: Datum, zone: Zone, fold: Fold): boolean {
  const [leftKind, rightKind] = [kindOfDatum(left), kindOfDatum(right)];
  if (leftKind === rightKind && leftKind >= Kind.Array) return areSame(left, right);
  if (leftKind === Kind.Array) return holdsForAny(left, (element) => areEqual(element, right, zone, fold));
  if (rightKind === Kind.Array) return areEqual(right, left, zone, fold);
  if (isNothing(left) || isNothing(right)) return isNothing(left) && isNothing(right);
  if (leftKind !== Kind.String) {
    if (rightKind === Kind.String) return areEqual(right, left, zone, fold);
    return leftKind === Kind.Number && rightKind === Kind.Number
      ? sameNumber(numberIn(left), numberIn(right))
      : left === right;
  }
  if (compareTimes(left, right, zone) === 0) return true;
  const text = textOf(left);
  if (rightKind === Kind.Number) return JSON_NUMBER.test(text) && sameNumber(parseNumeric(text), numberIn(right));
  return rightKind !== Kind.Object && fold(text) === fold(textOf(right));
}

/** Deeply, and with strict types. */
export function areSame(left: Datum, right: Datum): boolean {
  return areIdentical(valueOfDatum(left, scratch), valueOfDatum(right, otherScratch));
}

/** Is the same for two data exactly when `areSame` holds. */
export function identityOf(datum: Datum): string | number {
  const number = kindOfDatum(datum) === Kind.Number ? numberIn(datum) : NaN;
  if (typeof number === "number" && Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number + 0;
  const value = valueOfDatum(datum, scratch);
  const plainEnd = kernel.endOfPlain(value);
  if (plainEnd !== 0) return bytes.toString("latin1", value, plainEnd);
  const { start, end } = appendIdentity(otherScratch.clear(), value);
  return bytes.toString("latin1", start, end);
}

/** A string that is neither a number nor a time. */
export function isPlainText(datum: Datum, zone: Zone): boolean {
  return kindOfDatum(datum) === Kind.String && Number.isNaN(numberIn(datum)) && !writtenTimeIn(datum, zone);
}

/** Negative, zero or positive, and NaN if the two cannot be compared. */
export function compareScalars(left: Datum, right: Datum, zone: Zone, fold: Fold): number {
  let order = compareNumbers(numberIn(left), numberIn(right));
  if (Number.isNaN(order)) order = compareTimes(left, right, zone);
  if (!Number.isNaN(order) || !isPlainText(left, zone) || !isPlainText(right, zone)) return order;
  return compareCodePoints(fold(textOf(left)), fold(textOf(right)));
}

/** A datum's place in the order of sortBy: a number, then a time, then the bytes of any other sort key. */
export type Rank = Numeric | Instant | string;

export function rankOf(datum: Datum, zone: Zone, readsNumericStrings: boolean): Rank {
  const number = readsNumericStrings || kindOfDatum(datum) === Kind.Number ? numberIn(datum) : NaN;
  if (!Number.isNaN(number)) return number;
  const time = writtenTimeIn(datum, zone);
  if (time) return time;
  const value = valueOfDatum(datum, scratch);
  const { start, end } = appendOrder(otherScratch.clear(), value);
  return bytes.toString("latin1", start, end);
}

export function compareRanks(left: Rank, right: Rank): number {
  if (typeof left === "string") return typeof right !== "string" || left > right ? 1 : -Number(left < right);
  if (typeof right === "string") return -1;
  if (typeof left === "object") return typeof right === "object" ? compareInstants(left, right) : 1;
  return typeof right === "object" ? -1 : compareNumbers(left, right);
}
