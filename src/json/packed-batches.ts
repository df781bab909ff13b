import { Flow } from "../base/flow";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { unaligned, wordAt } from "../kernel/heap";
import { Row } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import type { Arrival } from "../merging/mergeable";
import type { RecordAt } from "./batch";
import { Batch, movedRow } from "./batch";
import { BATCH_SIZE } from "./lists";
import { RecordPacker } from "./packing";
import type { JsonRecord } from "./record";

/** Some members of records from one input, as the bytes between two addresses. */
export interface PackedColumns {
  readonly size: number;
  readonly first: Pick<JsonRecord, "origin" | "line" | "index">;
  readonly start: number;
  readonly end: number;
}

export interface PackedReceiver {
  /** `keys` has the address of each record's key, which follows its length. */
  receive(batch: Batch, keys: Int32Array): Flow;
  receiveColumns?(columns: PackedColumns): Flow;
}

const LENGTH = 4;

/** The start of packed columns in a block. A single record has only the size, which is 0 there. */
enum Header {
  Size = 0,
  Length = 4,
  Origin = 8,
  Line = 12,
  Index = 20,
  End = 28,
}

/**
 * Records as one block of bytes, which comes back as batches. A single record has the kernel's row, which spares finding
 * its values again, and then its key and its packed form, each after its length.
 */
export class PackedBatches {
  readonly block = new Builder();
  readonly packer = new RecordPacker();

  private readonly keys = new Int32Array(BATCH_SIZE);
  private readonly starts = new Int32Array(BATCH_SIZE);
  private readonly ends = new Int32Array(BATCH_SIZE);
  private readonly rows = new Int32Array(BATCH_SIZE);

  constructor(private readonly names: NameIndex) {}

  add(record: JsonRecord, key: Builder): void {
    const { block } = this;
    const { rowSize } = this.names;
    block.word(0);
    if (record.row === 0) block.repeat(0, rowSize);
    else block.copy(record.row, record.row + rowSize);
    const offset = block.uint32(key.length).append(key).word(0).length;
    this.packer.pack(record, block);
    unaligned.setInt32(block.start + offset - LENGTH, block.length - offset, true);
    this.endEntry();
  }

  addColumns({ size, first, start, end }: PackedColumns): void {
    const { block, packer } = this;
    block
      .word(size)
      .word(end - start)
      .word(packer.numberOf(first.origin));
    block.float64(first.line).float64(first.index).copy(start, end);
    this.endEntry();
  }

  /** Gives the records of a block, which takes the place of its own. */
  unpack(saved: Uint8Array, receiver: PackedReceiver, before: Before = { linesBefore: 0, recordsBefore: 0 }): Flow {
    const { start, end } = this.block.clear().import(saved);
    for (let at = start; at < end; ) {
      const [part, next] = wordAt(at) === 0 ? this.singlesAt(at, end, before) : this.columnsAt(at, before);
      const flow = part instanceof Batch ? receiver.receive(part, this.keys) : receiver.receiveColumns?.(part);
      if (flow === Flow.Enough) return flow;
      at = next;
    }
    return Flow.More;
  }

  private singlesAt(entry: number, end: number, { linesBefore, recordsBefore }: Before): [Batch, next: number] {
    const { keys, starts, ends, rows } = this;
    const { rowSize } = this.names;
    let size = 0;
    for (; entry < end && wordAt(entry) === 0 && size < BATCH_SIZE; size++) {
      const row = entry + LENGTH;
      keys[size] = row + rowSize + LENGTH;
      starts[size] = keys[size] + unaligned.getUint32(row + rowSize) + LENGTH;
      ends[size] = starts[size] + unaligned.getInt32(starts[size] - LENGTH, true);
      rows[size] = movedRow(row, rowSize, ends[size] - (wordAt(row + Row.End) - wordAt(row + Row.Start)));
      entry = nextEntryAfter(ends[size]);
    }
    const recordAt: RecordAt = (position) => {
      const record = this.packer.unpack(starts[position], ends[position]);
      record.line += linesBefore;
      record.index += recordsBefore;
      record.row = rows[position];
      return record;
    };
    return [new Batch(size, rows, recordAt), entry];
  }

  private columnsAt(entry: number, { linesBefore, recordsBefore }: Before): [PackedColumns, next: number] {
    const first = {
      origin: this.packer.originNumbered(wordAt(entry + Header.Origin)),
      line: unaligned.getFloat64(entry + Header.Line) + linesBefore,
      index: unaligned.getFloat64(entry + Header.Index) + recordsBefore,
    };
    const start = entry + Header.End;
    const end = start + wordAt(entry + Header.Length);
    return [{ size: wordAt(entry + Header.Size), first, start, end }, nextEntryAfter(end)];
  }

  private endEntry(): void {
    this.block.repeat(Ascii.LineFeed, nextEntryAfter(this.block.length) - this.block.length);
  }
}

type Before = Pick<Arrival, "linesBefore" | "recordsBefore">;

/** Entries begin at whole words, and at least one byte ends a record. */
function nextEntryAfter(end: number): number {
  return (end + 4) & ~3;
}
