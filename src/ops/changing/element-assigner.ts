// Sets a path through arrays, such as `items[].total`, to a value of its own in each element.

import { JsonRecord } from "../../json/record";
import { endOf, type Value } from "../../json/value";
import { Empty, Sweep } from "../../query/paths/axis";
import { Gathering } from "../../query/paths/gathering";
import { axesOf } from "../../query/paths/lockstep";
import type { Path } from "../../query/paths/path";
import type { Scope } from "../../query/scope";
import { isSingleSegment } from "../../query/syntax/path";
import type { Segment } from "../../query/syntax/tree";
import { Assigner, type Put } from "./assigner";
import { Splicer } from "./splicer";

/** The position of the first segment after the last wildcard or condition. `**` takes the name after it along. */
export function startOfLastNames({ syntax: { segments } }: Path): number {
  const last = segments.findLastIndex((segment) => !isSingleSegment(segment));
  return last + (segments[last]?.kind === "anywhere" ? 2 : 1);
}

export class ElementAssigner {
  private readonly sweep: Sweep;
  private readonly current: () => Value;
  /** With those that the path's conditions leave out. */
  private readonly allElements: Path;
  /** For the names after the last wildcard or condition, which it creates. */
  private readonly rest: Assigner | undefined;
  private readonly values = new Gathering();
  private readonly splicer = new Splicer();
  private readonly element = new JsonRecord();

  constructor(
    path: Path,
    scope: Scope,
    private readonly put: Put,
  ) {
    const axes = axesOf([path]);
    this.sweep = new Sweep(axes, Empty.Skip);
    this.current = () => axes[axes.length - 1].current;
    const { syntax } = path;
    const split = startOfLastNames(path);
    const [before, after] = [syntax.segments.slice(0, split), syntax.segments.slice(split)];
    scope.path(syntax.text.slice(0, before[before.length - 1].end));
    const unconditional = before.map(
      (segment): Segment =>
        segment.kind === "filter" ? { kind: "each", start: segment.start, end: segment.end } : segment,
    );
    this.allElements = scope.optionalPath({ ...syntax, segments: unconditional });
    this.rest =
      after.length > 0 ? new Assigner(scope.optionalPath({ ...syntax, segments: after }), scope, put) : undefined;
  }

  /** The elements are chosen, and their values computed, in `original`. Earlier changes have made `record` of it. */
  assign(
    record: JsonRecord,
    original: JsonRecord,
    valueFor: (record: JsonRecord) => Value,
    splicer: Splicer,
  ): JsonRecord {
    const { element, rest } = this;
    const valueAt = this.moved(this.valuesIn(original, valueFor), original, record);
    const places = [...valueAt.keys()].filter((place) => place >= record.start && place < record.end);
    places.sort((left, right) => left - right);
    return splicer.replace(record, places, (json, place, tracer) => {
      const value = valueAt.get(place) ?? place;
      if (!rest) return this.put(json, value, place, record, tracer);
      Object.assign(element, record, { start: place, end: endOf(place), row: 0, lineage: tracer?.of(place) });
      const changed = rest.assign(element, value, this.splicer);
      json.value(changed.start);
      return changed.lineage;
    });
  }

  /** What `valueFor` gives at each element. */
  private valuesIn(record: JsonRecord, valueFor: (record: JsonRecord) => Value): Map<Value, Value> {
    const places: Value[] = [];
    this.sweep.run(record, () => {
      places.push(this.current());
      return void this.values.add(valueFor(record), record);
    });
    return new Map(this.values.take().map((value, index) => [places[index], value]));
  }

  /** The same values, for the elements that have the same positions in another form of the record. */
  private moved(valueAt: Map<Value, Value>, from: JsonRecord, to: JsonRecord): Map<Value, Value> {
    if (from === to) return valueAt;
    const [before, after] = [this.allElements.all(from), this.allElements.all(to)];
    const moved = new Map<Value, Value>();
    for (const [position, place] of after.entries()) {
      const value = valueAt.get(before[position]);
      if (value !== undefined) moved.set(place, value);
    }
    return moved;
  }
}
