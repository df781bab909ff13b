// `=` and `==` against what the user wrote. The field's type decides what equal means.

import { isTrue, Kind, kindOf, MISSING, numberOf, stringOf } from "../../json/value";
import { JSON_NUMBER } from "../formula/values/comparing";
import { Candidates, SHORT_LIST } from "../scalars/candidates";
import { comparingTo } from "../scalars/numbers";
import { comparableText, TextMatcher } from "../scalars/text-matcher";
import type { Scope } from "../scope";
import { unquote } from "../syntax/quotes";
import type { Literal } from "../syntax/tree";
import { boundOf, boundTest, incomparableValues } from "./bounds";
import { anyOf, type ValueTest } from "./value-test";

export function stringEquals(text: string, ignoreCase: boolean): ValueTest {
  const matcher = new TextMatcher(text, ignoreCase, comparableText(ignoreCase));
  return (value) => kindOf(value) === Kind.String && matcher.matches(value);
}

/** The test of `==`: one value, read as whatever type the field has. */
export function literalEquals(text: string, ignoreCase: boolean): ValueTest {
  const matcher = new TextMatcher(text, ignoreCase, comparableText(ignoreCase));
  const compareNumber = JSON_NUMBER.test(text) ? comparingTo(text) : undefined;
  const word = ignoreCase ? text.toLowerCase() : text;
  return (value) => {
    switch (kindOf(value)) {
      case Kind.String:
        return matcher.matches(value);
      case Kind.Number:
        return compareNumber?.(value) === 0;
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

/** Whether the literals stand for their texts alone, and for no range, time or missing value. */
export function arePlain(literals: readonly Literal[]): boolean {
  return literals.length === 1 || literals.every(({ kind }) => kind === "untyped");
}

/** As `literalEquals`, for one of several texts. */
export function literalAmong(texts: readonly string[], ignoreCase: boolean): ValueTest {
  const tests = texts.map((text) => literalEquals(text, ignoreCase));
  if (tests.length === 1) return tests[0];
  // Only the texts that have a number's double can equal it.
  const byDouble = new Map<number, ValueTest[]>();
  for (const [index, text] of texts.entries()) {
    const double = JSON_NUMBER.test(text) ? Number(text) : undefined;
    if (double !== undefined && !byDouble.get(double)?.push(tests[index])) byDouble.set(double, [tests[index]]);
  }
  const fold = comparableText(ignoreCase);
  const folded = texts.length > SHORT_LIST ? new Set(texts.map(fold)) : undefined;
  const oneByOne = anyOf(tests);
  return (value, at) => {
    if (kindOf(value) === Kind.Number)
      return byDouble.get(Number(numberOf(value)))?.some((test) => test(value, at)) ?? false;
    return folded && kindOf(value) === Kind.String ? folded.has(fold(stringOf(value))) : oneByOne(value, at);
  };
}

/** Whether a scalar equals one of the literals. Given the `condition`, a range warns of what it cannot compare. */
export function equalsAny(literals: readonly Literal[], scope: Scope, condition?: string): ValueTest {
  const untyped = literals.flatMap(({ kind, text }) => (kind === "untyped" ? text : []));
  const others = literals.flatMap((literal): ValueTest[] => {
    if (literal.kind === "string") return [stringEquals(literal.text, scope.ignoreCase)];
    if (literal.kind === "missing") return [(value) => value === MISSING];
    const bound = boundOf(literal, scope);
    const warns = literal.kind === "range" && condition !== undefined;
    return bound
      ? [boundTest(bound, (order) => order === 0, warns ? incomparableValues(scope, condition) : undefined)]
      : [];
  });
  return anyOf(untyped.length > 0 ? [literalAmong(untyped, scope.ignoreCase), ...others] : others);
}

/** Those for the texts, each of which is read as whatever type the field has. */
export function candidatesFor(texts: readonly string[]): Candidates {
  return new Candidates(texts, texts.filter((text) => JSON_NUMBER.test(text)).map(Number));
}
