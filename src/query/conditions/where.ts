import { UsageError } from "../../base/failure";
import { shellWord } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { loneFormulaCondition } from "../formula/condition";
import { isFormula } from "../formula/reading";
import { readingJournalBytes } from "../logs/journal";
import type { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import type { Scope } from "../scope";
import { type ConditionSyntax, hasOperator, referencedPath, splitCondition } from "../syntax/condition";
import { FieldComparison } from "./between-fields";
import { ORDERINGS } from "./bounds";
import { type Condition, decidedBy, namedPaths, type Quantifier, ValueCondition } from "./condition";
import { partOfPath, takesSeveral } from "./elements";
import { alternativesOf } from "./equality";
import { notingEqualValue } from "./notes";
import { fieldTest, opposite, quietEquality, searchFor } from "./operators";
import { isSearchable, Prefiltered } from "./prefilter";

/** `choosesRecords` is for a condition that lets records through, and takes no part in a verdict. */
export function whereCondition(text: string, scope: Scope, quantifier: Quantifier, choosesRecords = false): Condition {
  const lone = loneFormulaCondition(text, scope, quantifier);
  if (lone) return lone;
  const syntax = splitCondition(text);
  const { operator, operand } = syntax;
  const name = `where ${text}`;
  const path = conditionSelector(syntax.path, scope, expectsAbsence(syntax));
  refuseEmptyOperand(syntax);
  const other = referencedPath(operand) ?? (operator in ORDERINGS && isFormula(operand) ? operand : undefined);
  const againstField = other === undefined ? undefined : fieldTest(syntax, scope);
  if (other !== undefined && againstField) {
    return new FieldComparison(name, path, conditionSelector(other, scope), againstField, quantifier);
  }

  const isNegated = operator === "!=" || operator === "!~";
  const { test, needles } = searchFor(syntax, path, scope, quantifier);
  const valueTest = operator !== ":" && !(operator in ORDERINGS) ? readingJournalBytes(path, test) : test;
  const walked = new ValueCondition(
    name,
    path,
    isNegated ? opposite(valueTest) : valueTest,
    quantifier,
    namedPaths(path),
  );
  const needsNote = choosesRecords && operator === "!=" && quantifier === "some" && !path.isSingle;
  const equals = needsNote ? quietEquality(syntax, scope) : undefined;
  const condition = equals ? notingEqualValue(walked, equals, syntax, scope) : walked;
  if (!needles || !isSearchable(path)) return condition;
  const anyScalarDecides = /^\*\*(\.\*)?$/.test(path.text) && quantifier === "some" && operator === "~";
  return new Prefiltered(condition, path, needles, isNegated, anyScalarDecides ? test : undefined);
}

/** --every: the path has values, and all of them pass. An element that lacks the rest of the path counts as one. */
export function everyCondition(text: string, scope: Scope): Condition {
  const condition = whereCondition(text, scope, "every");
  const isOnPath = hasOperator(text) && !isFormula(splitCondition(text).path);
  const path = isOnPath ? condition.paths?.[0].path : undefined;
  const lastFork = path?.syntax.segments.findLastIndex(takesSeveral) ?? -1;
  const holders = path && lastFork !== -1 ? partOfPath(path, 0, lastFork + 1, scope) : undefined;
  const hasValues = (record: JsonRecord) => !path || path.isIn(record) || holders?.isIn(record) === true;
  return { ...decidedBy(condition, (record) => condition.holds(record) && hasValues(record)), name: `every ${text}` };
}

/** A path in a condition should be in some record, unless it is a pattern or has a literal name. */
function isExpected({ syntax }: Path): boolean {
  return !syntax.segments.some(({ kind }) => kind === "literal" || kind === "pattern" || kind === "anywhere");
}

export function conditionPath(text: string, scope: Scope): Path {
  const path = scope.optionalPath(text);
  if (isExpected(path)) scope.expect(path);
  return path;
}

export function conditionSelector(text: string, scope: Scope, mayBeAbsent = false): Selector {
  return scope.selector(text, (path) => !mayBeAbsent && isExpected(path));
}

function expectsAbsence({ operator, operand }: ConditionSyntax): boolean {
  if (operator === ":") return ["missing", "nil", "empty"].includes(operand);
  return operator === "=" && alternativesOf(operand).includes("null");
}

function refuseEmptyOperand({ text, path, operator, operand }: ConditionSyntax): void {
  if (operand !== "" || operator === "==") return;
  throw new UsageError(
    `the condition ${text} has no value; is a shell variable unset?`,
    `for a value that may be empty, write ${shellWord(`${path}==`)}; or test ${shellWord(`${path}:empty`)}`,
  );
}
