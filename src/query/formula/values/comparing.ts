// Equality and order between two values, in formulas and between two fields.

import { Kind, type Numeric, parseNumeric } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { areIdentical } from "../../keys/identity";
import { compareNumbers, compareWritten, textIfLong } from "../../scalars/numbers";
import type { Fold } from "../../scalars/text-matcher";
import { compareInstants } from "../../time/instant";
import type { Zone } from "../../time/zone";
import { type Datum, elementsOf, isNothing, kindOfDatum, numberIn, Raw, timeIn, writtenTimeIn } from "./datum";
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
export function compareTimes(left: Datum, right: Datum, zone: Zone): number {
  const leftWritten = writtenTimeIn(left, zone);
  const rightWritten = writtenTimeIn(right, zone);
  if (!leftWritten && !rightWritten) return NaN;
  const leftTime = leftWritten ?? timeIn(left, zone);
  const rightTime = rightWritten ?? timeIn(right, zone);
  return leftTime && rightTime ? compareInstants(leftTime, rightTime) : NaN;
}

/** For numbers and numeric strings, with their values. */
export function compareAsNumbers(left: Datum, first: Numeric, right: Datum, second: Numeric): number {
  if (Number(first) !== Number(second)) return compareNumbers(first, second);
  return compareWritten(first, longTextIn(left, first), second, longTextIn(right, second));
}

function longTextIn(datum: Datum, number: Numeric): string | undefined {
  if (datum instanceof Raw) return textIfLong(datum.value, number);
  return typeof datum === "number" ? undefined : textOf(datum);
}

/** As lodash compares: NaN equals NaN. */
function isSameNumber(left: Datum, first: Numeric, right: Datum): boolean {
  const second = numberIn(right);
  return compareAsNumbers(left, first, right, second) === 0 || (Number.isNaN(first) && Number.isNaN(second));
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
      ? isSameNumber(left, numberIn(left), right)
      : left === right;
  }
  if (compareTimes(left, right, zone) === 0) return true;
  const text = textOf(left);
  if (rightKind === Kind.Number) return JSON_NUMBER.test(text) && isSameNumber(text, parseNumeric(text), right);
  return rightKind !== Kind.Object && fold(text) === fold(textOf(right));
}

/** Deeply, and with strict types. */
export function areSame(left: Datum, right: Datum): boolean {
  return areIdentical(valueOfDatum(left, scratch), valueOfDatum(right, otherScratch));
}
