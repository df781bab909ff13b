// `=` and `==` against what the user wrote. The field's type decides what equal means.

import { UsageError } from "../../base/failure";
import { jsonOrText } from "../../json/literal";
import { isTrue, Kind, kindOf, MISSING, numberOf, parseNumeric, stringOf } from "../../json/value";
import { sameNumber } from "../scalars/numbers";
import { comparableText, TextMatcher } from "../scalars/text-matcher";
import type { Scope } from "../scope";
import type { ConditionSyntax } from "../syntax/condition";
import { unquote } from "../syntax/quotes";
import { boundTest, incomparableValues, rangeBound, timeBound } from "./bounds";
import type { ValueTest } from "./condition";

export const JSON_NUMBER = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|NaN|-?Infinity)$/;

/** Up to this many texts are compared as bytes sooner than a string is decoded and looked up. */
export const SHORT_LIST = 16;

export function stringEquals(text: string, ignoreCase: boolean): ValueTest {
  const matcher = new TextMatcher(text, ignoreCase, comparableText(ignoreCase));
  return (value) => kindOf(value) === Kind.String && matcher.matches(value);
}

/** The test of `==`: one value, read as whatever type the field has. */
export function literalEquals(text: string, ignoreCase: boolean): ValueTest {
  const matcher = new TextMatcher(text, ignoreCase, comparableText(ignoreCase));
  const number = JSON_NUMBER.test(text) ? parseNumeric(text) : undefined;
  const word = ignoreCase ? text.toLowerCase() : text;
  return (value) => {
    switch (kindOf(value)) {
      case Kind.String:
        return matcher.matches(value);
      case Kind.Number:
        return number !== undefined && sameNumber(numberOf(value), number);
      case Kind.Boolean:
        return word === (isTrue(value) ? "true" : "false");
      case Kind.Null:
        return word === "null";
      default:
        return false;
    }
  };
}

/** The members of a list, and the whole text too. */
export function alternativesOf(operand: string): string[] {
  const members = operand.split(/,(?! )/);
  return members.length === 1 ? members : [...members.filter((member) => member !== ""), operand];
}

/** The texts that the operand of `=` spells out. */
export function textsOf(operand: string): string[] {
  const quoted = unquote(operand);
  return quoted === undefined ? alternativesOf(operand) : [quoted];
}

/** Whether the operand of `=` stands for those texts alone, and for no range, time or missing value. */
export function isPlainEquality(operand: string): boolean {
  const meansMore = (member: string) =>
    member === "null" || unquote(member) !== undefined || rangeBound(member) || timeBound(member);
  return unquote(operand) !== undefined || !alternativesOf(operand).some(meansMore);
}

export function anyOf(tests: readonly ValueTest[]): ValueTest {
  if (tests.length === 1) return tests[0];
  return (value, record) => {
    for (const test of tests) if (test(value, record)) return true;
    return false;
  };
}

/** As `literalEquals`, for one of several texts. */
export function literalAmong(texts: readonly string[], ignoreCase: boolean): ValueTest {
  const oneByOne = anyOf(texts.map((text) => literalEquals(text, ignoreCase)));
  if (texts.length <= SHORT_LIST) return oneByOne;
  const fold = comparableText(ignoreCase);
  const folded = new Set(texts.map(fold));
  return (value, record) =>
    kindOf(value) === Kind.String ? folded.has(fold(stringOf(value))) : oneByOne(value, record);
}

/** The test of `=` with an unquoted value: lists, ranges, times and null. */
export function looseEquals({ text, operand }: ConditionSyntax, scope: Scope): ValueTest {
  if (isPlainEquality(operand)) return literalAmong(alternativesOf(operand), scope.ignoreCase);
  const tests: ValueTest[] = [];
  // Ranges come last, so that a value which meets another member is not counted as incomparable.
  const ranges: ValueTest[] = [];
  for (const member of alternativesOf(operand)) {
    const quoted = unquote(member);
    const range = rangeBound(member, scope.zone);
    const time = timeBound(member, scope.zone);
    tests.push(quoted === undefined ? literalEquals(member, scope.ignoreCase) : stringEquals(quoted, scope.ignoreCase));
    if (member === "null") tests.push((value) => value === MISSING);
    if (time) tests.push((value) => time(value) === 0);
    if (!range) continue;
    const [low, high] = member.split("..");
    if (low !== "" && range(jsonOrText(low)) !== 0) {
      throw new UsageError(`the range in ${text} is empty`, `write the lower end first: ${high}..${low}`);
    }
    ranges.push(boundTest(range, (order) => order === 0, incomparableValues(scope, text)));
  }
  return anyOf([...tests, ...ranges]);
}
