// The kinds of argument that functions take.

import { allHints, UsageError } from "../../../base/failure";
import { Kind, type Numeric } from "../../../json/value";
import type { Vector } from "../../batches/vector";
import type { Instant } from "../../time/instant";
import type { Surroundings } from "../contract";
import { type Datum, elementsOf, kindOfDatum, numberIn, plainOf, timeIn, Wrong } from "../values/datum";
import { Pattern } from "../values/pattern";
import { textOf } from "../values/writing";
import type { Parameter } from "./entry";

function parameter<Type>(
  name: string,
  noun: string,
  read: (datum: Datum, surroundings: Surroundings) => Type | undefined,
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
  return parameter(name, "a string or an array", (datum) => stringIn(datum) ?? elementsOf(datum));
}

/** The members of an object, or the elements of an array under their indexes. */
export function members(name: string): Parameter<(readonly [string, Datum])[]> {
  return parameter(name, "an object or an array", (datum) => {
    const plain = plainOf(datum);
    if (Array.isArray(plain)) return plain.map((element, index) => [String(index), element] as const);
    return plain instanceof Map ? [...plain] : undefined;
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
  compile: (source: string, surroundings: Surroundings) => Type,
): Parameter<Type> {
  const reader = (surroundings: Surroundings) => {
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
