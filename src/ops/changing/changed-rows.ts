// A command that replaces one member need not write its records for the next to read their values. It gives copies of
// their rows with another value in that slot, and puts a record's bytes together only if that is asked for.

import { Batch, type RecordAt } from "../../json/batch";
import { BATCH_SIZE, kernelPositions, kernelResults, kernelValues } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { IndexedName, NameIndex } from "../../kernel/name-index";
import { type Evaluate, ValuePool } from "../../query/batches/vector";

export class ChangedRows {
  private readonly table = new Builder();
  private readonly rows = new Int32Array(BATCH_SIZE);

  constructor(private readonly names: NameIndex) {}

  /**
   * Gives rows that last until the next call. One whose value is missing stays as it is. The slots below the member
   * must be empty, as they are unless it is an object.
   */
  with({ slot, ancestors, node }: IndexedName, rows: Int32Array, values: Int32Array, size: number): Int32Array {
    const { rowSize } = this.names;
    this.table.reserve(size * rowSize);
    const [list, given] = [kernelPositions.put(rows, size), kernelValues.put(values, size)];
    const around = kernelResults.put(Int32Array.from(ancestors), ancestors.length);
    kernel.changeRows(list, given, size, slot, node, around, ancestors.length, this.table.start, rowSize);
    return kernelPositions.copyTo(this.rows, size);
  }
}

/** The bytes of those records of a batch that have been asked for. They stay where they are while it lasts. */
export class LateRecords {
  count = 0;
  private readonly starts = new Int32Array(BATCH_SIZE);
  private readonly ends = new Int32Array(BATCH_SIZE);
  private readonly pool = new ValuePool();

  clear(): void {
    if (this.count > 0) this.starts.fill(MISSING);
    this.count = 0;
    this.pool.clear();
  }

  has(position: number): boolean {
    return this.starts[position] !== MISSING;
  }

  add(position: number, { start, end }: { readonly start: number; readonly end: number }): void {
    this.starts[position] = this.pool.add(start, end);
    this.ends[position] = this.starts[position] + end - start;
    this.count++;
  }

  show(position: number, view: JsonRecord): JsonRecord {
    view.start = this.starts[position];
    view.end = this.ends[position];
    return view;
  }
}

/** For a command that sets one member. */
export interface Setting {
  readonly read: Evaluate;
  /** Sets one value as the kernel would. The copy lasts until the next call. */
  readonly apply: (record: JsonRecord, value: Value) => JsonRecord;
}

/** If later commands ask for more of the records than this share, the kernel had better write them all. */
const MOST_ASKED_FOR = 1 / 4;
/** It then does for this many batches. */
const BATCHES_WRITTEN = 64;

/** Makes batches whose rows have a new value in one slot, for as long as the later commands do with rows. */
export class UnwrittenRecords {
  private readonly changedRows: ChangedRows;
  private readonly copies = new LateRecords();
  private readonly view = new JsonRecord();
  /** `derive` reads it only for a record that an edit traces, and no template takes those. */
  private readonly noJson = new Builder();
  private size = 0;
  private leftToWrite = 0;

  constructor(
    private readonly names: NameIndex,
    private readonly slot: number,
    private readonly setting: Setting,
  ) {
    this.changedRows = new ChangedRows(names);
  }

  /** Ends the batch before. Returns whether the next one should be left unwritten. */
  beginBatch(): boolean {
    const { names, copies } = this;
    if (copies.count > this.size * MOST_ASKED_FOR) this.leftToWrite = BATCHES_WRITTEN;
    copies.clear();
    // The names below the member would keep the values that they had in the old one.
    return this.leftToWrite-- <= 0 && !names.hasAnyCase && names.entryAt(this.slot)?.node === 0;
  }

  of(sources: Batch, values: Int32Array): Batch {
    const { copies, view } = this;
    const entry = this.names.entryAt(this.slot);
    if (!entry) throw new Error("the member that is set has no slot");
    this.size = sources.size;
    const recordAt: RecordAt = (position) => {
      const source = sources.record(position);
      if (!copies.has(position)) copies.add(position, this.setting.apply(source, values[position]));
      return copies.show(position, view.derive(source, this.noJson));
    };
    return new Batch(this.size, this.changedRows.with(entry, sources.rows, values, this.size), recordAt);
  }
}
