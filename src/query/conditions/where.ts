import { UsageError } from "../../base/failure";
import { shellWord } from "../../base/wording";
import { Kind, kindOf, sourceOf, stringOf } from "../../json/value";
import type { Path } from "../paths/path";
import { compileRegex } from "../regex/regex";
import type { Scope } from "../scope";
import { type ConditionSyntax, referencedPath, refuseConnectives, splitCondition } from "../syntax/condition";
import { unquote } from "../syntax/path";
import { fieldEquals, fieldOrdering } from "./between-fields";
import { boundTest, incomparableValues, numberBound, ORDERINGS, textBound, timeBound } from "./bounds";
import { type Condition, type Quantifier, ValueCondition, type ValueTest } from "./condition";
import { orAnElement } from "./elements";
import { alternativesOf, literalEquals, looseEquals, stringEquals } from "./equality";
import { watchLetterCase, watchLookalike } from "./equality-watch";
import { typeTest } from "./types";

export function whereCondition(text: string, scope: Scope, quantifier: Quantifier): Condition {
  const syntax = splitCondition(text);
  const path = conditionPath(syntax.path, scope, expectsAbsence(syntax));
  return new ValueCondition(`where ${text}`, path, valueTest(syntax, path, scope), quantifier);
}

/** A path that should be in some record, unless it is a pattern or has a literal name. */
export function conditionPath(text: string, scope: Scope, mayBeAbsent = false): Path {
  const path = scope.optionalPath(text);
  const isExempt = path.syntax.segments.some(
    ({ kind }) => kind === "literal" || kind === "pattern" || kind === "anywhere",
  );
  if (!isExempt && !mayBeAbsent) scope.expect(path);
  return path;
}

function expectsAbsence({ operator, operand }: ConditionSyntax): boolean {
  if (operator === ":") return ["missing", "nil", "empty"].includes(operand);
  return operator === "=" && alternativesOf(operand).includes("null");
}

function valueTest(syntax: ConditionSyntax, path: Path, scope: Scope): ValueTest {
  const { text, operator, operand } = syntax;
  if (operand === "" && operator !== "==") {
    throw new UsageError(
      `the condition ${text} has no value; is a shell variable unset?`,
      `for a value that may be empty, write ${shellWord(`${syntax.path}==`)}; or test ${shellWord(`${syntax.path}:empty`)}`,
    );
  }
  switch (operator) {
    case ":":
      return typeTest(operand, text);
    case "==": {
      const quoted = unquote(operand);
      return orAnElement((quoted === undefined ? literalEquals : stringEquals)(quoted ?? operand, scope.ignoreCase));
    }
    case "=":
      return equalityTest(syntax, path, scope);
    case "!=":
      return opposite(equalityTest(syntax, path, scope));
    case "~":
      return regexTest(operand, scope);
    case "!~":
      return opposite(regexTest(operand, scope));
    default:
      return orderingTest(syntax, ORDERINGS[operator], scope);
  }
}

function opposite(test: ValueTest): ValueTest {
  return (value, record) => !test(value, record);
}

function equalityTest(syntax: ConditionSyntax, path: Path, scope: Scope): ValueTest {
  const other = referencedPath(syntax.operand);
  if (other !== undefined) return fieldEquals(conditionPath(other, scope), scope.ignoreCase);
  if (!scope.ignoreCase && syntax.operand.toLowerCase() !== syntax.operand.toUpperCase()) {
    scope.watch(watchLetterCase(syntax, path));
  }
  const quoted = unquote(syntax.operand);
  if (quoted !== undefined) return orAnElement(stringEquals(quoted, scope.ignoreCase));
  refuseConnectives(syntax);
  const lookalike = watchLookalike(syntax, path);
  if (lookalike) scope.watch(lookalike);
  return orAnElement(looseEquals(syntax, scope));
}

function regexTest(operand: string, scope: Scope): ValueTest {
  const quoted = unquote(operand);
  const regex = compileRegex((quoted ?? operand).normalize(), scope.ignoreCase);
  return orAnElement((value) => {
    const kind = kindOf(value);
    if (kind === Kind.String) return regex.test(stringOf(value).normalize());
    return quoted === undefined && (kind === Kind.Number || kind === Kind.Boolean) && regex.test(sourceOf(value));
  });
}

function orderingTest(syntax: ConditionSyntax, accepts: (order: number) => boolean, scope: Scope): ValueTest {
  const { text, path, operator } = syntax;
  const operand = syntax.operand.trimEnd();
  const incomparable = incomparableValues(scope, text);
  const other = referencedPath(operand);
  if (other !== undefined) return fieldOrdering(conditionPath(other, scope), accepts, scope.ignoreCase, incomparable);

  const quoted = unquote(operand);
  const bound =
    quoted === undefined ? (numberBound(operand) ?? timeBound(operand)) : textBound(quoted, scope.ignoreCase);
  if (bound) return orAnElement(boundTest(bound, accepts, incomparable));
  refuseConnectives(syntax);
  if (/^\d{4}-\d\d-\d\d/.test(operand)) {
    throw new UsageError(`${operand} in the condition ${text} is not a real time`, "write it as 2026-03-01T10:00:00Z");
  }
  const written = (value: string) => shellWord(path + operator + value);
  throw new UsageError(
    `the condition ${text} compares with ${operand}, which is not a number or a time`,
    `for another field, write ${written(`%{${operand}}`)}; for text in code point order, ${written(JSON.stringify(operand))}`,
  );
}
