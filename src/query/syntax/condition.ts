import { UsageError } from "../../base/failure";
import { shellWord } from "../../base/wording";
import { findOutsideBrackets } from "./splitting";
import type { Comparison, ConditionSyntax } from "./tree";

const OPERATORS = ["==", "!=", "!~", ">=", "<=", "=", "~", ">", "<"] as const;

const TYPE_TEST = /^(.+):\s*([A-Za-z]+)\s*$/s;

/** Operators of other languages, and what they are here. */
const MISSPELLINGS = [
  ["===", "=="],
  ["!==", "!="],
  ["=~", "~"],
  ["=>", ">="],
  ["<>", "!="],
];

function findOperator(text: string): { at: number; operator: Comparison | undefined } {
  const operatorAt = (at: number) => OPERATORS.find((operator) => text.startsWith(operator, at));
  const at = findOutsideBrackets(text, (position) => operatorAt(position) !== undefined);
  return { at, operator: at === -1 ? undefined : operatorAt(at) };
}

/** A COND without one can only be a formula alone, such as `(a > b)`. */
export function hasOperator(text: string): boolean {
  return findOperator(text).operator !== undefined || TYPE_TEST.test(text);
}

export function splitCondition(text: string): ConditionSyntax {
  const { at, operator } = findOperator(text);
  if (operator === undefined) return splitTypeTest(text);

  const path = text.slice(0, at).trim();
  for (const [wrong, right] of MISSPELLINGS) {
    if (!text.startsWith(wrong, at)) continue;
    const mended = shellWord(path + right + text.slice(at + wrong.length).trim());
    throw new UsageError(`the condition ${text} has ${wrong}, which is not an operator`, `write ${mended}`);
  }
  if (path === "") throw new UsageError(`the condition ${text} has no path`, `for the record itself, write '.${text}'`);
  return { text, path, operator, operand: text.slice(at + operator.length).trimStart() };
}

function splitTypeTest(text: string): ConditionSyntax {
  const [, path, operand] = TYPE_TEST.exec(text) ?? [];
  if (path !== undefined) return { text, path: path.trim(), operator: ":", operand };
  if (text.startsWith("!")) {
    throw new UsageError(
      `the condition ${text} has no operator`,
      `for a falsy value, use reject --prop ${shellWord(text.slice(1))}`,
    );
  }
  const name = text || "age";
  throw new UsageError(
    `the condition "${text}" has no operator`,
    `the shell takes < and > for itself, so quote them: --where '${name}>18'; to test for a truthy value, use --prop ${shellWord(name)}`,
  );
}

/** The path in `%{path}`. */
export function referencedPath(operand: string): string | undefined {
  return /^%\{(.+)\}\s*$/s.exec(operand)?.[1];
}

export function refuseConnectives({ text, operand }: ConditionSyntax): void {
  if (!/ (&&|\|\|) /.test(operand)) return;
  throw new UsageError(
    `the condition ${text} joins tests with && or ||`,
    "give each its own --where, with --any if one is enough; if the value is meant as text, use ==",
  );
}
