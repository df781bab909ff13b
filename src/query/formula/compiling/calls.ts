// Calls of the functions that take single values.

import { UsageError } from "../../../base/failure";
import { JsonRecord } from "../../../json/record";
import type { Expression, ExpressionOf } from "../../syntax/formula/tree";
import { isListFunction, type Parameter, type ScalarFunction } from "../functions/entry";
import { type Datum, type Evaluate, isNothing, Wrong } from "../values/datum";
import { limitText } from "../values/limits";
import type { Compiling, Context, Use } from "./context";

/** Gives undefined for null and missing, unless the parameter takes those. */
type Argument<Type> = (record: JsonRecord) => Type | Wrong | undefined;

function isConstant(compiling: Compiling, expression: Expression): boolean {
  if (expression.kind !== "call") return expression.kind === "string" || expression.kind === "json";
  const entry = compiling.entryOf(expression);
  return !isListFunction(entry) && entry.isConstant === true;
}

export function compileArgument<Type>(
  compiling: Compiling,
  expression: Expression,
  parameter: Parameter<Type>,
  context: Context,
  use?: Use,
): Argument<Type> {
  if (expression.kind === "regex" && parameter.fromRegex) {
    try {
      const regex = parameter.fromRegex(expression.source, expression.flags, compiling.scope);
      return () => regex;
    } catch (error) {
      throw error instanceof UsageError ? compiling.error(expression, error.message, error.detail.hint) : error;
    }
  }
  const evaluate = compiling.compile(expression, context, use);
  const read = parameter.reader(compiling.scope);
  const argument: Argument<Type> = (record) => {
    const datum = evaluate(record);
    return isNothing(datum) && !parameter.takesNothing ? undefined : read(datum);
  };
  if (!isConstant(compiling, expression)) return argument;
  const constant = argument(new JsonRecord());
  if (constant instanceof Wrong && parameter.isSetting) throw compiling.error(expression, constant.hint);
  return () => constant;
}

export function compileScalarCall(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  entry: ScalarFunction,
  context: Context,
  use: Use,
): Evaluate {
  const { parameters } = entry;
  const args = call.args.map((arg, index) => {
    const meetsDuration = index === 0 && entry.keepsUnit && use.meetsDuration;
    return compileArgument(compiling, arg, parameters[index], context, { meetsDuration });
  });
  const values: unknown[] = [];
  const apply = (record: JsonRecord): Datum | Wrong => {
    for (let index = 0; index < args.length; index++) {
      const value = args[index](record);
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
    const constant = apply(new JsonRecord());
    if (constant instanceof Wrong) throw compiling.error(call, constant.hint);
    return () => constant;
  }
  const site = compiling.siteOf(call);
  return (record) => {
    const result = apply(record);
    const first = values[0];
    return site.checked(record, result, typeof first === "number" || typeof first === "bigint" ? first : undefined);
  };
}
