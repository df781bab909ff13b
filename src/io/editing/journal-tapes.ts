// What a journal notes, and how that lies on its tapes.

import { type Lineage, NEW } from "../../json/lineage";
import { bytes } from "../../kernel/heap";
import type { TransferBuffer } from "../../merging/transfer-buffers";
import type { Item } from "./layout/syntax";
import type { PatchRange } from "./patches";
import type { Tape, Text } from "./storage";

/** Where a record stood in its file. */
export interface RecordPlace extends Item {
  /** The offset of the bracket that opens its collection. Records at the top have a negative number in common. */
  readonly collection: number;
  /** It is an array or object that has children, and no white space. */
  readonly isCompact: boolean;
}

/** A compact item of the result. */
export interface Fresh extends Item {
  readonly lineage: Lineage;
}

/** A part of the result. */
export type JournalEntry = KeptRun | Change;

/** Records that follow each other as they did in the file. Each is as it was, or has one patch inside it. */
export interface KeptRun {
  readonly kind: "run";
  readonly index: number;
  readonly count: number;
  readonly patches: PatchRange;
}

export interface Change {
  readonly kind: "changed" | "repeated" | "new";
  readonly index: number;
  readonly value: Fresh;
}

const KINDS = ["run", "changed", "repeated", "new"] as const;

/** Where the numbers of a RecordPlace lie on a tape, which is also the order in which they are appended. */
enum Place {
  Start = 0,
  ValueStart = 8,
  End = 16,
  Collection = 24,
  IsCompact = 32,
  Size = 40,
}

/** Likewise for a JournalEntry. The value of a change follows it, and then its lineage. */
enum Entry {
  Kind = 0,
  Index = 8,
  /** The records of a run, or the bytes of a value. */
  Count = 16,
  /** Where the patches of a run end, or the length of a lineage. */
  Rest = 24,
  Size = 32,
}

export function appendPlace(places: Tape, { start, valueStart, end, collection, isCompact }: RecordPlace): void {
  places.number(start).number(valueStart).number(end).number(collection).number(Number(isCompact));
}

export function placeAt(places: Text, index: number): RecordPlace {
  const at = index * Place.Size;
  return {
    start: places.numberAt(at + Place.Start),
    valueStart: places.numberAt(at + Place.ValueStart),
    end: places.numberAt(at + Place.End),
    collection: places.numberAt(at + Place.Collection),
    isCompact: places.numberAt(at + Place.IsCompact) === 1,
  };
}

/** Gives each of a worker's places the collection that `move` makes of its own. */
export function moveCollections(places: TransferBuffer, move: (own: number, index: number) => number): TransferBuffer {
  const numbers = new DataView(places.buffer);
  for (let index = 0, at = Place.Collection; at < places.length; index++, at += Place.Size)
    numbers.setFloat64(at, move(numbers.getFloat64(at, true), index), true);
  return places;
}

export function appendRun(entries: Tape, index: number, count: number, patchesEnd: number): void {
  entries.number(KINDS.indexOf("run")).number(index).number(count).number(patchesEnd);
}

/** The value is compact JSON in the heap. */
export function appendChange(
  entries: Tape,
  kind: Change["kind"],
  index: number,
  { start, end }: Pick<Item, "start" | "end">,
  lineage: Lineage | undefined,
): void {
  const traced = lineage && !lineage.isUntraced ? JSON.stringify(lineage) : "";
  entries
    .number(KINDS.indexOf(kind))
    .number(index)
    .number(end - start)
    .number(traced.length);
  entries.bytes(bytes, start, end).text(traced);
}

/** Makes a worker's entries follow so many records, and so many bytes of patches. */
export function moveEntries(entries: TransferBuffer, records: number, patches: number): TransferBuffer {
  const numbers = new DataView(entries.buffer);
  const numberAt = (at: number) => numbers.getFloat64(at, true);
  for (let at = 0; at < entries.length; at += Entry.Size) {
    numbers.setFloat64(at + Entry.Index, numberAt(at + Entry.Index) + records, true);
    const rest = numberAt(at + Entry.Rest);
    if (KINDS[numberAt(at + Entry.Kind)] === "run") numbers.setFloat64(at + Entry.Rest, rest + patches, true);
    else at += numberAt(at + Entry.Count) + rest;
  }
  return entries;
}

export function* entriesIn(entries: Text): Generator<JournalEntry> {
  let patchesEnd = 0;
  for (let at = 0; at < entries.size; ) {
    const kind = KINDS[entries.numberAt(at + Entry.Kind)];
    const index = entries.numberAt(at + Entry.Index);
    const count = entries.numberAt(at + Entry.Count);
    const rest = entries.numberAt(at + Entry.Rest);
    at += Entry.Size;
    if (kind === "run") {
      yield { kind, index, count, patches: { start: patchesEnd, end: rest } };
      patchesEnd = rest;
    } else {
      const [start, end] = [at, at + count];
      at = end + rest;
      const lineage = rest > 0 ? JSON.parse(entries.slice(end, at)) : NEW;
      yield { kind, index, value: { start, valueStart: start, end, lineage } };
    }
  }
}
