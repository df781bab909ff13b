// What an entry in the table of functions looks like.

import { allHints, type Message, UsageError } from "../../../base/failure";
import type { Batch } from "../../../json/batch";
import { Kind, type Numeric } from "../../../json/value";
import type { Aggregate } from "../../aggregates/aggregate";
import type { Compute } from "../../batches/memo";
import type { ValueObserver, Vector } from "../../batches/vector";
import type { Scope } from "../../scope";
import type { Expression } from "../../syntax/tree";
import type { Instant } from "../../time/instant";
import type { FormulaSettings } from "../contract";
import { type Datum, elementsOf, kindOfDatum, numberIn, plainOf, timeIn, Wrong } from "../values/datum";
import { Pattern } from "../values/pattern";
import { textOf } from "../values/writing";

export interface Parameter<Type = unknown> {
  readonly name: string;
  readonly isOptional?: boolean;
  /** It is given null and missing too. For any other parameter they make the result missing. */
  readonly takesNothing?: boolean;
  /** It says how to work, as a format does, so a literal that is wrong is a usage error. */
  readonly isSetting?: boolean;
  /** Makes the function that converts the argument of one call. */
  reader(surroundings: FormulaSettings): (datum: Datum) => Type | Wrong;
  /** A quicker way to convert most values, straight from their column. It gives undefined for the others. */
  fromVector?(values: Vector, position: number, surroundings: FormulaSettings): Type | undefined;
  /** Present if the argument may be a regular expression. */
  fromRegex?(source: string, flags: string, surroundings: FormulaSettings): Type;
}

interface Described {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly help: string;
  /** Its result has the unit of its first argument, so a duration that meets the one meets the other. */
  readonly keepsUnit?: boolean;
  /** Gives a note on a call whose literal arguments are probably not meant. */
  noteOn?(args: readonly Expression[]): Message | undefined;
}

export interface ScalarFunction extends Described {
  readonly parameters: readonly Parameter[];
  /** Its arguments must be quoted strings, and it runs once, before any record is read. */
  readonly isConstant?: boolean;
  /** A Raw that it gives lasts only until its next call. */
  readonly reusesBytes?: boolean;
  apply(args: readonly unknown[], surroundings: FormulaSettings): Datum | Wrong;
  /** May make a quicker way for whole batches, where all arguments but the first are these literals. */
  vectorize?(settings: readonly unknown[], surroundings: FormulaSettings): Vectorized | undefined;
}

/** Gives what `compute` does, to which it may leave some values, or with undefined all. */
export type Vectorized = (values: Vector, batch: Batch, compute: Compute) => Vector | undefined;

export interface ListFunction extends Described {
  /** The names of the arguments that are lists. Unless it `needsAllLists`, all but the first are optional. */
  readonly lists: readonly string[];
  readonly needsAllLists?: boolean;
  /** The argument after them. */
  readonly setting?: Pick<Parameter, "name" | "isOptional">;
  /** Several arguments are the list themselves. */
  readonly takesSeveral?: boolean;

  /** Its result is a list of the values that it was given. */
  readonly givesList?: boolean;
  create(call: ListCall): Aggregate;
  /** Makes what is shown its values, or of two lists the second's. */
  advise?(call: ListCall): ValueObserver;
}

/** One call of a list function. */
export interface ListCall {
  readonly scope: Scope;
  /** The call as it was typed, and its last list. */
  readonly source: string;
  readonly label: string;
  readonly listCount: number;
  /** What it goes over: the values in one record, the records of each group, or those in each frame of a window. */
  readonly over: "values" | "groups" | "frames";
}

/** A function that looks at other records. */
export interface WindowFunction extends Described {
  readonly name: "prev" | "running" | "moving" | "overall";
  readonly isWindow: true;
  readonly parameters: readonly Pick<Parameter, "name" | "isOptional">[];
}

export type FunctionEntry = ScalarFunction | ListFunction | WindowFunction;

type Arguments<Parameters> = { [Index in keyof Parameters]: Parameters[Index] extends Parameter<infer T> ? T : never };

type Rest<List> = List extends readonly [unknown, ...infer Later] ? Later : never;

/** Gives `apply` the types of its parameters. */
export function scalar<const Parameters extends readonly Parameter[]>(
  entry: Omit<ScalarFunction, "parameters" | "apply" | "vectorize"> & {
    readonly parameters: Parameters;
    apply(args: Arguments<Parameters>, surroundings: FormulaSettings): Datum | Wrong;
    vectorize?(settings: Rest<Arguments<Parameters>>, surroundings: FormulaSettings): Vectorized | undefined;
  },
): ScalarFunction {
  return entry as ScalarFunction;
}

export function isListFunction(entry: FunctionEntry): entry is ListFunction {
  return "lists" in entry;
}

export function isWindowFunction(entry: FunctionEntry): entry is WindowFunction {
  return "isWindow" in entry;
}

export function isScalarFunction(entry: FunctionEntry): entry is ScalarFunction {
  return "apply" in entry;
}

function parametersOf(entry: FunctionEntry): readonly Pick<Parameter, "name" | "isOptional">[] {
  if (!isListFunction(entry)) return entry.parameters;
  const lists = entry.lists.map((name, index) => ({ name, isOptional: index > 0 && !entry.needsAllLists }));
  return entry.setting ? [...lists, entry.setting] : lists;
}

export function arityOf(entry: FunctionEntry): { least: number; most: number } {
  const parameters = parametersOf(entry);
  const most = isListFunction(entry) && entry.takesSeveral ? Infinity : parameters.length;
  return { least: parameters.filter(({ isOptional }) => !isOptional).length, most };
}

/** Such as `round(x, digits?)`. */
export function signatureOf(entry: FunctionEntry): string {
  const names = parametersOf(entry).map(({ name, isOptional }) => (isOptional ? `${name}?` : name));
  return `${entry.name}(${names.join(", ")})`;
}

// The kinds of argument that functions take.

function parameter<Type>(
  name: string,
  noun: string,
  read: (datum: Datum, surroundings: FormulaSettings) => Type | undefined,
): Parameter<Type> {
  const hint = `${name} must be ${noun}`;
  return { name, reader: (surroundings) => (datum) => read(datum, surroundings) ?? new Wrong(datum, hint) };
}

function stringIn(datum: Datum): string | undefined {
  return kindOfDatum(datum) === Kind.String ? textOf(datum) : undefined;
}

function stringAt(values: Vector, position: number): string | undefined {
  return values.strings()[position];
}

export function optional<Type>(required: Parameter<Type>): Parameter<Type | undefined> {
  return { ...required, isOptional: true };
}

export function anything(name: string): Parameter<Datum> {
  return { name, reader: () => (datum) => datum };
}

export function text(name: string): Parameter<string> {
  return { ...parameter(name, "a string; toString(x) makes one", stringIn), fromVector: stringAt };
}

/** A string, or the text of a number or boolean. */
export function word(name: string): Parameter<string> {
  const general = parameter(name, "a string, number or boolean; toJSON(x) makes a string", (datum) =>
    kindOfDatum(datum) < Kind.Array ? textOf(datum) : undefined,
  );
  return { ...general, fromVector: stringAt };
}

export function textOrArray(name: string): Parameter<string | Datum[]> {
  const general = parameter(name, "a string or an array", (datum) => stringIn(datum) ?? elementsOf(datum));
  return { ...general, fromVector: stringAt };
}

/** The members of an object, or the elements of an array under their indexes. */
export function members(name: string): Parameter<ReadonlyMap<string, Datum>> {
  return parameter(name, "an object or an array", (datum) => {
    const plain = plainOf(datum);
    if (Array.isArray(plain)) return new Map(plain.map((element, index) => [String(index), element]));
    return plain instanceof Map ? plain : undefined;
  });
}

export function number(name: string): Parameter<Numeric> {
  const general = parameter(name, "a number or a numeric string", (datum) => {
    const read = numberIn(datum);
    return Number.isNaN(read) ? undefined : read;
  });
  return { ...general, fromVector: (values, position) => values.numbers()[position] || undefined };
}

export function integer(name: string): Parameter<number> {
  return parameter(name, "a whole number", (datum) => {
    const read = Number(numberIn(datum));
    return Number.isInteger(read) ? read : undefined;
  });
}

export function time(name: string): Parameter<Instant> {
  const general = parameter(name, "a time; parseTime(s, format) reads other spellings", (datum, { zone }) =>
    timeIn(datum, zone),
  );
  return { ...general, fromVector: (values, position, { zone }) => values.times(zone, true).at(position) };
}

/** A string that is compiled, again only when it changes. `compile` throws a UsageError if it is wrong. */
export function compiled<Type>(
  name: string,
  compile: (source: string, surroundings: FormulaSettings) => Type,
): Parameter<Type> {
  const reader = (surroundings: FormulaSettings) => {
    let last: { source: string; result: Type } | undefined;
    return (datum: Datum) => {
      const source = stringIn(datum);
      if (source === undefined) return new Wrong(datum, `${name} must be a string`);
      try {
        if (last?.source !== source) last = { source, result: compile(source, surroundings) };
        return last.result;
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        return new Wrong(datum, [error.message, ...allHints(error.detail.hint)].join("; "));
      }
    };
  };
  return { name, isSetting: true, reader };
}

/** A /regex/, or its source in a string. */
export function regex(name: string): Parameter<Pattern> {
  return { ...compiled(name, (source) => new Pattern(source, "")), fromRegex: toPattern };
}

/** A /regex/, or a string that stands for itself. */
export function textOrRegex(name: string): Parameter<string | Pattern> {
  return { ...text(name), fromRegex: toPattern };
}

function toPattern(source: string, flags: string): Pattern {
  return new Pattern(source, flags);
}
