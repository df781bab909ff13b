// How a value compares with those of another field. However many those are, each value takes constant time.

import { parseJson } from "../../json/literal";
import { compareCodePoints } from "../../json/tree";
import { isContainer, isNil, Kind, kindOf, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Misfits } from "../findings/finding";
import { appendIdentity, areIdentical } from "../keys/identity";
import { compareNumbers, numericOf } from "../scalars/numbers";
import { comparableText } from "../scalars/text-matcher";
import type { Scope } from "../scope";
import { compareInstants } from "../time/instant";
import { timeOf, writtenTimeOf } from "../time/reading";
import type { Zone } from "../time/zone";
import type { ValueTest } from "./condition";
import { flattened, orAnElement } from "./elements";
import { JSON_NUMBER, literalEquals } from "./equality";

/** Makes the test against the values that the other field has in one record. */
export type FieldTest = (others: Value[], isSinglePath: boolean) => ValueTest;

/** So few values are compared one by one sooner than they are summarised. */
const FEW_VALUES = 8;

function compareAsTimes(left: Value, right: Value, zone: Zone): number {
  const [leftTime, rightTime] = [timeOf(left, zone), timeOf(right, zone)];
  return leftTime && rightTime ? compareInstants(leftTime, rightTime) : NaN;
}

/** Two epoch numbers are just numbers, so one of the two must be a written time. */
function compareTimes(left: Value, right: Value, zone: Zone): number {
  return writtenTimeOf(left) || writtenTimeOf(right) ? compareAsTimes(left, right, zone) : NaN;
}

function compareText(left: Value, right: Value, ignoreCase: boolean): number {
  if (kindOf(left) !== Kind.String || kindOf(right) !== Kind.String) return NaN;
  const fold = comparableText(ignoreCase);
  return compareCodePoints(fold(stringOf(left)), fold(stringOf(right)));
}

function isText(value: Value): boolean {
  return Number.isNaN(numericOf(value)) && !writtenTimeOf(value);
}

export function fieldOrdering(
  accepts: (order: number) => boolean,
  { ignoreCase, zone }: Scope,
  incomparable: Misfits,
): FieldTest {
  const compare = (left: Value, right: Value) => {
    let order = compareNumbers(numericOf(left), numericOf(right));
    if (Number.isNaN(order)) order = compareTimes(left, right, zone);
    return Number.isNaN(order) && isText(left) && isText(right) ? compareText(left, right, ignoreCase) : order;
  };
  return (others) => {
    const all = flattened(others);
    const rights = all.length > FEW_VALUES ? extremes(all, compare) : all;
    return orAnElement((left, record) => {
      for (const right of rights) {
        if (isNil(left) || isNil(right)) continue;
        const order = compare(left, right);
        if (accepts(order)) return true;
        if (Number.isNaN(order)) incomparable.add(record, isText(left) ? left : right);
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

/** The least and the greatest of each sort. If an ordering holds for any value, it holds for one of these. */
function extremes(values: readonly Value[], compare: (left: Value, right: Value) => number): Value[] {
  const ends = new Map<string, [least: Value, greatest: Value]>();
  for (const value of values.filter((each) => !isNil(each))) {
    const sort = sortOf(value);
    const [least, greatest] = ends.get(sort) ?? [value, value];
    ends.set(sort, [compare(value, least) < 0 ? value : least, compare(value, greatest) > 0 ? value : greatest]);
  }
  return [...new Set([...ends.values()].flat())];
}

export function fieldEquals({ ignoreCase, zone }: Scope): FieldTest {
  const keys = new EqualityKeys(ignoreCase, zone);
  const oneByOne =
    (rights: Value[]): ValueTest =>
    (left, record) =>
      rights.some((right) => {
        if (isNil(left) || isNil(right)) return isNil(left) && isNil(right);
        if (compareTimes(left, right, zone) === 0) return true;
        const [isLeftText, isRightText] = [kindOf(left) === Kind.String, kindOf(right) === Kind.String];
        if (isLeftText && isRightText) return compareText(left, right, ignoreCase) === 0;
        if (!isLeftText && !isRightText) return areIdentical(left, right);
        return literalEquals(stringOf(isLeftText ? left : right), ignoreCase)(isLeftText ? right : left, record);
      });
  return (others, isSinglePath) => {
    const rights = flattened(others);
    const hasEqual = orAnElement(rights.length > FEW_VALUES ? keys.lookUpAmong(rights) : oneByOne(rights));
    return (value, record) => {
      const areCollections = isSinglePath && isContainer(value) && kindOf(value) === kindOf(others[0]);
      return areCollections ? areIdentical(value, others[0]) : hasEqual(value, record);
    };
  };
}

/** Equality as a look-up: two values are equal if one seeks a key that the other offers. */
class EqualityKeys {
  private readonly identity = new Builder();
  private readonly parsed = new Builder();

  constructor(
    private readonly ignoreCase: boolean,
    private readonly zone: Zone,
  ) {}

  lookUpAmong(values: readonly Value[]): ValueTest {
    const offered = new Set(values.flatMap((value) => this.keysOf(value, true)));
    return (value) => this.keysOf(value, false).some((key) => offered.has(key));
  }

  private keysOf(value: Value, isOffer: boolean): string[] {
    if (isNil(value)) return ["nil"];
    // A value is offered under its own form, and sought under the form that equals it: "1" meets 1, but not "1.0".
    const side = (own: string, other: string) => (isOffer ? own : other);
    const keys: string[] = [];
    const time = timeOf(value, this.zone);
    if (time) {
      const instant = `${time.seconds}:${time.nanos}`;
      if (!writtenTimeOf(value)) keys.push(side("epoch ", "written ") + instant);
      else keys.push(`written ${instant}`, side("written ", "epoch ") + instant);
    }
    if (kindOf(value) !== Kind.String) {
      const identity = this.identityOf(value);
      return [...keys, `bare ${identity}`, side("bare ", "quoted ") + identity];
    }
    const text = stringOf(value);
    const word = this.ignoreCase ? text.toLowerCase() : text;
    const bare = JSON_NUMBER.test(text) ? text : word === "true" || word === "false" ? word : undefined;
    if (bare !== undefined) keys.push(side("quoted ", "bare ") + this.identityOf(parseJson(bare, this.parsed)));
    return [...keys, `text ${comparableText(this.ignoreCase)(text)}`];
  }

  private identityOf(value: Value): string {
    return appendIdentity(this.identity.clear(), value).view().toString("latin1");
  }
}
