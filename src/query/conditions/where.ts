import { UsageError } from "../../base/failure";
import { shellWord } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { readingJournalBytes } from "../logs/journal";
import type { Path } from "../paths/path";
import type { Scope } from "../scope";
import { type ConditionSyntax, referencedPath, splitCondition } from "../syntax/condition";
import { FieldComparison } from "./between-fields";
import { ORDERINGS } from "./bounds";
import { type Condition, decidedBy, namedPath, type Quantifier, ValueCondition } from "./condition";
import { partOfPath, takesSeveral } from "./elements";
import { alternativesOf } from "./equality";
import { notingEqualValue } from "./notes";
import { fieldTest, opposite, quietEquality, searchFor } from "./operators";
import { isSearchable, Prefiltered } from "./prefilter";

/** `choosesRecords` is for a condition that lets records through, and takes no part in a verdict. */
export function whereCondition(text: string, scope: Scope, quantifier: Quantifier, choosesRecords = false): Condition {
  const syntax = splitCondition(text);
  const { operator, operand } = syntax;
  const name = `where ${text}`;
  const path = conditionPath(syntax.path, scope, expectsAbsence(syntax));
  refuseEmptyOperand(syntax);
  const other = referencedPath(operand);
  const againstField = other === undefined ? undefined : fieldTest(syntax, scope);
  if (other !== undefined && againstField) {
    return new FieldComparison(name, path, conditionPath(other, scope), againstField, quantifier, scope);
  }

  const isNegated = operator === "!=" || operator === "!~";
  const { test, needles } = searchFor(syntax, path, scope, quantifier);
  const valueTest = operator !== ":" && !(operator in ORDERINGS) ? readingJournalBytes(path, test) : test;
  const walked = new ValueCondition(name, path, isNegated ? opposite(valueTest) : valueTest, quantifier, [
    namedPath(path),
  ]);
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
  const path = condition.paths?.[0].path;
  const lastFork = path?.syntax.segments.findLastIndex(takesSeveral) ?? -1;
  const holders = path && lastFork !== -1 ? partOfPath(path, 0, lastFork + 1, scope) : undefined;
  const hasValues = (record: JsonRecord) => !path || path.isIn(record) || holders?.isIn(record) === true;
  return { ...decidedBy(condition, (record) => condition.holds(record) && hasValues(record)), name: `every ${text}` };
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

function refuseEmptyOperand({ text, path, operator, operand }: ConditionSyntax): void {
  if (operand !== "" || operator === "==") return;
  throw new UsageError(
    `the condition ${text} has no value; is a shell variable unset?`,
    `for a value that may be empty, write ${shellWord(`${path}==`)}; or test ${shellWord(`${path}:empty`)}`,
  );
}
