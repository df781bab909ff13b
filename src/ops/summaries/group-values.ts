import { endOf, isContainer, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel, unaligned, words } from "../../kernel/heap";
import type { Parcel, Parcels } from "../../merging/parcels";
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

/** A group's cell is one cache line. With many groups, each line that a record touches is a wait for memory. */
enum Cell {
  Number = 0,
  Tag = 8,
  /** 0 for a group without a value. */
  Length = 12,
  /** The room that it has among the long values. */
  Offset = 16,
  Capacity = 20,
  Text = 24,
  Size = 64,
}

/** A value is followed by a line feed. */
const LONGEST_IN_CELL = Cell.Size - Cell.Text - 1;

/** One JSON value for each group, which a later one can replace. Beside it are a number and a tag for the owner's use. */
export class GroupValues {
  size = 0;
  /** Keeps the loads of `preload` from being optimised away. */
  touched = 0;
  private readonly cells = new Builder();
  private readonly long = new Builder();
  private readonly scratch = new Builder();

  /** It lasts until the next value is set. */
  get(group: number): Value {
    if (group >= this.size) return MISSING;
    const cell = this.cellOf(group);
    const length = words[(cell + Cell.Length) >> 2];
    if (length === 0) return MISSING;
    return length <= LONGEST_IN_CELL ? cell + Cell.Text : this.long.start + words[(cell + Cell.Offset) >> 2];
  }

  numberOf(group: number): number {
    return unaligned.getFloat64(this.cellOf(group) + Cell.Number, true);
  }

  tagOf(group: number): number {
    return words[(this.cellOf(group) + Cell.Tag) >> 2];
  }

  set(group: number, value: Value, end = endOf(value), number = 0, tag = 0): void {
    while (this.size <= group) this.addCell();
    const json = isContainer(value) ? this.scratch.clear().compact(value, end) : undefined;
    const from = json ? json.start : value;
    const length = json ? json.length : end - value;
    const cell = this.cellOf(group);
    const start = length <= LONGEST_IN_CELL ? cell + Cell.Text : this.roomFor(cell, length + 1);
    // A word at a time. The room is a whole number of words, so what is copied past the value stays inside it.
    for (let done = 0; done < length; done += 4)
      unaligned.setInt32(start + done, unaligned.getInt32(from + done, true), true);
    bytes[start + length] = Ascii.LineFeed;
    unaligned.setFloat64(cell + Cell.Number, number, true);
    words[(cell + Cell.Tag) >> 2] = tag;
    words[(cell + Cell.Length) >> 2] = length;
  }

  /** Touches the cells of these groups, so that their cache misses overlap. */
  preload(groups: Int32Array): void {
    for (let index = 0; index < groups.length; index++)
      if (groups[index] < this.size) this.touched |= this.tagOf(groups[index]);
  }

  /** A line for each group. */
  save(parcels: Parcels): Parcel {
    const lines = this.scratch.clear();
    for (let group = 0; group < this.size; group++) {
      const value = this.get(group);
      lines.copy(value, value + words[(this.cellOf(group) + Cell.Length) >> 2]).byte(Ascii.LineFeed);
    }
    this.size = 0;
    this.cells.clear();
    this.long.clear();
    return parcels.takeFrom(lines);
  }

  private cellOf(group: number): number {
    return (this.cells.start + group * Cell.Size) | 0;
  }

  private addCell(): void {
    this.cells.reserve(Cell.Size);
    this.cells.end += Cell.Size;
    const cell = this.cellOf(this.size++);
    words[(cell + Cell.Length) >> 2] = words[(cell + Cell.Capacity) >> 2] = 0;
  }

  private roomFor(cell: number, needed: number): number {
    const { long } = this;
    const known = words[(cell + Cell.Capacity) >> 2];
    if (needed > known) {
      // Doubling keeps the room that a group leaves behind below what it has.
      const capacity = Math.max((needed + 3) & ~3, known * 2);
      long.reserve(capacity);
      words[(cell + Cell.Offset) >> 2] = long.length;
      words[(cell + Cell.Capacity) >> 2] = capacity;
      long.end += capacity;
    }
    return long.start + words[(cell + Cell.Offset) >> 2];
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
    this.values.preload(groups);
    forEachLine(lines, this.saved, (value, line, end) => this.add(groups[line], value, end));
    parcels.recycle(lines.buffer);
  }
}
