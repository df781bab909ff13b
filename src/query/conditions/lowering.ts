// Lowers conditions into the tree. All that can be wrong with their text is refused here.

import { UsageError } from "../../base/failure";
import { shellWord } from "../../base/wording";
import { membersOf, valuesOf } from "../../json/children";
import { jsonOrText, parseJson } from "../../json/literal";
import { rawTextOf } from "../../json/text";
import { Kind, kindOf, sourceOf, stringOf, type Value } from "../../json/value";
import type { FormulaSettings } from "../formula/contract";
import { isFormula, readFormula } from "../formula/reading";
import { ORDERINGS } from "../formula/values/ordering";
import { type LogOptions, lowerLogOptions, timeRangeOf } from "../logs/filter";
import { parseSeconds } from "../scalars/measures";
import { isMarkedVersion } from "../scalars/versions";
import type { RuleSource } from "../second-input";
import { hasOperator, referencedPath, refuseConnectives, splitCondition } from "../syntax/condition";
import { memberPath, parseFieldName, parsePath } from "../syntax/path";
import { unquote } from "../syntax/quotes";
import { findOutsideBrackets } from "../syntax/splitting";
import type {
  Comparison,
  ConditionSyntax,
  Expression,
  Form,
  Literal,
  OrderOperator,
  Quantifier,
  Subject,
  Test,
} from "../syntax/tree";
import type { Zone } from "../time/zone";
import { numberBound, rangeBound, timeBound } from "./bounds";
import { alternativesOf } from "./equality";

export const CONDITION_KINDS = ["prop", "where", "not", "every", "match", "expr", "fn", "in", "not-in"] as const;

/** The log options that a command with no condition can take as its test. */
export const LOG_TESTS = ["level", "since", "until"] as const;
export type LogTest = (typeof LOG_TESTS)[number];

export interface ConditionSpec {
  readonly kind: (typeof CONDITION_KINDS)[number] | LogTest;
  readonly text: string;
  readonly source?: RuleSource;
  /** For a log option: all those of its command, and what they depend on. */
  readonly log?: LogOptions & { readonly keepsText: boolean };
}

/** How a command uses a condition. */
export interface ConditionUse {
  readonly quantifier: Quantifier;
  /** It lets records through, and takes no part in a verdict. */
  readonly choosesRecords?: boolean;
  /** --in passes over null, as a rule of `check` does. */
  readonly skipsNil?: boolean;
}

/** Only the parts of a formula have a place in a text. */
export function unplaced(form: Form): Expression {
  return { ...form, start: 0, end: 0 };
}

export function allOf(tests: readonly Expression[]): Expression {
  if (tests.length === 0) return unplaced({ kind: "json", json: "true" });
  return tests.reduceRight((right, left) => unplaced({ kind: "binary", operator: "&&", left, right }));
}

export function lowerCondition(
  { kind, text, source, log }: ConditionSpec,
  use: ConditionUse,
  { zone, now }: FormulaSettings,
): Expression {
  const { quantifier } = use;
  switch (kind) {
    case "prop":
      return unplaced({ kind: "test", subject: { kind: "selector", text }, quantifier, test: { kind: "truthy" } });
    case "where":
      return lowerWhere(text, use, zone);
    case "not":
      return unplaced({ kind: "not", operand: lowerWhere(text, { quantifier: "some" }, zone) });
    case "every":
      return lowerEvery(text, zone);
    case "match":
      return lowerMatch(text, quantifier);
    case "in":
    case "not-in":
      return lowerMembership({ kind, text, source }, use);
    case "expr":
      return unplaced({ kind: "quantified", quantifier, operand: readFormula(text).tree });
    case "fn":
      return unplaced({ kind: "javascript", source: text });
    default:
      return allOf(log ? lowerLogTest(kind, log, now, zone).map(unplaced) : []);
  }
}

function lowerLogTest(kind: LogTest, log: NonNullable<ConditionSpec["log"]>, now: number, zone: Zone): Form[] {
  const whole = timeRangeOf(log, now, zone);
  const range = whole && {
    path: whole.path,
    since: undefined,
    until: undefined,
    [kind]: kind === "since" ? whole.since : whole.until,
  };
  return kind === "level"
    ? lowerLogOptions(log, undefined, log.keepsText, true)
    : lowerLogOptions({ ...log, level: undefined }, range, log.keepsText, true);
}

function lowerWhere(text: string, { quantifier, choosesRecords }: ConditionUse, zone: Zone): Expression {
  if (isFormula(text) && !hasOperator(text)) {
    const operand = unplaced({ kind: "quantified", quantifier, operand: readFormula(text).tree });
    return unplaced({ kind: "fieldOr", field: parseFieldName(text), operand });
  }
  const typed = splitCondition(text);
  const { operator, operand } = typed;
  const subject: Subject = { kind: "selector", text: typed.path, mayBeAbsent: expectsAbsence(typed) };
  refuseEmptyOperand(typed);

  const other = referencedPath(operand) ?? (isOrdering(operator) && isFormula(operand) ? operand : undefined);
  if (other !== undefined && (isOrdering(operator) || operator === "=" || operator === "!=")) {
    return unplaced({ kind: "fields", subject, quantifier, operator, other: { kind: "selector", text: other }, typed });
  }
  const isNegated = operator === "!=" || operator === "!~";
  return unplaced({ kind: "test", subject, quantifier, test: testOf(typed, zone), isNegated, typed, choosesRecords });
}

/** --every: the path has values, and all of them pass. */
function lowerEvery(text: string, zone: Zone): Expression {
  const test = lowerWhere(text, { quantifier: "every" }, zone);
  const path = hasOperator(text) ? splitCondition(text).path : undefined;
  if (path === undefined || isFormula(path)) return test;
  return allOf([test, unplaced({ kind: "hasValues", path: parsePath(path, isFormula) })]);
}

function isOrdering(operator: Comparison): operator is OrderOperator {
  return operator in ORDERINGS;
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

function testOf(typed: ConditionSyntax, zone: Zone): Test {
  const { operator, operand } = typed;
  if (operator === ":") return { kind: "type", name: operand };
  if (isOrdering(operator)) return { kind: "order", operator, literal: boundLiteral(typed, zone) };
  const quoted = unquote(operand);
  if (operator === "~" || operator === "!~") {
    return { kind: "regex", source: quoted ?? operand, takesOnlyStrings: quoted !== undefined };
  }
  const isOneValue = operator === "==" || quoted !== undefined;
  return { kind: "equals", literals: isOneValue ? [plainLiteral(operand)] : looseLiterals(typed, zone) };
}

function plainLiteral(text: string): Literal {
  const quoted = unquote(text);
  return quoted === undefined ? { kind: "untyped", text } : { kind: "string", text: quoted };
}

/** The operand of `=` without quotes: a list of values, which may be ranges, times and null. */
function looseLiterals(typed: ConditionSyntax, zone: Zone): Literal[] {
  refuseConnectives(typed);
  const literals: Literal[] = [];
  // Ranges come last, so that a value which meets another member is not counted as incomparable.
  const ranges: Literal[] = [];
  for (const text of alternativesOf(typed.operand)) {
    literals.push(plainLiteral(text));
    if (text === "null") literals.push({ kind: "missing", text });
    if (timeBound(text, zone)) literals.push({ kind: "time", text });
    const range = rangeBound(text, zone);
    if (!range) continue;
    const [low, high] = text.split("..");
    if (low !== "" && range(jsonOrText(low)) !== 0) {
      throw new UsageError(`the range in ${typed.text} is empty`, `write the lower end first: ${high}..${low}`);
    }
    ranges.push({ kind: "range", text });
  }
  return [...literals, ...ranges];
}

function boundLiteral(typed: ConditionSyntax, zone: Zone): Literal {
  const text = typed.operand.trimEnd();
  const quoted = unquote(text);
  if (quoted !== undefined) return { kind: "string", text: quoted };
  if (numberBound(text)) return { kind: "number", text };
  if (timeBound(text, zone)) return { kind: "time", text };
  if (isMarkedVersion(text)) return { kind: "version", text };
  if (parseSeconds(text) !== undefined) {
    if (!isArithmetic(typed.path)) return { kind: "duration", text };
    throw new UsageError(
      `the condition ${typed.text} compares a number, which has no unit, with a duration`,
      `in a formula a duration is its seconds: -e ${shellWord(typed.text)}`,
    );
  }

  refuseConnectives(typed);
  if (/^\d{4}-\d\d-\d\d/.test(text)) {
    throw new UsageError(
      `${text} in the condition ${typed.text} is not a real time`,
      "write it as 2026-03-01T10:00:00Z",
    );
  }
  const written = (value: string) => shellWord(typed.path + typed.operator + value);
  throw new UsageError(
    `the condition ${typed.text} compares with ${text}, which is not a number, a time, a duration or a version`,
    `for another field, write ${written(`%{${text}}`)}; for text in code point order, ${written(JSON.stringify(text))}`,
  );
}

function isArithmetic(subject: string): boolean {
  const tree = isFormula(subject) ? readFormula(subject).tree : undefined;
  return tree?.kind === "binary" && "+-*/%".includes(tree.operator);
}

/** --match: lodash's `matches` and `matchesProperty`. */
function lowerMatch(text: string, quantifier: Quantifier): Expression {
  const matching = (subject: Subject, pattern: Value, quantifier: Quantifier) =>
    unplaced({ kind: "test", subject, quantifier, test: { kind: "matches", pattern: sourceOf(pattern) } });
  const pattern = parseJson(text);
  if (kindOf(pattern) === Kind.Object) {
    return allOf(
      [...membersOf(pattern)].map(([name, expected]) => matching({ kind: "member", name }, expected, "some")),
    );
  }
  const [path, expected, ...extra] = kindOf(pattern) === Kind.Array ? valuesOf(pattern) : [];
  if (expected === undefined || extra.length > 0 || (kindOf(path) !== Kind.String && kindOf(path) !== Kind.Array)) {
    throw new UsageError(
      `--match needs a JSON object or a ["path", value] pair, not ${text}`,
      `write it as --match '{"role":"admin"}', with double quotes inside`,
    );
  }
  const syntax =
    kindOf(path) === Kind.String ? parsePath(stringOf(path), isFormula) : memberPath(valuesOf(path).map(rawTextOf));
  return matching({ kind: "path", syntax }, expected, quantifier);
}

/** With --not-in no value may be in the file, whatever the quantifier. */
function lowerMembership({ kind, text, source }: ConditionSpec, { quantifier, skipsNil }: ConditionUse): Expression {
  const equals = findOutsideBrackets(text, (at) => text[at] === "=");
  // The last colon, because a URL has one too.
  const colon = findOutsideBrackets(
    text,
    (at) => text[at] === ":" && findOutsideBrackets(text, (later) => text[later] === ":", at + 1) === -1,
  );
  if (equals < 1 || colon <= equals + 1 || colon === text.length - 1) {
    throw new UsageError(`--${kind} needs PATH=FILE:PATH, not ${text}`, `write it as --${kind} userId=users.json:id`);
  }
  const isNegated = kind === "not-in";
  const other = { file: text.slice(equals + 1, colon), path: text.slice(colon + 1), source };
  return unplaced({
    kind: "test",
    subject: { kind: "selector", text: text.slice(0, equals), expectsPatterns: true },
    quantifier: isNegated ? "every" : quantifier,
    test: { kind: "in", other, skipsNil: skipsNil === true && !isNegated },
    isNegated,
  });
}
