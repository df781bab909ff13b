// Sets a path through arrays, such as `items[].total`, to a value of its own in each element.

import { JsonRecord } from "../../json/record";
import { endOf, type Value } from "../../json/value";
import { Empty, Sweep } from "../../query/paths/axis";
import { Gathering } from "../../query/paths/gathering";
import { axesOf } from "../../query/paths/lockstep";
import type { Path } from "../../query/paths/path";
import type { Scope } from "../../query/scope";
import { isSingleSegment } from "../../query/syntax/path";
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
    this.rest =
      after.length > 0 ? new Assigner(scope.optionalPath({ ...syntax, segments: after }), scope, put) : undefined;
  }

  /** What `valueFor` gives at each element. */
  valuesIn(record: JsonRecord, valueFor: (record: JsonRecord) => Value): Value[] {
    this.sweep.run(record, () => void this.values.add(valueFor(record), record));
    return this.values.take();
  }

  assign(record: JsonRecord, values: readonly Value[], splicer: Splicer): JsonRecord {
    const { element, rest } = this;
    const valueAt = new Map<Value, Value>();
    let index = 0;
    this.sweep.run(record, () => {
      const place = this.current();
      if (place >= record.start && place < record.end) valueAt.set(place, values[index]);
      return ++index === values.length;
    });
    const places = [...valueAt.keys()].sort((left, right) => left - right);
    return splicer.replace(record, values.length > 0 ? places : [], (json, place) => {
      const value = valueAt.get(place) ?? place;
      if (!rest) return this.put(json, value, place, record);
      Object.assign(element, record, { start: place, end: endOf(place), row: 0 });
      json.value(rest.assign(element, value, this.splicer).start);
    });
  }
}
