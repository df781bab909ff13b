// Comparisons with another field of the record: `start<%{end}`.

import { compareCodePoints } from "../../json/tree";
import { isContainer, isNil, Kind, kindOf, stringOf, type Value } from "../../json/value";
import type { Misfits } from "../findings/finding";
import { areIdentical } from "../keys/identity";
import type { Path } from "../paths/path";
import { compareNumbers, numericOf } from "../scalars/numbers";
import { comparableText } from "../scalars/text-matcher";
import { compareInstants } from "../time/instant";
import { timeOf, writtenTimeOf } from "../time/reading";
import type { ValueTest } from "./condition";
import { orAnElement } from "./elements";
import { literalEquals } from "./equality";

/** Two epoch numbers are just numbers, so one of the two must be a written time. */
function compareTimes(left: Value, right: Value): number {
  if (!writtenTimeOf(left) && !writtenTimeOf(right)) return NaN;
  const [leftTime, rightTime] = [timeOf(left), timeOf(right)];
  return leftTime && rightTime ? compareInstants(leftTime, rightTime) : NaN;
}

function compareText(left: Value, right: Value, ignoreCase: boolean): number {
  if (kindOf(left) !== Kind.String || kindOf(right) !== Kind.String) return NaN;
  const fold = comparableText(ignoreCase);
  return compareCodePoints(fold(stringOf(left)), fold(stringOf(right)));
}

/** Holds if `holds` does for some pair of scalars from the two sides. */
function pairwise(other: Path, holds: (left: Value) => ValueTest): ValueTest {
  return orAnElement((left, record) => {
    const test = orAnElement(holds(left));
    return other.all(record).some((right) => test(right, record));
  });
}

export function fieldOrdering(
  other: Path,
  accepts: (order: number) => boolean,
  ignoreCase: boolean,
  incomparable: Misfits,
): ValueTest {
  return pairwise(other, (left) => (right, record) => {
    if (isNil(left) || isNil(right)) return false;
    let order = compareNumbers(numericOf(left), numericOf(right));
    if (Number.isNaN(order)) order = compareTimes(left, right);
    const isText = (value: Value) => Number.isNaN(numericOf(value)) && !writtenTimeOf(value);
    if (Number.isNaN(order) && isText(left) && isText(right)) order = compareText(left, right, ignoreCase);
    if (Number.isNaN(order)) incomparable.add(record, isText(left) ? left : right);
    return accepts(order);
  });
}

export function fieldEquals(other: Path, ignoreCase: boolean): ValueTest {
  const anyPairEquals = pairwise(other, (left) => (right, record) => {
    if (isNil(left) || isNil(right)) return isNil(left) && isNil(right);
    if (compareTimes(left, right) === 0) return true;
    const [isLeftText, isRightText] = [kindOf(left) === Kind.String, kindOf(right) === Kind.String];
    if (isLeftText && isRightText) return compareText(left, right, ignoreCase) === 0;
    if (!isLeftText && !isRightText) return areIdentical(left, right);
    return literalEquals(stringOf(isLeftText ? left : right), ignoreCase)(isLeftText ? right : left, record);
  });
  return (value, record) => {
    const right = other.get(record);
    const areCollections = other.isSingle && isContainer(value) && kindOf(value) === kindOf(right);
    return areCollections ? areIdentical(value, right) : anyPairEquals(value, record);
  };
}
