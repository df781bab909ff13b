// What an entry in the table of functions looks like.

import type { Batch } from "../../../json/batch";
import type { Aggregate } from "../../aggregates/aggregate";
import type { Compute } from "../../batches/memo";
import type { Vector } from "../../batches/vector";
import type { Zone } from "../../time/zone";
import type { Surroundings } from "../contract";
import type { Datum, Wrong } from "../values/datum";

export interface Parameter<Type = unknown> {
  readonly name: string;
  readonly isOptional?: boolean;
  /** It is given null and missing too. For any other parameter they make the result missing. */
  readonly takesNothing?: boolean;
  /** It says how to work, as a format does, so a literal that is wrong is a usage error. */
  readonly isSetting?: boolean;
  /** Makes the function that converts the argument of one call. */
  reader(surroundings: Surroundings): (datum: Datum) => Type | Wrong;
  /** A quicker way to convert most values, straight from their column. It gives undefined for the others. */
  fromVector?(values: Vector, position: number, surroundings: Surroundings): Type | undefined;
  /** Present if the argument may be a regular expression. */
  fromRegex?(source: string, flags: string, surroundings: Surroundings): Type;
}

interface Described {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly help: string;
  /** Its result has the unit of its first argument, so a duration that meets the one meets the other. */
  readonly keepsUnit?: boolean;
}

export interface ScalarFunction extends Described {
  readonly parameters: readonly Parameter[];
  /** Its arguments must be quoted strings, and it runs once, before any record is read. */
  readonly isConstant?: boolean;
  apply(args: readonly unknown[], surroundings: Surroundings): Datum | Wrong;
  /** May make a quicker way for whole batches, where all arguments but the first are these literals. */
  vectorize?(settings: readonly unknown[], surroundings: Surroundings): Vectorized | undefined;
}

/** Gives what `compute` does, to which it may leave some values, or with undefined all. */
export type Vectorized = (values: Vector, batch: Batch, compute: Compute) => Vector | undefined;

export interface ListFunction extends Described {
  /** The names of the arguments that are lists. All but the first are optional. */
  readonly lists: readonly string[];
  /** The argument after them. */
  readonly setting?: Pick<Parameter, "name" | "isOptional">;
  /** Several arguments are the list themselves. */
  readonly takesSeveral?: boolean;

  /** Its result is a list of the values that it was given. */
  readonly givesList?: boolean;
  create(zone: Zone, listCount: number): Aggregate;
}

export type FunctionEntry = ScalarFunction | ListFunction;

type Arguments<Parameters> = { [Index in keyof Parameters]: Parameters[Index] extends Parameter<infer T> ? T : never };

type Rest<List> = List extends readonly [unknown, ...infer Later] ? Later : never;

/** Gives `apply` the types of its parameters. */
export function scalar<const Parameters extends readonly Parameter[]>(
  entry: Omit<ScalarFunction, "parameters" | "apply" | "vectorize"> & {
    readonly parameters: Parameters;
    apply(args: Arguments<Parameters>, surroundings: Surroundings): Datum | Wrong;
    vectorize?(settings: Rest<Arguments<Parameters>>, surroundings: Surroundings): Vectorized | undefined;
  },
): ScalarFunction {
  return entry as ScalarFunction;
}

export function isListFunction(entry: FunctionEntry): entry is ListFunction {
  return "lists" in entry;
}

function parametersOf(entry: FunctionEntry): readonly Pick<Parameter, "name" | "isOptional">[] {
  if (!isListFunction(entry)) return entry.parameters;
  const lists = entry.lists.map((name, index) => ({ name, isOptional: index > 0 }));
  return entry.setting ? [...lists, entry.setting] : lists;
}

export function arityOf(entry: FunctionEntry): { least: number; most: number } {
  const parameters = parametersOf(entry);
  const most = isListFunction(entry) && entry.takesSeveral ? Infinity : parameters.length;
  return { least: parameters.filter(({ isOptional }) => !isOptional).length, most };
}

/** Such as `round(x, digits?)`. */
export function usageOf(entry: FunctionEntry): string {
  const names = parametersOf(entry).map(({ name, isOptional }) => (isOptional ? `${name}?` : name));
  return `${entry.name}(${names.join(", ")})`;
}
