// Sets a path in records as lodash's `set` does, creating what is absent.

import { counted } from "../../base/wording";
import { countChildren } from "../../json/children";
import type { Lineage, Tracer } from "../../json/lineage";
import type { JsonRecord } from "../../json/record";
import { endOf, isContainer, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Occurrences } from "../../query/findings/finding";
import type { Path } from "../../query/paths/path";
import type { Step } from "../../query/paths/steps";
import type { Scope } from "../../query/scope";
import { shapeNotes } from "./change-notes";
import { occurrencesOf, type Splicer } from "./splicer";

/** An index far past an array's end is a mistake, such as an id, and would be padded with millions of nulls. */
const MAX_PADDING = 10_000;

/**
 * Appends what is to stand where `old` stood, which is MISSING in a place that is being created. With a tracer, it may
 * return the lineage of that.
 */
export type Put = (json: Builder, value: Value, old: Value, record: JsonRecord, tracer?: Tracer) => Lineage | undefined;

export class Assigner {
  /** The path's beginnings, from the record itself to the parent of its last step. */
  private readonly ancestors: Path[];
  private readonly unsettable: Occurrences;
  private readonly notes: ReturnType<typeof shapeNotes>;
  /** The name and its colon, if the path is just one name. */
  private readonly label: Builder | undefined;

  constructor(
    private readonly path: Path,
    scope: Scope,
    private readonly put: Put,
  ) {
    const { syntax, isSingle, text } = path;
    const beginning = (length: number) => scope.optionalPath({ ...syntax, segments: syntax.segments.slice(0, length) });
    this.ancestors = isSingle ? syntax.segments.map((_, length) => beginning(length)) : [];
    const name = isSingle && path.steps.length === 1 ? path.steps[0].spellings.at(-1)?.text : undefined;
    this.label = name === undefined ? undefined : new Builder().name(name);
    this.unsettable = scope.occurrences((count, example) => ({
      text: `${text} cannot be created in ${counted(count, "record")}, such as in ${example}`,
      hint: 'a name needs an object to go into, and an index an array that it fits; a number that is a name goes in ["…"]',
    }));
    this.notes = isSingle ? shapeNotes(path, scope) : [];
  }

  /** A value that is MISSING creates nothing. */
  assign(record: JsonRecord, value: Value, splicer: Splicer): JsonRecord {
    const places = occurrencesOf([this.path], record);
    if (places.length === 0 && value === MISSING) return record;
    if (places.length === 0 && this.label && kindOf(record.start) === Kind.Object) {
      this.put(splicer.openMember(record, this.label), value, MISSING, record);
      return splicer.closeMember(record);
    }
    if (places.length > 0 || !this.path.isSingle) {
      return splicer.replace(record, places, (json, old, tracer) => this.put(json, value, old, record, tracer));
    }

    const depth = this.ancestors.findLastIndex((ancestor) => ancestor.occurrences(record).length > 0);
    const parent = this.parentAt(depth, record);
    const steps = this.path.steps.slice(depth);
    const length = kindOf(parent) === Kind.Array ? countChildren(parent) : 0;
    if ((depth === 0 && !isContainer(parent)) || !canCreate(steps, kindOf(parent), length)) {
      this.unsettable.add(record, parent);
      return record;
    }
    this.notes[depth](record, parent);
    return splicer.replace(record, [parent], (json) => {
      const appendLeaf = () => this.put(json, value, MISSING, record);
      if (!isContainer(parent)) appendCreated(json, steps, appendLeaf);
      else
        appendInto(json.compact(parent, endOf(parent) - 1), kindOf(parent) === Kind.Array, length, steps, appendLeaf);
    });
  }

  /** Of several spellings, the one that reading would take, unless that is a computed length. */
  private parentAt(depth: number, record: JsonRecord): Value {
    const places = this.ancestors[depth].occurrences(record);
    const read = this.ancestors[depth].get(record);
    return read !== MISSING && places.includes(read) ? read : places[0];
  }
}

/** The element that a step creates in an array. A literal name creates only a member. */
function createdIndex({ segment, index }: Step): number | undefined {
  return segment.kind === "literal" ? undefined : index;
}

function canCreate(steps: readonly Step[], parent: Kind, length: number): boolean {
  const fits = (index: number, from: number) => index >= from && index - from <= MAX_PADDING;
  return steps.map(createdIndex).every((index, position) => {
    if (position === 0 && parent === Kind.Array) return index !== undefined && fits(index, length);
    return index === undefined || (position === 0 && parent === Kind.Object) || fits(index, 0);
  });
}

function appendCreated(json: Builder, steps: readonly Step[], appendLeaf: () => void): void {
  if (steps.length === 0) appendLeaf();
  else {
    const isArray = createdIndex(steps[0]) !== undefined;
    appendInto(json.byte(isArray ? Ascii.OpenBracket : Ascii.OpenBrace), isArray, 0, steps, appendLeaf);
  }
}

/** Adds the first step's child to an open container that has `length` elements, and closes it. */
function appendInto(
  json: Builder,
  isArray: boolean,
  length: number,
  [step, ...rest]: readonly Step[],
  appendLeaf: () => void,
): void {
  for (let index = length; isArray && index < (step.index ?? 0); index++) json.separate().text("null");
  json.separate();
  if (!isArray) json.name(step.spellings[step.spellings.length - 1].text);
  appendCreated(json, rest, appendLeaf);
  json.byte(isArray ? Ascii.CloseBracket : Ascii.CloseBrace);
}
