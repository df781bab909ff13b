// Sets a path in records as lodash's `set` does, creating what is absent.

import { counted } from "../../base/wording";
import { countChildren } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { endOf, isContainer, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import type { Builder } from "../../kernel/builder";
import type { Misfits } from "../../query/findings/finding";
import type { Path } from "../../query/paths/path";
import type { Step } from "../../query/paths/steps";
import type { Scope } from "../../query/scope";
import { occurrencesOf, type Splicer } from "./splicer";

/** An index far past an array's end is a mistake, such as an id, and would be padded with millions of nulls. */
const MAX_PADDING = 10_000;

export class Assigner {
  /** The path's beginnings, from the record itself to the parent of its last step. */
  private readonly ancestors: Path[];
  private readonly unsettable: Misfits;

  constructor(
    private readonly path: Path,
    scope: Scope,
  ) {
    const { syntax, isSingle, text } = path;
    const beginning = (length: number) => scope.optionalPath({ ...syntax, segments: syntax.segments.slice(0, length) });
    this.ancestors = isSingle ? syntax.segments.map((_, length) => beginning(length)) : [];
    this.unsettable = scope.misfits((count, example) => ({
      text: `${text} cannot be created in ${counted(count, "record")}, such as in ${example}`,
      hint: "a name needs an object to go into, and an index an array that it fits",
    }));
  }

  assign(record: JsonRecord, value: Value, splicer: Splicer): JsonRecord {
    const places = occurrencesOf([this.path], record);
    if (places.length > 0 || !this.path.isSingle) return splicer.replace(record, places, (json) => json.value(value));

    const depth = this.ancestors.findLastIndex((ancestor) => ancestor.occurrences(record).length > 0);
    const parent = this.parentAt(depth, record);
    const steps = this.path.steps.slice(depth);
    const length = kindOf(parent) === Kind.Array ? countChildren(parent) : 0;
    if ((depth === 0 && !isContainer(parent)) || !canCreate(steps, kindOf(parent), length)) {
      this.unsettable.add(record, parent);
      return record;
    }
    return splicer.replace(record, [parent], (json) => {
      if (!isContainer(parent)) appendCreated(json, steps, value);
      else appendInto(json.compact(parent, endOf(parent) - 1), kindOf(parent) === Kind.Array, length, steps, value);
    });
  }

  /** Of several spellings, the one that reading would take, unless that is a computed length. */
  private parentAt(depth: number, record: JsonRecord): Value {
    const places = this.ancestors[depth].occurrences(record);
    const read = this.ancestors[depth].get(record);
    return read !== MISSING && places.includes(read) ? read : places[0];
  }
}

function canCreate(steps: readonly Step[], parent: Kind, length: number): boolean {
  const fits = (index: number, from: number) => index >= from && index - from <= MAX_PADDING;
  return steps.every(({ index }, position) => {
    if (position === 0 && parent === Kind.Array) return index !== undefined && fits(index, length);
    return index === undefined || (position === 0 && parent === Kind.Object) || fits(index, 0);
  });
}

function appendCreated(json: Builder, steps: readonly Step[], value: Value): void {
  if (steps.length === 0) json.value(value);
  else {
    const isArray = steps[0].index !== undefined;
    appendInto(json.byte(isArray ? Ascii.OpenBracket : Ascii.OpenBrace), isArray, 0, steps, value);
  }
}

/** Adds the first step's child to an open container that has `length` elements, and closes it. */
function appendInto(
  json: Builder,
  isArray: boolean,
  length: number,
  [step, ...rest]: readonly Step[],
  value: Value,
): void {
  for (let index = length; isArray && index < (step.index ?? 0); index++) json.separate().text("null");
  json.separate();
  if (!isArray) json.name(step.spellings[step.spellings.length - 1].text);
  appendCreated(json, rest, value);
  json.byte(isArray ? Ascii.CloseBracket : Ascii.CloseBrace);
}
