import type { Hint } from "../../../base/failure";
import { counted, shorten } from "../../../base/wording";
import type { Located } from "../../../json/batch";
import { MISSING, type Value } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import type { Evaluate, ValuePool } from "../../batches/vector";
import type { NamedPath } from "../../findings/error-body";
import type { Occurrences } from "../../findings/finding";
import type { Axis } from "../../paths/axis";
import type { Path } from "../../paths/path";
import type { Scope } from "../../scope";
import type { Expression, ExpressionOf, FormulaError } from "../../syntax/tree";
import type { FunctionEntry } from "../functions/entry";
import { type Datum, Wrong } from "../values/datum";
import { valueOfDatum } from "../values/writing";

/** What holds for a part of an expression and all the parts inside it. */
export interface ExpressionContext {
  /** The axes that stand at an element while it is evaluated. */
  readonly around: readonly Axis[];
  /** Collects those of them at whose elements it is read. */
  readonly reads?: Set<Axis>;
  /** The paths that are read for the same batch, by their text. Each is looked up and decoded once. */
  readonly columns: Map<string, Evaluate>;
  /** A part around it is computed once for each value of its field. */
  readonly isMemoized?: boolean;
  /** Its paths get no warning if no record has them. */
  readonly mayBeAbsent?: boolean;
  readonly isInWindow?: boolean;
  /** Set in a column of `aggregate` or of a window, outside its list functions, and compiles those. */
  readonly overRecords?: (call: ExpressionOf<"call">, use: Use) => Evaluate | undefined;
}

/** For a part that is evaluated on a batch of its own: some of the records, or their elements. */
export function inOwnBatch(context: ExpressionContext): ExpressionContext {
  return { ...context, columns: new Map() };
}

/** What is done with the result of one part. */
export interface Use {
  /** Epoch numbers are times here. */
  readonly meetsDuration?: boolean;
  /** Nothing looks inside it before it is written as JSON. */
  readonly isWritten?: boolean;
}

/** Why a condition came out as it did. */
export interface Evidence {
  /** As a message shows it. */
  readonly text: string;
  /** The value that it is about. */
  readonly culprit: Value;
}

/** While it is on, one record is tested again, and each test that runs puts its evidence here. */
export interface Trace {
  isOn: boolean;
  evidence: Evidence;
}

export interface WindowCall {
  readonly source: string;
  readonly evaluate: Evaluate;
}

/** What the compilers of each kind of expression need from the whole. */
export interface Compiling {
  readonly scope: Scope;
  /** For values that must last until the whole expression is evaluated again. */
  readonly pool: ValuePool;
  readonly trace: Trace;
  /** The paths of its formula. */
  readonly paths: readonly Path[];
  readonly windowCalls: readonly WindowCall[];
  /** Collects the paths that its tests name. */
  readonly named: NamedPath[];
  compile(expression: Expression, context: ExpressionContext, use?: Use): Evaluate;
  /** For an expression whose truth is taken. */
  compileTruth(expression: Expression, context: ExpressionContext, use?: Use): Evaluate;
  /** The axes of its paths, apart from those that a list function or an array literal ranges over. */
  axesOf(expressions: readonly Expression[]): Axis[];
  /** For the arguments of a window, which are evaluated apart from the formula around it. */
  apart(pool: ValuePool): Compiling;
  entryOf(call: ExpressionOf<"call">): FunctionEntry;
  /** As it was typed. */
  sourceOf(expression: Expression): string;
  siteOf(expression: Expression): OperationSite;
  error(expression: Expression, problem: string, hint?: Hint): FormulaError;
}

/** Counts the values that one operation could not use. */
export class OperationSite {
  private readonly occurrences: Occurrences;
  private hint: string | undefined;

  constructor(scope: Scope, source: string) {
    this.occurrences = scope.occurrences((count, example) => ({
      text: `${shorten(source)}: ${counted(count, "value")} could not be used, such as ${example}`,
      hint: this.hint,
    }));
  }

  refuse(at: Located, { datum, hint }: Wrong): undefined {
    const isFirst = !this.occurrences.hasExample;
    if (isFirst) this.hint = hint;
    this.occurrences.add(at, isFirst ? valueOfDatum(datum, example) : MISSING);
  }

  /** The result, or missing if it is wrong or no finite number. `operand` is then the example. */
  checked(at: Located, result: Datum | Wrong, operand: Datum): Datum {
    if (typeof result !== "number") return result instanceof Wrong ? this.refuse(at, result) : result;
    return Number.isFinite(result) ? result : this.refuse(at, new Wrong(operand, "the result is no finite number"));
  }
}

const example = new Builder();
