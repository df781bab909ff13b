import type { Hint } from "../../../base/failure";
import { type Message, UsageError } from "../../../base/failure";

export type Arithmetic = "+" | "-" | "*" | "/" | "%";
export type Ordering = "<" | "<=" | ">" | ">=";
export type Operator = Arithmetic | Ordering | "==" | "!=" | "~" | "!~" | "&&" | "||" | "??";

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A member of an object literal. One without a name is spread. */
export interface Member {
  readonly name: string | undefined;
  readonly value: Expression;
}

export type Form =
  | { readonly kind: "path"; readonly text: string }
  /** A number, true, false or null, as it was written. */
  | { readonly kind: "json"; readonly json: string }
  | { readonly kind: "string"; readonly text: string }
  | { readonly kind: "duration"; readonly seconds: number }
  | { readonly kind: "regex"; readonly source: string; readonly flags: string }
  | { readonly kind: "template"; readonly parts: readonly Expression[] }
  | { readonly kind: "array"; readonly elements: readonly Expression[] }
  | { readonly kind: "spread"; readonly operand: Expression }
  | { readonly kind: "object"; readonly members: readonly Member[] }
  | { readonly kind: "not" | "negative"; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "choice"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: "access"; readonly owner: Expression; readonly key: Expression }
  | { readonly kind: "call"; readonly name: string; readonly nameAt: number; readonly args: readonly Expression[] };

export type Expression = Form & Span;
export type ExpressionOf<Kind extends Form["kind"]> = Expression & { readonly kind: Kind };

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "template":
      return expression.parts;
    case "array":
      return expression.elements;
    case "object":
      return expression.members.map(({ value }) => value);
    case "spread":
    case "not":
    case "negative":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "choice":
      return [expression.test, expression.yes, expression.no];
    case "access":
      return [expression.owner, expression.key];
    case "call":
      return expression.args;
    default:
      return [];
  }
}

const EXCERPT_LENGTH = 60;

/** A mistake in a formula, shown with a caret. */
export class FormulaError extends UsageError {
  override readonly detail: Message;

  constructor(
    formula: string,
    at: number,
    readonly problem: string,
    hint?: Hint,
  ) {
    const before = formula.slice(Math.max(0, at - EXCERPT_LENGTH), at).replace(/\s/g, " ");
    const after = formula.slice(at, at + EXCERPT_LENGTH).replace(/\s/g, " ");
    super(`in the formula, ${problem}`);
    this.detail = { text: this.message, excerpt: { line: undefined, before, after }, hint };
  }
}
