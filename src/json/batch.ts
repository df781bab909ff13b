// Records go through a chain in batches. A batch is a list of the kernel's rows, each of which says where the indexed
// values of one record lie, so most work needs no object for the record itself.

import { Flow } from "../base/flow";
import { kernel, words } from "../kernel/heap";
import { Row, Trait } from "../kernel/layout";
import { UNTRACED } from "./lineage";
import { gather, kernelPositions, kernelValues, NO_ROOM, withRoom } from "./lists";
import { JsonRecord, type Origin } from "./record";

/** Gives the record at a position. It is always the same view, so it lasts until the next call. */
export type RecordAt = (position: number) => JsonRecord;

/** What a message needs to say where something was found. */
export interface Located {
  readonly place: string;
  readonly origin: Origin;
}

/** It lasts until its producer makes the next. Each is a new object, so what is computed for one can be cached by it. */
export class Batch implements Located {
  private position = 0;

  constructor(
    readonly size: number,
    private readonly knownRows: Int32Array,
    readonly record: RecordAt,
    /** Each record that has a row is the very text that this spans, so the kernel can write it. */
    readonly isInRows = false,
  ) {}

  /** The address of each record's row, or 0 if it has none. */
  get rows(): Int32Array {
    return this.knownRows;
  }

  /** Stands for one of its records in a message. The record is looked up only if the message is made. */
  at(position: number): Located {
    this.position = position;
    return this;
  }

  get place(): string {
    return this.record(this.position).place;
  }

  get origin(): Origin {
    return this.record(this.position).origin;
  }

  /** The same records, for one who must know which of them is asked for. */
  watched(onRecord: (position: number) => void): Batch {
    return new Batch(this.size, this.rows, (position) => {
      onRecord(position);
      return this.record(position);
    });
  }

  each(visit: (record: JsonRecord) => Flow): Flow {
    for (let position = 0; position < this.size; position++) {
      if (visit(this.record(position)) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }
}

/** A batch whose records are made only when one of them, or its row, is asked for. */
export class LazyBatch extends Batch {
  private made: Batch | undefined;

  constructor(
    size: number,
    private readonly make: () => Batch,
  ) {
    super(size, NO_ROOM, (position) => this.records.record(position));
  }

  override get rows(): Int32Array {
    return this.records.rows;
  }

  private get records(): Batch {
    this.made ??= this.make();
    return this.made;
  }
}

export const NO_RECORDS = new Batch(0, NO_ROOM, () => new JsonRecord());

/** Chooses some of a batch's records, as a batch of their own. */
export class Selection {
  size = 0;
  /** Where each chosen record stands in the whole batch. */
  positions = NO_ROOM;
  private rows = NO_ROOM;
  private whole = NO_RECORDS;

  begin(whole: Batch): this {
    this.positions = withRoom(this.positions, whole.size);
    this.whole = whole;
    this.size = 0;
    return this;
  }

  add(position: number): this {
    this.positions[this.size++] = position;
    return this;
  }

  /** Chooses the records at whose positions a list holds `wanted`. */
  where(whole: Batch, list: Int32Array, wanted: number): this {
    const found = kernel.findAll(kernelValues.put(list, whole.size), whole.size, wanted, kernelPositions.address);
    return this.listed(whole, found);
  }

  /** Chooses the positions that the kernel has just listed. */
  listed(whole: Batch, size: number): this {
    kernelPositions.copyTo(this.begin(whole).positions, size);
    this.size = size;
    return this;
  }

  retain(test: (position: number) => boolean): void {
    const { size, positions } = this;
    this.size = 0;
    for (let index = 0; index < size; index++) if (test(positions[index])) this.add(positions[index]);
  }

  get isWhole(): boolean {
    return this.whole.size === this.size;
  }

  end(): Batch {
    if (this.isWhole) return this.whole;
    return this.whole instanceof LazyBatch ? new LazyBatch(this.size, () => this.gathered()) : this.gathered();
  }

  private gathered(): Batch {
    const { whole, size } = this;
    this.rows = gather(whole.rows, whole.size, this.positions, size, this.rows);
    return new Batch(size, this.rows, this.record, whole.isInRows);
  }

  private readonly record: RecordAt = (index) => this.whole.record(this.positions[index]);
}

/** Makes batches of one record. */
export class SingleBatch {
  private readonly rows = new Int32Array(1);
  private current = new JsonRecord();
  private readonly record = () => this.current;

  of(record: JsonRecord): Batch {
    this.current = record;
    this.rows[0] = record.row;
    return new Batch(1, this.rows, this.record);
  }
}

/** The row, or 0 if its slots cannot be trusted. */
export function trustedRow(row: number): number {
  return row === 0 || words[(row + Row.Traits) >> 2] & Trait.IrregularNames ? 0 : row;
}

/** For a row that is stored with its record. A line can give a record traits that its row lacks. */
export function addTraits(row: number, { traits }: JsonRecord): void {
  words[(row + Row.Traits) >> 2] |= traits;
}

/** For fewer records, the calls of the kernel cost more than they save. */
const SMALLEST_FOR_TEMPLATE = 16;

/**
 * Whether the kernel should write changed forms of its records. It cannot if an edit traces their parts, or a command
 * made them. Either holds for all records of a batch or for none.
 */
export function suitsTemplate(batch: Batch): boolean {
  if (batch.size < SMALLEST_FOR_TEMPLATE) return false;
  const { isComputed, lineage = UNTRACED } = batch.record(0);
  return !isComputed && lineage === UNTRACED;
}
