// Decides whether a text is a formula: it parses, and calls only known functions, in the right way.

import { allHints, UsageError } from "../../base/failure";
import { nearest } from "../../base/spelling";
import { counted, shellWord } from "../../base/wording";
import { hintForFunction } from "../syntax/formula/habits";
import { parseFormula } from "../syntax/formula/parser";
import { mayBeFormula } from "../syntax/splitting";
import { type Expression, type ExpressionOf, FormulaError, operandsOf, subtreesOf } from "../syntax/tree";
import { arityOf, type FunctionEntry, isScalarFunction, isWindowFunction, signatureOf } from "./functions/entry";
import { functionsByName } from "./functions/table";

/** A formula's text and its tree. */
export interface ParsedFormula {
  readonly text: string;
  readonly tree: Expression;
}

/** Throws a FormulaError. Only in a column of `aggregate`, or in a window, can `count()` stand alone. */
export function readFormula(text: string, isColumn = false): ParsedFormula {
  const tree = parseFormula(text);
  const check = (expression: Expression, countsRecords: boolean): void => {
    if (expression.kind === "regex") throw misplacedRegex(text, expression);
    if (expression.kind === "call") checkCall(text, expression, countsRecords);
    const isWindow = expression.kind === "call" && isWindowFunction(functionCalled(text, expression));
    for (const [index, operand] of operandsOf(expression).entries()) {
      if (operand.kind !== "regex" || !takesRegex(text, expression, index)) check(operand, countsRecords || isWindow);
    }
  };
  check(tree, isColumn);
  return { text, tree };
}

function misplacedRegex(text: string, { start }: Expression): FormulaError {
  return new FormulaError(
    text,
    start,
    "a /regex/ is no value",
    "it goes after ~, or in extract, match, capture, replace or split",
  );
}

function takesRegex(text: string, expression: Expression, index: number): boolean {
  if (expression.kind === "binary") return expression.operator.endsWith("~") && index === 1;
  const entry = expression.kind === "call" ? functionCalled(text, expression) : undefined;
  return entry !== undefined && isScalarFunction(entry) && entry.parameters[index].fromRegex !== undefined;
}

/** Where a path may stand: the formula, or why a text with parentheses is none, or nothing for any other text. */
export function formulaInPlaceOfPath(text: string): ParsedFormula | FormulaError | undefined {
  return mayBeFormula(text) ? tryReading(text) : undefined;
}

export function isFormula(text: string): boolean {
  const read = formulaInPlaceOfPath(text);
  return read !== undefined && !(read instanceof FormulaError);
}

function tryReading(text: string): ParsedFormula | FormulaError | undefined {
  try {
    return readFormula(text);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return error instanceof FormulaError ? error : undefined;
  }
}

export function functionCalled(text: string, { name, nameAt }: ExpressionOf<"call">): FunctionEntry {
  const entry = functionsByName().get(name);
  if (entry) return entry;
  const guess = nearest(name, functionsByName().keys());
  const hint = hintForFunction(name) ?? (guess ? `did you mean ${guess}?` : "jsontool help formulas lists them all");
  throw new FormulaError(text, nameAt, `${name} is not a function`, hint);
}

function checkCall(text: string, call: ExpressionOf<"call">, countsRecords: boolean): void {
  const { name, nameAt, args } = call;
  const entry = functionCalled(text, call);
  const refusal = (problem: string, hint: string) => new FormulaError(text, nameAt, problem, hint);
  if (/(?<![\w$.])(Math|Object|Date|_)\.$/.test(text.slice(0, nameAt))) {
    throw refusal(`${name} belongs to no object`, `write ${signatureOf(entry)} alone`);
  }
  if (name === "count" && args[0]?.kind === "path" && args[0].text === "*") {
    throw refusal("count(*) is SQL", "in aggregate, count() counts the records; count(.*) counts a record's members");
  }
  if (name === "count" && args.length === 0) {
    if (countsRecords) return;
    throw refusal(
      "count() counts records only in aggregate and in a window",
      "give it a list, as in count(tags[]); or write overall(count())",
    );
  }
  const { least, most } = arityOf(entry);
  if (args.length < least || args.length > most) {
    throw refusal(
      `${name} cannot take ${counted(args.length, "argument")}`,
      `write ${signatureOf(entry)}: ${entry.help}`,
    );
  }
  if (isScalarFunction(entry) && entry.isConstant && args.some(({ kind }) => kind !== "string")) {
    throw refusal(`${name} needs a quoted string`, `write ${name}("NAME")`);
  }
}

/** For a path or VALUE such as `price*qty` or `%{a}*%{b}`: the formula that it may mean, and that formula's paths. */
export function formulaMeantBy(typed: string): { text: string; paths: string[] } | undefined {
  const text = typed.replace(/[%$]\{([^{}]+)\}/g, "$1");
  const read = tryReading(text);
  if (!read || read instanceof FormulaError || (read.tree.kind === "path" && text === typed)) return undefined;
  const paths = subtreesOf(read.tree).flatMap((part) => (part.kind === "path" ? part.text : []));
  return paths.length > 0 ? { text, paths } : undefined;
}

/** What to add to the warning that no record has a path, if it was probably meant as a formula. */
export function hintForAbsentPath(text: string, isInRecords: (path: string) => boolean): string | undefined {
  const read = formulaInPlaceOfPath(text);
  if (read instanceof FormulaError) {
    return allHints(`it was read as a name, because as a formula, ${read.problem}`, read.detail.hint).join("; ");
  }
  const meant = formulaMeantBy(text);
  if (!meant?.paths.every(isInRecords)) return undefined;
  return `to compute it, write the formula in parentheses: ${shellWord(`(${meant.text})`)}`;
}

export function callsWindow(text: string): boolean {
  const read = formulaInPlaceOfPath(text);
  return read !== undefined && !(read instanceof FormulaError) && hasWindowCall(read.text, read.tree);
}

export function hasWindowCall(text: string, expression: Expression): boolean {
  return subtreesOf(expression).some((part) => part.kind === "call" && isWindowFunction(functionCalled(text, part)));
}
