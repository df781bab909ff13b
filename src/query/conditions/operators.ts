// What each operator of a COND makes of its operand.

import { UsageError } from "../../base/failure";
import { shellWord } from "../../base/wording";
import type { Selector } from "../paths/selector";
import { isMarkedVersion } from "../scalars/versions";
import type { Scope } from "../scope";
import { type ConditionSyntax, refuseConnectives } from "../syntax/condition";
import { unquote } from "../syntax/quotes";
import {
  type Bound,
  boundTest,
  incomparableValues,
  isRange,
  numberBound,
  ORDERINGS,
  textBound,
  timeBound,
  versionBound,
} from "./bounds";
import type { Quantifier, ValueTest } from "./condition";
import { orAnElement } from "./elements";
import { isPlainEquality, literalEquals, looseEquals, stringEquals, textsOf } from "./equality";
import { watchLookalike } from "./equality-watch";
import { type FieldTest, fieldEquals, fieldOrdering } from "./field-tests";
import { NearMisses } from "./near-miss";
import { notingObjectRecord, notingOtherElement, notingQuotedVersion, notingSubnet } from "./notes";
import type { Search } from "./prefilter";
import { regexSearch } from "./regex-test";
import { typeTest } from "./types";

export function opposite(test: ValueTest): ValueTest {
  return (value, record) => !test(value, record);
}

/** Undefined for an operator after which `%{…}` is plain text. */
export function fieldTest({ text, operator }: ConditionSyntax, scope: Scope): FieldTest | undefined {
  switch (operator) {
    case ":":
    case "==":
    case "~":
    case "!~":
      return undefined;
    case "=":
      return fieldEquals(scope);
    case "!=": {
      const equals = fieldEquals(scope);
      return (others, isSinglePath) => opposite(equals(others, isSinglePath));
    }
    default:
      return fieldOrdering(ORDERINGS[operator], scope, incomparableValues(scope, text));
  }
}

/** For `!=` and `!~`, it is the search that must fail. */
export function searchFor(syntax: ConditionSyntax, path: Selector, scope: Scope, quantifier: Quantifier): Search {
  const { text, operator, operand } = syntax;
  switch (operator) {
    case ":":
      return { test: typeTest(operand, text) };
    case "==": {
      const quoted = unquote(operand);
      const equals = (quoted === undefined ? literalEquals : stringEquals)(quoted ?? operand, scope.ignoreCase);
      return { test: orAnElement(equals) };
    }
    case "=":
    case "!=":
      return equalitySearch(syntax, path, scope, quantifier);
    case "~":
    case "!~": {
      const search = regexSearch(operand, scope.ignoreCase);
      return syntax.path === "." ? { test: notingObjectRecord(search.test, syntax, scope) } : search;
    }
    default:
      return { test: orderingTest(syntax, ORDERINGS[operator], scope) };
  }
}

function scalarEquality(syntax: ConditionSyntax, scope: Scope): ValueTest {
  const quoted = unquote(syntax.operand);
  return quoted === undefined ? looseEquals(syntax, scope) : stringEquals(quoted, scope.ignoreCase);
}

/** The test of `=` for a second look at a value. A range has none, since it counts what it cannot compare. */
export function quietEquality(syntax: ConditionSyntax, scope: Scope): ValueTest | undefined {
  return textsOf(syntax.operand).some(isRange) ? undefined : orAnElement(scalarEquality(syntax, scope));
}

function equalitySearch(syntax: ConditionSyntax, path: Selector, scope: Scope, quantifier: Quantifier): Search {
  const { operator, operand } = syntax;
  const isQuoted = unquote(operand) !== undefined;
  const isPlain = isPlainEquality(operand);
  const nearMisses = new NearMisses(syntax, path, scope);
  const hasLetterCase = !scope.ignoreCase && operand.toLowerCase() !== operand.toUpperCase();
  if (isPlain || hasLetterCase) nearMisses.watchForTypo();
  if (!isQuoted) refuseConnectives(syntax);
  const lookalike = isQuoted ? undefined : watchLookalike(syntax, path);
  if (lookalike) scope.watch(lookalike);

  const test = orAnElement(notingSubnet(nearMisses.counting(scalarEquality(syntax, scope)), syntax, scope));
  const mayMeanEveryElement = operator === "=" && quantifier === "every" && textsOf(operand).length > 1;
  const equals = mayMeanEveryElement ? quietEquality(syntax, scope) : undefined;
  return {
    test: equals ? notingOtherElement(test, equals, syntax, scope) : test,
    needles: isPlain ? nearMisses.needles : undefined,
  };
}

function orderingTest(syntax: ConditionSyntax, accepts: (order: number) => boolean, scope: Scope): ValueTest {
  const { text, path, operator } = syntax;
  const operand = syntax.operand.trimEnd();
  const testFor = (bound: Bound) => boundTest(bound, accepts, incomparableValues(scope, text));
  const quoted = unquote(operand);
  if (quoted !== undefined) {
    const test = testFor(textBound(quoted, scope.ignoreCase));
    return orAnElement(isMarkedVersion(quoted) ? notingQuotedVersion(test, quoted, syntax, scope) : test);
  }
  const bound = numberBound(operand) ?? timeBound(operand, scope.zone) ?? versionBound(operand);
  if (bound) return orAnElement(testFor(bound));
  refuseConnectives(syntax);
  if (/^\d{4}-\d\d-\d\d/.test(operand)) {
    throw new UsageError(`${operand} in the condition ${text} is not a real time`, "write it as 2026-03-01T10:00:00Z");
  }
  const written = (value: string) => shellWord(path + operator + value);
  throw new UsageError(
    `the condition ${text} compares with ${operand}, which is not a number, a time or a version`,
    `for another field, write ${written(`%{${operand}}`)}; for text in code point order, ${written(JSON.stringify(operand))}`,
  );
}
