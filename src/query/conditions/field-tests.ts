// How a value compares with those of another field. However many those are, each value takes constant time.

import { valuesOf } from "../../json/children";
import { compactJsonOf, rawTextOf, textIn } from "../../json/text";
import { compareCodePoints } from "../../json/tree";
import { isContainer, isNil, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Occurrences } from "../findings/finding";
import { areEqual, JSON_NUMBER } from "../formula/values/comparing";
import { rawDatum } from "../formula/values/datum";
import { ORDERINGS, ScalarOrder, versionIn } from "../formula/values/ordering";
import { appendIdentity } from "../keys/identity";
import { decimalOf } from "../scalars/long-numbers";
import { numericOf } from "../scalars/numbers";
import { comparableText, type Fold } from "../scalars/text-matcher";
import { versionKeyOf } from "../scalars/versions";
import type { Scope } from "../scope";
import type { ConditionSyntax, OrderOperator } from "../syntax/tree";
import { timeOf, writtenTimeOf } from "../time/reading";
import type { Zone } from "../time/zone";
import { incomparableValues } from "./bounds";
import { orAnElement, type ValueTest } from "./value-test";

/** Makes the test against the values that the other field has in one record. */
type FieldTest = (others: Value[], isSinglePath: boolean) => ValueTest;

/** So few values are compared one by one sooner than they are summarised. */
const FEW_VALUES = 8;

export function fieldTest(operator: OrderOperator | "=" | "!=", typed: ConditionSyntax, scope: Scope): FieldTest {
  if (operator !== "=" && operator !== "!=") {
    return fieldOrdering(
      ORDERINGS[operator],
      new ScalarOrder(scope, { label: typed.path }),
      incomparableValues(scope, typed.text),
    );
  }
  const equals = fieldEquals(scope);
  return (others, isSinglePath) => {
    const test = equals(others, isSinglePath);
    return (value, at) => test(value, at) === (operator === "=");
  };
}

/** The values, with each array replaced by its elements, at any depth. */
function flattened(values: Value[]): Value[] {
  const isArray = (value: Value) => kindOf(value) === Kind.Array;
  if (!values.some(isArray)) return values;
  return values.flatMap((value) => (isArray(value) ? flattened(valuesOf(value)) : value));
}

function isText(value: Value): boolean {
  return Number.isNaN(numericOf(value)) && !writtenTimeOf(value);
}

function fieldOrdering(
  accepts: (order: number) => boolean,
  scalars: ScalarOrder,
  incomparable: Occurrences,
): FieldTest {
  return (others) => {
    const all = flattened(others);
    const rights = all.length > FEW_VALUES ? extremes(all, scalars) : all;
    return orAnElement((left, at) => {
      for (const right of rights) {
        if (isNil(left) || isNil(right)) continue;
        const order = scalars.compare(rawDatum(left), rawDatum(right), at);
        if (accepts(order)) return true;
        if (Number.isNaN(order)) incomparable.add(at, isText(left) ? left : right);
      }
      return false;
    });
  };
}

/** Values of one sort can be compared with each other, and with the same other values. */
function sortOf(value: Value): string {
  if (isText(value)) return kindOf(value) === Kind.String ? "text" : "incomparable";
  if (writtenTimeOf(value)) return "time";
  // The unit of an epoch number goes by its digits, so only those of one length are in the order of their times.
  return timeOf(value) ? `epoch of ${String(BigInt(Math.floor(Number(numericOf(value))))).length} digits` : "number";
}

/** The least and the greatest of each sort, in each of its orders. If an ordering holds for any value, it does for one. */
function extremes(values: readonly Value[], scalars: ScalarOrder): Value[] {
  const ends = new Map<string, [least: Value, greatest: Value]>();
  const offer = (sort: string, value: Value, compare: (left: Value, right: Value) => number) => {
    const [least, greatest] = ends.get(sort) ?? [value, value];
    ends.set(sort, [compare(value, least) < 0 ? value : least, compare(value, greatest) > 0 ? value : greatest]);
  };
  const plainly = (left: Value, right: Value) => scalars.comparePlainly(rawDatum(left), rawDatum(right));
  const asVersions = (left: Value, right: Value) =>
    compareCodePoints(versionKeyOf(left) ?? "", versionKeyOf(right) ?? "");
  for (const value of values.filter((each) => !isNil(each))) {
    const version = versionIn(rawDatum(value));
    const sort = `${sortOf(value)} ${version?.isMarked}`;
    offer(sort, value, plainly);
    if (version) offer(`${sort} as a version`, value, asVersions);
  }
  return [...new Set([...ends.values()].flat())];
}

function fieldEquals({ ignoreCase, zone }: Scope): FieldTest {
  const fold = comparableText(ignoreCase);
  const equal = (left: Value, right: Value) => areEqual(rawDatum(left), rawDatum(right), zone, fold);
  return (others, isSinglePath) => {
    const rights = flattened(others);
    const candidatesFor = rights.length > FEW_VALUES ? indexed(rights, zone, fold) : () => rights;
    const hasEqual = orAnElement((left) => candidatesFor(left).some((right) => equal(left, right)));
    return (value, at) => {
      const areCollections = isSinglePath && isContainer(value) && kindOf(value) === kindOf(others[0]);
      return areCollections ? equal(value, others[0]) : hasEqual(value, at);
    };
  };
}

/** Gives, for any value, the few among `values` that may equal it. */
function indexed(values: readonly Value[], zone: Zone, fold: Fold): (value: Value) => Value[] {
  const byTrait = new Map<string, Map<string, Value>>();
  for (const value of values) {
    const spelling = value === MISSING ? "" : compactJsonOf(value);
    for (const trait of traitsOf(value, zone, fold))
      byTrait.set(trait, (byTrait.get(trait) ?? new Map()).set(spelling, value));
  }
  return (value) => traitsOf(value, zone, fold).flatMap((trait) => [...(byTrait.get(trait)?.values() ?? [])]);
}

const identity = new Builder();

/** Two values that are equal share one of these: their time, their number or their text. */
function traitsOf(value: Value, zone: Zone, fold: Fold): string[] {
  if (isNil(value)) return ["nil"];
  if (isContainer(value)) return [textIn(appendIdentity(identity.clear(), value))];
  const [time, text] = [timeOf(value, zone), rawTextOf(value)];

  return [
    `text ${fold(text)}`,
    ...(time ? [`time ${time.seconds}:${time.nanos}`] : []),
    ...(JSON_NUMBER.test(text) ? [`number ${decimalOf(text)}`] : []),
  ];
}
