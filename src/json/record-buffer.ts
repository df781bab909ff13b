import { KIB } from "../base/units";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { kernel, words } from "../kernel/heap";
import { Row } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import { addTraits, Batch, type RecordAt } from "./batch";
import { BATCH_SIZE, NO_ROOM, withRoom } from "./lists";
import { RecordPacker } from "./packing";
import type { JsonRecord } from "./record";
import { MISSING } from "./value";

/** A batch of records that commands have made stays in the processor's cache. */
const MOST_BYTES = 256 * KIB;

/** Gathers records that come one at a time into a batch. */
export class RecordBuffer {
  private readonly packer = new RecordPacker();
  private readonly packed = new Builder();
  private readonly table = new Builder();
  /** For each record, the offsets of its packed form, of its JSON, and of its end. */
  private readonly offsets: number[] = [];
  private rows = NO_ROOM;
  private size = 0;

  /** `needsIndex` says whether it is worth having the kernel index a record that has no row. */
  constructor(
    private readonly names: NameIndex,
    private readonly needsIndex: (record: JsonRecord) => boolean,
  ) {}

  get isEmpty(): boolean {
    return this.size === 0;
  }

  get isFull(): boolean {
    return this.size === BATCH_SIZE || this.packed.length >= MOST_BYTES;
  }

  /** A large record is not worth a copy, and an edit must see the very record that it read. */
  takes(record: JsonRecord): boolean {
    return record.end - record.start < MOST_BYTES && !record.lineage;
  }

  add(record: JsonRecord): void {
    const { packed, table, offsets, names } = this;
    const { rowSize } = this.names;
    if (this.size === 0) for (const builder of [packed, table]) builder.clear();
    const entry = 3 * this.size++;
    offsets[entry] = packed.length;
    this.packer.pack(record, packed);
    offsets[entry + 1] = packed.length - (record.end - record.start);
    offsets[entry + 2] = packed.length;
    packed.byte(Ascii.LineFeed);

    if (record.row !== 0) table.copy(record.row, record.row + rowSize);
    else {
      table.reserve(rowSize);
      const isIndexed = this.needsIndex(record) && kernel.indexValue(record.start, names.root, table.end, rowSize);
      if (!isIndexed) words[(table.end + Row.Start) >> 2] = MISSING;
      table.end += rowSize;
    }
    addTraits(table.end - rowSize, record);
  }

  /** The batch lasts until the next record is added. */
  take(): Batch {
    const { size, offsets, packed, table } = this;
    const { rowSize } = this.names;
    this.rows = withRoom(this.rows, size);
    for (let position = 0; position < size; position++) {
      this.rows[position] = kernel.moveRow(
        table.start + position * rowSize,
        rowSize,
        packed.start + offsets[3 * position + 2],
      );
    }
    this.size = 0;
    return new Batch(size, this.rows, this.recordAt, true);
  }

  private readonly recordAt: RecordAt = (position) => {
    const { offsets, packed } = this;
    const record = this.packer.unpack(packed.start + offsets[3 * position], packed.start + offsets[3 * position + 2]);
    record.row = this.rows[position];
    return record;
  };
}
