import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";
import { isEmptyContainer } from "../../json/children";
import { parseJson } from "../../json/literal";
import { isContainer, isNil, isTruthy, Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { writtenTimeOf } from "../time/reading";

const scratch = new Builder();

const ofKind = (kind: Kind) => (value: Value) => kindOf(value) === kind;
const isString = ofKind(Kind.String);

function isInteger(value: Value): boolean {
  const number = kindOf(value) === Kind.Number ? numberOf(value) : NaN;
  return typeof number === "bigint" || Number.isInteger(number);
}

function isEmpty(value: Value): boolean {
  return isContainer(value) ? isEmptyContainer(value) : isNil(value) || (isString(value) && !isTruthy(value));
}

const TYPE_TESTS = new Map<string, (value: Value) => boolean>([
  ["string", isString],
  ["number", ofKind(Kind.Number)],
  ["integer", isInteger],
  ["boolean", ofKind(Kind.Boolean)],
  ["null", ofKind(Kind.Null)],
  ["array", ofKind(Kind.Array)],
  ["object", ofKind(Kind.Object)],
  ["primitive", (value) => value !== MISSING && !isContainer(value)],
  ["missing", ofKind(Kind.Missing)],
  ["present", (value) => value !== MISSING],
  ["nil", isNil],
  ["empty", isEmpty],
  ["json", (value) => isString(value) && parseJson(stringOf(value), scratch) !== MISSING],
  ["time", (value) => writtenTimeOf(value) !== undefined],
]);

export function typeTest(type: string, condition: string): (value: Value) => boolean {
  const test = TYPE_TESTS.get(type);
  if (test) return test;
  const hint = `${suggestChoice(type, [...TYPE_TESTS.keys()])} (to compare with a value, use =)`;
  throw new UsageError(`the condition ${condition} names no type`, hint);
}
