// Calls of the functions that take single values. Each is written for one value, and is lifted over a batch here.

import { UsageError } from "../../../base/failure";
import { type Batch, Selection, SingleBatch } from "../../../json/batch";
import { POSITIONS } from "../../../json/lists";
import { JsonRecord } from "../../../json/record";
import { MISSING } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { evaluateSelected } from "../../batches/evaluation";
import { type Compute, Memo } from "../../batches/memo";
import { constant, type Evaluate, Vector } from "../../batches/vector";
import type { Expression, ExpressionOf } from "../../syntax/tree";
import type { Parameter, ScalarFunction, Vectorized } from "../functions/entry";
import { isScalarFunction } from "../functions/entry";
import { type Datum, Raw, Wrong } from "../values/datum";
import { limitBatch, limitText, valueOfDatum } from "../values/writing";
import { type Compiling, type ExpressionContext, inOwnBatch, type Use } from "./context";

const scratch = new Builder();

/** One argument of a call. */
interface Argument<Type = unknown> {
  /** Absent if it is the same for all records. */
  readonly evaluate?: Evaluate;
  /** Gives undefined for null and missing, unless the parameter takes those. */
  at(values: Vector, position: number): Type | Wrong | undefined;
}

function isConstant(compiling: Compiling, expression: Expression): boolean {
  if (expression.kind !== "call") return expression.kind === "string" || expression.kind === "json";
  const entry = compiling.entryOf(expression);
  return isScalarFunction(entry) && entry.isConstant === true;
}

export function compileArgument<Type>(
  compiling: Compiling,
  expression: Expression,
  parameter: Parameter<Type>,
  context: ExpressionContext,
  use?: Use,
): Argument<Type> {
  if (expression.kind === "regex" && parameter.fromRegex) {
    try {
      const regex = parameter.fromRegex(expression.source, expression.flags, compiling.scope);
      return { at: () => regex };
    } catch (error) {
      throw error instanceof UsageError ? compiling.error(expression, error.message, error.detail.hint) : error;
    }
  }
  const evaluate = compiling.compile(expression, context, use);
  const read = parameter.reader(compiling.scope);
  const at = (values: Vector, position: number) =>
    values.isNothing(position) && !parameter.takesNothing
      ? undefined
      : (parameter.fromVector?.(values, position, compiling.scope) ?? read(values.get(position)));
  if (!isConstant(compiling, expression)) return { evaluate, at };
  const fixed = at(evaluate(new SingleBatch().of(new JsonRecord())), 0);
  if (fixed instanceof Wrong && parameter.isSetting) throw compiling.error(expression, fixed.hint);
  return { at: () => fixed };
}

export function compileScalarCall(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  entry: ScalarFunction,
  context: ExpressionContext,
  use: Use,
): Evaluate {
  const { parameters } = entry;
  const args = call.args.map((arg, index) => {
    const meetsDuration = index === 0 && entry.keepsUnit && use.meetsDuration;
    return compileArgument(compiling, arg, parameters[index], index === 0 ? context : inOwnBatch(context), {
      meetsDuration,
    });
  });
  const vectors = args.map(() => new Vector());
  const values: unknown[] = [];
  const apply = (position: number): Datum | Wrong => {
    for (let index = 0; index < args.length; index++) {
      const value = args[index].at(vectors[index], position);
      if (value instanceof Wrong) return value;
      if (value === undefined && !parameters[index].takesNothing) return undefined;
      values[index] = value;
    }
    const result = entry.apply(values, compiling.scope);
    // Encodings that are nested double a text again and again.
    if (typeof result === "string") limitText(result.length);
    return result;
  };

  if (entry.isConstant) {
    const fixed = apply(0);
    if (fixed instanceof Wrong) throw compiling.error(call, fixed.hint);
    return constant(fixed);
  }

  const site = compiling.siteOf(call);
  const result = new Vector();
  /** Containers that waited for the end of the batch would outlive a garbage collection, which costs more than writing. */
  const isWrittenAtOnce = (datum: Datum | Wrong): datum is Raw | Datum[] | Map<string, Datum> =>
    datum instanceof Raw
      ? entry.reusesBytes === true
      : use.isWritten === true && (Array.isArray(datum) || datum instanceof Map);
  const written = (datum: Datum, size: number) => {
    limitBatch(compiling.pool.bytesUsed, size);
    return compiling.pool.add(valueOfDatum(datum, scratch));
  };
  const compute: Compute = (part, positions) => {
    result.reset(part.size);
    for (let index = 0; index < part.size; index++) {
      const datum = apply(positions[index]);
      const first = values[0];
      const example = typeof first === "number" || typeof first === "bigint" ? first : undefined;
      if (isWrittenAtOnce(datum)) result.values[index] = written(datum, part.size);
      else result.set(index, site.checked(part.at(index), datum, example));
    }
    return result;
  };

  const [first, ...later] = args;
  if (first.evaluate && later.every(({ evaluate }) => !evaluate)) {
    const { evaluate } = first;
    const settings = later.map(({ at }) => at(vectors[0], 0));
    const isSettled = settings.every((setting) => setting !== undefined && !(setting instanceof Wrong));
    const own = isSettled ? entry.vectorize?.(settings, compiling.scope) : undefined;
    // The compiler has a memo for a path already.
    const vectorized = own ?? (call.args[0].kind === "path" ? undefined : oncePerValue());
    return (batch) => {
      vectors[0] = evaluate(batch);
      return vectorized?.(vectors[0], batch, compute) ?? compute(batch, POSITIONS);
    };
  }

  const needed = new Selection();
  const missing = args.map(() => new Vector());
  const settles = args.map(({ evaluate }, index) => evaluate && !parameters[index].takesNothing);
  /** Once an argument is missing, so is the result, and the later ones are not computed. */
  const evaluateLater = (batch: Batch, index: number, evaluate: Evaluate) => {
    needed.begin(batch);
    for (let position = 0; position < batch.size; position++) {
      let earlier = 0;
      while (earlier < index && !(settles[earlier] && vectors[earlier].isNothing(position))) earlier++;
      if (earlier === index) needed.add(position);
    }
    missing[index].reset(batch.size).values.fill(MISSING, 0, batch.size);
    return evaluateSelected(needed, evaluate, missing[index]);
  };
  return (batch) => {
    for (const [index, { evaluate }] of args.entries()) {
      if (evaluate) vectors[index] = index === 0 ? evaluate(batch) : evaluateLater(batch, index, evaluate);
    }
    return compute(batch, POSITIONS);
  };
}

/** Values that lie in the heap, as those from a memo do, are looked up sooner than they are decoded. */
function oncePerValue(): Vectorized {
  const memo = new Memo();
  return (values, batch, compute) => (values.hasComputed ? undefined : memo.get(batch, () => values.values, compute));
}
