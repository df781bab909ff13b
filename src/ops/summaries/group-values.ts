import { endOf, isContainer, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import type { Parcel, Parcels } from "../../merging/parcels";
import { NumberList } from "../../tables/number-list";
import type { Aggregator } from "./aggregators";

/** Visits the values of a parcel that has one on each line. An empty line is passed over. */
export function forEachLine(
  lines: Parcel,
  copy: Builder,
  visit: (value: Value, line: number, end: number) => void,
): void {
  const { start, end } = copy.clear().import(lines);
  for (let at = start, line = 0; at < end; line++) {
    const lineEnd = bytes[at] === Ascii.LineFeed ? at : kernel.findLineEnd(at, end);
    if (lineEnd > at) visit(at, line, lineEnd);
    at = lineEnd + 1;
  }
}

/** One JSON value for each group, which a later one can replace. */
export class GroupValues {
  private readonly text = new Builder();
  private readonly scratch = new Builder();
  private readonly offsets = new NumberList();
  /** 0 for a group without a value. */
  private readonly lengths = new NumberList();
  private readonly capacities = new NumberList();

  /** It lasts until the next value is set. */
  get(group: number): Value {
    return group < this.lengths.length && this.lengths.items[group] > 0
      ? this.text.start + this.offsets.items[group]
      : MISSING;
  }

  set(group: number, value: Value, end = endOf(value)): void {
    const { text, offsets, lengths, capacities } = this;
    while (lengths.length <= group) {
      offsets.push(0);
      lengths.push(0);
      capacities.push(0);
    }
    const json = isContainer(value) ? this.scratch.clear().compact(value, end) : undefined;
    const from = json ? json.start : value;
    const length = json ? json.length : end - value;
    const needed = length + 1;
    if (needed > capacities.items[group]) {
      // Doubling keeps the room that a group leaves behind below what it has.
      capacities.items[group] = Math.max(needed, capacities.items[group] * 2);
      offsets.items[group] = text.length;
      text.reserve(capacities.items[group]);
      text.end += capacities.items[group];
    }
    const start = (text.start + offsets.items[group]) | 0;
    kernel.move(from, from + length, start);
    bytes[start + length] = Ascii.LineFeed;
    lengths.items[group] = length;
  }

  /** A line for each group. */
  save(parcels: Parcels): Parcel {
    const { offsets, lengths, capacities } = this;
    const lines = this.scratch.clear();
    for (let group = 0; group < lengths.length; group++) {
      const start = (this.text.start + offsets.items[group]) | 0;
      lines.copy(start, (start + lengths.items[group]) | 0).byte(Ascii.LineFeed);
    }
    this.text.clear();
    offsets.length = lengths.length = capacities.length = 0;
    return parcels.takeFrom(lines);
  }
}

/** The first value of each group, or the last. */
export class Ends implements Aggregator<Parcel> {
  private readonly values = new GroupValues();
  private readonly saved = new Builder();

  constructor(private readonly which: "first" | "last") {}

  add(group: number, value: Value, end?: number): void {
    if (this.which === "last" || this.values.get(group) === MISSING) this.values.set(group, value, end);
  }

  of(group: number): Value {
    return this.values.get(group);
  }

  save(parcels: Parcels): Parcel {
    return this.values.save(parcels);
  }

  merge(lines: Parcel, groups: Int32Array, parcels: Parcels): void {
    forEachLine(lines, this.saved, (value, line, end) => this.add(groups[line], value, end));
    parcels.recycle(lines.buffer);
  }
}
