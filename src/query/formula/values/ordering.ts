// The order of two values: in formulas, between two fields, and against a quoted bound.

import type { Located } from "../../../json/batch";
import { compareCodePoints } from "../../../json/tree";
import { Kind } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { OrderAdvice, type OrderUse } from "../../findings/order-advice";
import { comparableText, type Fold } from "../../scalars/text-matcher";
import { hasVersionMark, isDateWithYearLast, mayBeMarkedVersion, versionKey } from "../../scalars/versions";
import type { Scope } from "../../scope";
import { compareInstants } from "../../time/instant";
import type { Zone } from "../../time/zone";
import { compareAsNumbers, compareTimes } from "./comparing";
import { type Datum, Kept, kindOfDatum, numberIn, Raw, writtenTimeIn } from "./datum";
import { textOf, valueOfDatum } from "./writing";

export const ORDERINGS = {
  ">": (order: number) => order > 0,
  ">=": (order: number) => order >= 0,
  "<": (order: number) => order < 0,
  "<=": (order: number) => order <= 0,
};

const scratch = new Builder();

/** Each method gives a negative number, zero or a positive one, and NaN if the two cannot be compared. */
export class ScalarOrder {
  private readonly zone: Zone;
  private readonly fold: Fold;
  private readonly advice: OrderAdvice;

  constructor(scope: Scope, use: OrderUse) {
    this.zone = scope.zone;
    this.fold = comparableText(scope.ignoreCase);
    this.advice = new OrderAdvice(scope, use);
  }

  compare(left: Datum, right: Datum, at: Located): number {
    const order = compareVersions(left, right);
    return Number.isNaN(order) ? this.comparePlainly(left, right, at) : order;
  }

  /** As numbers, times or text. Without a place it gives no advice. */
  comparePlainly(left: Datum, right: Datum, at?: Located): number {
    const { zone } = this;
    let order = compareAsNumbers(left, numberIn(left), right, numberIn(right));
    if (Number.isNaN(order)) order = compareTimes(left, right, zone);
    if (!Number.isNaN(order) || !isPlainText(left, zone) || !isPlainText(right, zone)) return order;
    return this.compareStrings(left, right, at);
  }

  /** A quoted string in a formula is text, unless it is a version or, with `isInstant`, has a time of day. */
  compareWithQuoted(left: Datum, right: Datum, isInstant: boolean, at: Located): number {
    const [one, other] = isInstant ? [writtenTimeIn(left, this.zone), writtenTimeIn(right, this.zone)] : [];
    const order = one && other ? compareInstants(one, other) : compareVersions(left, right);
    return Number.isNaN(order) ? this.compareStrings(left, right, at) : order;
  }

  /** By code point. */
  compareStrings(left: Datum, right: Datum, at?: Located): number {
    const { advice, fold } = this;
    if (kindOfDatum(left) !== Kind.String || kindOfDatum(right) !== Kind.String) return NaN;
    if (at && advice.wantsStrings) for (const side of [left, right]) advice.see(valueOfDatum(side, scratch), at);
    return compareCodePoints(fold(textOf(left)), fold(textOf(right)));
  }
}

/** A string that is neither a number nor a time. */
export function isPlainText(datum: Datum, zone: Zone): boolean {
  return kindOfDatum(datum) === Kind.String && Number.isNaN(numberIn(datum)) && !writtenTimeIn(datum, zone);
}

/** A number counts as it was written, so that 1.10 comes after 1.9. */
export function versionIn(datum: Datum): { key: string; isMarked: boolean } | undefined {
  const kind = kindOfDatum(datum);
  const text = kind === Kind.String || kind === Kind.Number ? textOf(datum) : "";
  const key = isDateWithYearLast(text) ? undefined : versionKey(text);
  return key === undefined ? undefined : { key, isMarked: hasVersionMark(text) };
}

/** NaN unless one is marked as a version, and the other reads as one. */
function compareVersions(left: Datum, right: Datum): number {
  if (!mayBeMarked(left) && !mayBeMarked(right)) return NaN;
  const [one, other] = [versionIn(left), versionIn(right)];
  return one && other && (one.isMarked || other.isMarked) ? compareCodePoints(one.key, other.key) : NaN;
}

function mayBeMarked(datum: Datum): boolean {
  if (datum instanceof Raw) return mayBeMarkedVersion(datum.value);
  return typeof datum === "string" || datum instanceof Kept;
}
