import { type Hint, type Message, UsageError } from "../../base/failure";
import type { Level } from "../logs/levels";
import type { RuleSource } from "../second-input";
import type { Instant } from "../time/instant";
import type { CalendarStep } from "../time/periods";

// The one tree. Formulas are parsed into it, and conditions and log options are lowered into it. It is plain data.

export const META_NAMES = ["index", "key", "path", "file", "line", "prefix"] as const;
export type MetaName = (typeof META_NAMES)[number];

type SegmentKind =
  | { readonly kind: "name"; readonly name: string }
  /** A name that no dot joins with its neighbours. */
  | { readonly kind: "literal"; readonly name: string }
  | { readonly kind: "pattern"; readonly name: string }
  | { readonly kind: "index"; readonly index: number }
  /** `*`, which dots join as they do a pattern, or `[]`, which they do not. */
  | { readonly kind: "each"; readonly name?: "*" }
  | { readonly kind: "filter"; readonly condition: string }
  | { readonly kind: "anywhere" };

/** One step of a path, with where it stands in the path's text. */
export type PathSegment = SegmentKind & { readonly start: number; readonly end: number };

export interface PathSyntax {
  readonly text: string;
  readonly meta: MetaName | undefined;
  readonly segments: readonly PathSegment[];
}

export type Arithmetic = "+" | "-" | "*" | "/" | "%";
export type OrderOperator = "<" | "<=" | ">" | ">=";
export type Logic = "&&" | "||" | "??";
export type BinaryOperator = Arithmetic | OrderOperator | Logic | "==" | "!=" | "~" | "!~";

interface Span {
  readonly start: number;
  readonly end: number;
}

/** A member of an object literal. One without a name is spread. */
export interface LiteralMember {
  readonly name: string | undefined;
  readonly value: Expression;
}

export type Form =
  | { readonly kind: "path"; readonly text: string }
  /** A number, true, false or null, as it was written. */
  | { readonly kind: "json"; readonly json: string }
  | { readonly kind: "string"; readonly text: string }
  /** Whole days, weeks, months and years are also a `step` on the calendar. Months have no seconds. */
  | { readonly kind: "duration"; readonly seconds: number | undefined; readonly step?: CalendarStep }
  | { readonly kind: "regex"; readonly source: string; readonly flags: string }
  | { readonly kind: "template"; readonly parts: readonly Expression[] }
  | { readonly kind: "array"; readonly elements: readonly Expression[] }
  | { readonly kind: "spread"; readonly operand: Expression }
  | { readonly kind: "object"; readonly members: readonly LiteralMember[] }
  | { readonly kind: "not" | "negative"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "choice"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: "access"; readonly owner: Expression; readonly key: Expression }
  | { readonly kind: "call"; readonly name: string; readonly nameAt: number; readonly args: readonly Expression[] }
  | ConditionForm;

/** How many of a path's values must pass. */
export type Quantifier = "some" | "every";

/** A value as a COND writes it. What it is compared with decides how it is read. */
export interface Literal {
  /** An untyped one is read as whatever type the field has. A time without a clock stands for its whole day. */
  readonly kind: "untyped" | "string" | "number" | "time" | "version" | "duration" | "range" | "missing";
  readonly text: string;
}

/** What is asked of each value of a path. */
export type Test =
  | { readonly kind: "truthy" }
  | { readonly kind: "type"; readonly name: string }
  | { readonly kind: "equals"; readonly literals: readonly Literal[] }
  | { readonly kind: "order"; readonly operator: OrderOperator; readonly literal: Literal }
  | { readonly kind: "regex"; readonly source: string; readonly takesOnlyStrings: boolean }
  /** As lodash's `isMatch`. */
  | { readonly kind: "matches"; readonly pattern: string }
  | { readonly kind: "in"; readonly other: Reference; readonly skipsNil: boolean };

export type Comparison = OrderOperator | "=" | "==" | "!=" | "~" | "!~" | ":";

/** A COND as it was typed, which messages quote. */
export interface ConditionSyntax {
  readonly text: string;
  readonly path: string;
  readonly operator: Comparison;
  readonly operand: string;
}

/** What a test is about. */
export type Subject =
  /** A path, or a formula in its place. One with a pattern need be in no record, unless it `expectsPatterns`. */
  | {
      readonly kind: "selector";
      readonly text: string;
      readonly mayBeAbsent?: boolean;
      readonly expectsPatterns?: boolean;
    }
  | { readonly kind: "path"; readonly syntax: PathSyntax }
  /** A member of the object of --match. */
  | { readonly kind: "member"; readonly name: string };

/** From `since` up to `until`, by the time at `path` or else in the usual fields. */
export interface TimeRange {
  readonly since: Instant | undefined;
  readonly until: Instant | undefined;
  readonly path: string | undefined;
}

/** A path in another file. */
export interface Reference {
  readonly file: string;
  readonly path: string;
  readonly source?: RuleSource;
}

/** What options are lowered to, beside the forms that a formula can spell. */
type ConditionForm =
  /** Whether the operand is truthy for some or every element of the arrays that it goes through. */
  | { readonly kind: "quantified"; readonly quantifier: Quantifier; readonly operand: Expression }
  /** The field that is named as the operand was typed, if the record has one. */
  | { readonly kind: "fieldOr"; readonly field: PathSyntax; readonly operand: Expression }
  | {
      readonly kind: "test";
      readonly subject: Subject;
      readonly quantifier: Quantifier;
      readonly test: Test;
      readonly isNegated?: boolean;
      /** The COND that it was typed as. */
      readonly typed?: ConditionSyntax;
      /** It lets records through, and takes no part in a verdict. */
      readonly choosesRecords?: boolean;
    }
  /** A comparison with another field. */
  | {
      readonly kind: "fields";
      readonly subject: Subject;
      readonly quantifier: Quantifier;
      readonly operator: OrderOperator | "=" | "!=";
      readonly other: Subject;
      readonly typed: ConditionSyntax;
    }
  /** Whether the record has a value at the path, or an element that the path goes through. */
  | { readonly kind: "hasValues"; readonly path: PathSyntax }
  | { readonly kind: "javascript"; readonly source: string }
  /** Whether a log record has at least this level. */
  | { readonly kind: "level"; readonly least: Level; readonly from: string | undefined; readonly isTest?: boolean }
  /** Whether a log record's time lies in a range. */
  | { readonly kind: "during"; readonly range: TimeRange; readonly keepsText: boolean; readonly isTest?: boolean };

export type Expression = Form & Span;
export type ExpressionOf<Kind extends Form["kind"]> = Expression & { readonly kind: Kind };

export function isLiteral({ kind }: Expression): boolean {
  return kind === "json" || kind === "string" || kind === "duration";
}

/** The expression and all that lie inside it, from left to right. */
export function subtreesOf(expression: Expression): Expression[] {
  return [expression, ...operandsOf(expression).flatMap(subtreesOf)];
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "template":
      return expression.parts;
    case "array":
      return expression.elements;
    case "object":
      return expression.members.map(({ value }) => value);
    case "spread":
    case "quantified":
    case "fieldOr":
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
