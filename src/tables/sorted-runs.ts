// The one sort. Entries, each a key and a payload, gather in the heap and are sorted there into runs that fit the
// processor's cache. The runs are kept elsewhere, and merged at the end. It is stable, and keys compare as bytes.

import { Flow } from "../base/flow";
import { KIB, MIB } from "../base/units";
import type { RecordsToPack } from "../json/packing";
import { SortEntry, SortWork } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { kernel, lastCount, unaligned, wordAt, words } from "../kernel/heap";
import type { ByteList } from "./byte-list";

export const RUN_SIZE = 2 * MIB;
/** While they are merged, runs are read through windows of about this size in all, which stay in the cache too. */
const ALL_WINDOWS = 2 * MIB;
const LARGEST_WINDOW = 256 * KIB;
export const SMALLEST_WINDOW = 16 * KIB;
/** A merge gives its entries in blocks of this size. */
const BLOCK_SIZE = 256 * KIB;

/** Is given the address of an entry, which lasts until it returns. */
export type EntryVisit = (entry: number) => Flow;
/** The same for the entries between two addresses. */
export type BlockVisit = (start: number, end: number) => Flow;

export function keyEndOf(entry: number): number {
  return entry + SortEntry.Key + unaligned.getInt32(entry + SortEntry.KeyLength, true);
}

export function endOfEntry(entry: number): number {
  return entry + unaligned.getInt32(entry + SortEntry.Size, true);
}

export function appendKeyOf(target: Builder, entry: number): Builder {
  return target.copy(entry + SortEntry.Key, keyEndOf(entry));
}

export function compareKeys(left: Builder, right: Builder): number {
  return kernel.compareBytes(left.start, left.length, right.start, right.length);
}

export function eachEntry(visit: EntryVisit): BlockVisit {
  return (start, end) => {
    for (let entry = start; entry < end; entry = endOfEntry(entry))
      if (visit(entry) === Flow.Enough) return Flow.Enough;
    return Flow.More;
  };
}

/** The entries that are not yet part of a run. */
export class EntryList {
  bytes = new Builder();
  count = 0;
  /** The size of the largest. */
  largest = 0;
  private sorted = new Builder();
  private readonly work = new Builder();
  private lastOffset = 0;
  private hasKeys = false;

  /** Begins an entry. Append its payload to what this returns, and then call `end`. */
  begin(keyStart: number, keyEnd: number): Builder {
    this.lastOffset = this.bytes.length;
    this.hasKeys ||= keyEnd > keyStart;
    return this.bytes
      .word(0)
      .word(keyEnd - keyStart)
      .copy(keyStart, keyEnd);
  }

  end(): void {
    const size = this.bytes.length - this.lastOffset;
    unaligned.setInt32(this.bytes.start + this.lastOffset + SortEntry.Size, size, true);
    if (size > this.largest) this.largest = size;
    this.count++;
  }

  /** Adds an entry for each key in a list of ranges, with a packed record and a line break as its payload. */
  addAll(keys: number, { list, length, headerSize }: RecordsToPack, count: number): void {
    const { bytes } = this;
    bytes.reserve(count * (SortEntry.Key + 1) + kernel.measureKeys(keys, count) + length);
    bytes.end = kernel.writeEntries(keys, list, headerSize, count, bytes.end);
    this.largest = Math.max(this.largest, lastCount());
    this.count += count;
    this.hasKeys = true;
  }

  /** Puts them in order, and keeps the first `limit`. `lastKey` is given the key of the last of those. */
  sort(limit = Infinity, lastKey?: Builder): this {
    const { bytes, sorted, work, count } = this;
    if (!this.hasKeys && limit > count) return this;
    const kept = Math.min(count, limit);
    work.reserve(SortWork.Fixed + count * SortWork.PerEntry);
    sorted.clear().reserve(bytes.length);
    sorted.end = kernel.sortEntries(bytes.start, count, kept, work.start, sorted.start);
    if (lastKey && kept > 0) appendKeyOf(lastKey.clear(), wordAt(work.start + 4 * (kept - 1)));
    [this.bytes, this.sorted, this.count] = [sorted, bytes, kept];
    return this;
  }

  clear(): void {
    this.bytes.clear();
    this.count = this.largest = 0;
    this.hasKeys = false;
  }

  release(): void {
    for (const builder of [this.bytes, this.sorted, this.work]) builder.release();
  }
}

/** Sorted entries, in memory or in a file. */
export interface Run {
  readonly size: number;
  appendTo(target: Builder, start: number, end: number): void;
}

export function runIn(data: Uint8Array): Run {
  return { size: data.length, appendTo: (target, start, end) => target.import(data, start, end) };
}

/** The part of a run that lies in the heap. */
class RunWindow {
  readonly bytes: Builder;
  private offset = 0;

  constructor(
    private readonly run: Run,
    private readonly size: number,
  ) {
    this.bytes = new Builder(Math.min(size, run.size));
  }

  holds(entry: number): boolean {
    return this.bytes.end - entry >= SortEntry.Key && endOfEntry(entry) <= this.bytes.end;
  }

  /** Makes sure that the entry at `head` is whole. Returns where it then is, or 0 if the run has ended. */
  fill(head: number): number {
    const { bytes, run } = this;
    if (this.holds(head)) return head;
    if (this.offset === run.size) return 0;
    const left = bytes.end - head;
    const needed = left < SortEntry.Key ? SortEntry.Key : endOfEntry(head) - head;
    kernel.move(head, bytes.end, bytes.start);
    const end = Math.min(run.size, this.offset + Math.max(needed, this.size) - left);
    run.appendTo(bytes.truncate(left), this.offset, end);
    this.offset = end;
    return this.fill(bytes.start);
  }
}

/** Visits the entries of runs in one order. Of equal keys, those of an earlier run come first. */
export function mergeRuns(runs: readonly Run[], visit: BlockVisit): Flow {
  const { length: size } = runs;
  if (size === 0) return Flow.More;
  const windowSize = Math.max(SMALLEST_WINDOW, Math.min(LARGEST_WINDOW, Math.floor(ALL_WINDOWS / size)));
  const windows = runs.map((run) => new RunWindow(run, windowSize));
  const [lists, block] = [new Builder().zeros(4 * 4 * size), new Builder(BLOCK_SIZE)];
  const [heads, ends, tree] = [0, 1, 2].map((part) => lists.start + 4 * size * part);
  const fill = (run: number, head: number) => {
    const filled = windows[run].fill(head);
    words[(heads >> 2) + run] = filled;
    words[(ends >> 2) + run] = windows[run].bytes.end;
  };
  try {
    for (let run = 0; run < size; run++) fill(run, windows[run].bytes.start);
    for (let run = 0; run < size; run++) kernel.replay(tree, heads, size, run);
    for (;;) {
      block.end = kernel.mergeEntries(tree, heads, ends, size, block.end, block.start + BLOCK_SIZE);
      const winner = wordAt(tree + 4);
      const head = wordAt(heads + 4 * winner);
      if (head === 0 || windows[winner].holds(head)) {
        if (block.length > 0 && visit(block.start, block.end) === Flow.Enough) return Flow.Enough;
        if (head === 0) return Flow.More;
        block.clear();
        if (endOfEntry(head) - head <= BLOCK_SIZE) continue;
        // So large an entry is a block where it lies.
        if (visit(head, endOfEntry(head)) === Flow.Enough) return Flow.Enough;
        fill(winner, endOfEntry(head));
      } else fill(winner, head);
      kernel.replay(tree, heads, size, winner);
    }
  } finally {
    for (const builder of [lists, block, ...windows.map(({ bytes }) => bytes)]) builder.release();
  }
}

/** Visits keys in their order, each as a range of the heap and with the number that `numberOf` gave it. */
export function visitInOrder(
  keys: ByteList,
  numberOf: (key: number) => number,
  visit: (start: number, end: number, number: number) => void,
): void {
  const [entries, key] = [new EntryList(), new Builder()];
  const runs: Run[] = [];
  for (let number = 0; number < keys.length; number++) {
    keys.appendTo(key.clear(), number);
    entries.begin(key.start, key.end).float64(numberOf(number));
    entries.end();
    if (entries.bytes.length < RUN_SIZE && number < keys.length - 1) continue;
    runs.push(runIn(Buffer.from(entries.sort().bytes.view())));
    entries.clear();
  }
  entries.release();
  key.release();
  const visitKey: EntryVisit = (entry) => {
    visit(entry + SortEntry.Key, keyEndOf(entry), unaligned.getFloat64(keyEndOf(entry)));
    return Flow.More;
  };
  mergeRuns(runs, eachEntry(visitKey));
}

/** The numbers of some keys, in the order of those keys. */
export function sortedOrder(keys: ByteList): Uint32Array {
  const order = new Uint32Array(keys.length);
  let position = 0;
  visitInOrder(
    keys,
    (number) => number,
    (_start, _end, number) => {
      order[position++] = number;
    },
  );
  return order;
}
