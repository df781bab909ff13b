// Equality and order between two values, in formulas and between two fields.

import { compareCodePoints } from "../../../json/tree";
import { Kind, parseNumeric } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { areIdentical } from "../../keys/identity";
import { compareNumbers, sameNumber } from "../../scalars/numbers";
import type { Fold } from "../../scalars/text-matcher";
import { compareInstants } from "../../time/instant";
import type { Zone } from "../../time/zone";
import { type Datum, elementsOf, isNothing, kindOfDatum, numberIn, timeIn, writtenTimeIn } from "./datum";
import { textOf, valueOfDatum } from "./writing";

export const JSON_NUMBER = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|NaN|-?Infinity)$/;

const scratch = new Builder();
const otherScratch = new Builder();

/** A comparison with an array holds if it holds for an element. */
export function holdsForAny(datum: Datum, test: (scalar: Datum) => boolean): boolean {
  const elements = elementsOf(datum);
  return elements ? elements.some((element) => holdsForAny(element, test)) : test(datum);
}

/** Two epoch numbers are just numbers, so one of the two must be a written time. */
function compareTimes(left: Datum, right: Datum, zone: Zone): number {
  const leftWritten = writtenTimeIn(left, zone);
  const rightWritten = writtenTimeIn(right, zone);
  if (!leftWritten && !rightWritten) return NaN;
  const leftTime = leftWritten ?? timeIn(left, zone);
  const rightTime = rightWritten ?? timeIn(right, zone);
  return leftTime && rightTime ? compareInstants(leftTime, rightTime) : NaN;
}

export function areEqual(left: Datum, right: Datum, zone: Zone, fold: Fold): boolean {
  const leftKind = kindOfDatum(left);
  const rightKind = kindOfDatum(right);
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

/** A string that is neither a number nor a time. */
export function isPlainText(datum: Datum, zone: Zone): boolean {
  return kindOfDatum(datum) === Kind.String && Number.isNaN(numberIn(datum)) && !writtenTimeIn(datum, zone);
}

/** Negative, zero or positive, and NaN if the two cannot be compared. */
export function compareScalars(left: Datum, right: Datum, zone: Zone, fold: Fold): number {
  let order = compareNumbers(numberIn(left), numberIn(right));
  if (Number.isNaN(order)) order = compareTimes(left, right, zone);
  if (!Number.isNaN(order) || !isPlainText(left, zone) || !isPlainText(right, zone)) return order;
  return compareStrings(left, right, fold);
}

/** By code point. NaN unless both are strings. */
export function compareStrings(left: Datum, right: Datum, fold: Fold): number {
  const areStrings = kindOfDatum(left) === Kind.String && kindOfDatum(right) === Kind.String;
  return areStrings ? compareCodePoints(fold(textOf(left)), fold(textOf(right))) : NaN;
}

export const ORDERINGS = {
  ">": (order: number) => order > 0,
  ">=": (order: number) => order >= 0,
  "<": (order: number) => order < 0,
  "<=": (order: number) => order <= 0,
};
