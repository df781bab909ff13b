import type { Hint } from "../../../base/failure";
import { counted, shorten } from "../../../base/wording";
import type { JsonRecord } from "../../../json/record";
import { MISSING } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import type { Misfits } from "../../findings/finding";
import type { Axis } from "../../paths/axis";
import type { Scope } from "../../scope";
import type { Expression, ExpressionOf, FormulaError } from "../../syntax/formula/tree";
import type { FunctionEntry } from "../functions/entry";
import { type Datum, type Evaluate, Wrong } from "../values/datum";
import { valueOfDatum } from "../values/writing";

/** What holds for a part of a formula and all the parts inside it. */
export interface Context {
  /** The axes that stand at an element while it is evaluated. */
  readonly around: readonly Axis[];
  /** Collects those of them at whose elements it is read. */
  readonly reads?: Set<Axis>;
  /** Its paths get no warning if no record has them. */
  readonly mayBeAbsent?: boolean;
  /** Set in a column of `aggregate`, outside its list functions, and compiles those. */
  readonly overRecords?: (call: ExpressionOf<"call">, use: Use) => Evaluate | undefined;
}

/** What is done with the result of one part. */
export interface Use {
  /** The spelling of a number does not matter. */
  readonly asNumber?: boolean;
  /** Epoch numbers are times here. */
  readonly meetsDuration?: boolean;
}

/** What the compilers of each kind of expression need from the whole. */
export interface Compiling {
  readonly scope: Scope;
  compile(expression: Expression, context: Context, use?: Use): Evaluate;
  /** The axes of its paths, apart from those that a list function or an array literal ranges over. */
  axesOf(expressions: readonly Expression[]): Axis[];
  entryOf(call: ExpressionOf<"call">): FunctionEntry;
  siteOf(expression: Expression): Site;
  error(expression: Expression, problem: string, hint?: Hint): FormulaError;
}

/** Counts the values that one operation could not use. */
export class Site {
  private readonly misfits: Misfits;
  private hint: string | undefined;

  constructor(scope: Scope, source: string) {
    this.misfits = scope.misfits((count, example) => ({
      text: `${shorten(source)}: ${counted(count, "value")} could not be used, such as ${example}`,
      hint: this.hint,
    }));
  }

  refuse(record: JsonRecord, { datum, hint }: Wrong): undefined {
    const isFirst = this.hint === undefined;
    this.hint ??= hint;
    this.misfits.add(record, isFirst ? valueOfDatum(datum, new Builder()) : MISSING);
  }

  /** The result, or missing if it is wrong or no finite number. `operand` is then the example. */
  checked(record: JsonRecord, result: Datum | Wrong, operand: Datum): Datum {
    if (typeof result !== "number") return result instanceof Wrong ? this.refuse(record, result) : result;
    return Number.isFinite(result) ? result : this.refuse(record, new Wrong(operand, "the result is no finite number"));
  }
}
