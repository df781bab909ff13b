// Records go through a chain in batches. A batch is a list of the kernel's rows, each of which says where the indexed
// values of one record lie, so most work needs no object for the record itself.
import { Flow } from "../base/flow";
import { JsonRecord } from "./record";

/** Enough to make the cost of a call small, and few enough for a batch's columns to stay in the processor's cache. */
export const BATCH_SIZE = 1024;

/** 0, 1, 2 and so on. */
export const POSITIONS = new Int32Array(BATCH_SIZE).map((_, position) => position);

/** Gives the record at a position. It is always the same view, so it lasts until the next call. */
export type RecordAt = (position: number) => JsonRecord;

/** What a message needs to say where something was found. */
export interface Located {
  readonly place: string;
}

/** It lasts until its producer makes the next. Each is a new object, so what is computed for one can be cached by it. */
export class Batch implements Located {
  private position = 0;

  constructor(
    readonly size: number,
    /** The address of each record's row, or 0 if it has none. */
    readonly rows: Int32Array,
    readonly record: RecordAt,
  ) {}

  /** Stands for one of its records in a message. The record is looked up only if the message is made. */
  at(position: number): Located {
    this.position = position;
    return this;
  }

  get place(): string {
    return this.record(this.position).place;
  }

  each(visit: (record: JsonRecord) => Flow): Flow {
    for (let position = 0; position < this.size; position++) {
      if (visit(this.record(position)) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }
}

/** A list with room for `size` entries: the one that is given, or else a new one. Small inputs keep theirs small. */
export function withRoom(list: Int32Array, size: number): Int32Array {
  return list.length >= size ? list : new Int32Array(Math.max(size, Math.min(BATCH_SIZE, list.length * 4)));
}

export const NO_ROOM: Int32Array = new Int32Array();

/** Chooses some of a batch's records, as a batch of their own. */
export class Selection {
  size = 0;
  /** Where each chosen record stands in the whole batch. */
  positions = NO_ROOM;
  private rows = NO_ROOM;
  private whole: Batch | undefined;
  private wholeRecord: RecordAt = () => new JsonRecord();

  begin(whole: Batch): this {
    this.positions = withRoom(this.positions, whole.size);
    this.rows = withRoom(this.rows, whole.size);
    this.whole = whole;
    this.wholeRecord = whole.record;
    this.size = 0;
    return this;
  }

  add(position: number): this {
    this.positions[this.size++] = position;
    return this;
  }

  end(): Batch {
    const { whole, size, positions, rows } = this;
    if (whole?.size === size) return whole;
    for (let index = 0; whole && index < size; index++) rows[index] = whole.rows[positions[index]];
    return new Batch(size, rows, this.record);
  }

  private readonly record: RecordAt = (index) => this.wholeRecord(this.positions[index]);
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
