import { Flow } from "../base/flow.js";
import { Ascii } from "../kernel/ascii.js";
import { Builder } from "../kernel/builder.js";
import { unaligned, wordAt } from "../kernel/heap.js";
import { Row } from "../kernel/layout.js";
import type { NameIndex } from "../kernel/name-index.js";
import type { RecordAt } from "./batch.js";
import { Batch, movedRow } from "./batch.js";
import { BATCH_SIZE } from "./lists.js";
import { RecordPacker } from "./packing.js";
import type { JsonRecord } from "./record.js";

/** `keys` has the address of each record's key, which follows its length. */
export type KeyedReceiver = (batch: Batch, keys: Int32Array) => Flow;

const LENGTH = 4;

/**
 * Records as one block of bytes, which comes back as batches. Each has the kernel's row, which spares finding its values
 * again, and then its key and its packed form, each after its length.
 */
export class PackedBatches {
  readonly block = new Builder();
  readonly packer = new RecordPacker();

  constructor(private readonly names: NameIndex) {}

  add(record: JsonRecord, key: Builder): void {
    const { block } = this;
    const { rowSize } = this.names;
    if (record.row === 0) block.repeat(0, rowSize);
    else block.copy(record.row, record.row + rowSize);
    const offset = block.uint32(key.length).append(key).word(0).length;
    this.packer.pack(record, block);
    unaligned.setInt32(block.start + offset - LENGTH, block.length - offset, true);
    block.repeat(Ascii.LineFeed, nextRowAfter(block.length) - block.length);
  }

  /** Gives the records of a block, which takes the place of its own. */
  unpack(saved: Uint8Array, receive: KeyedReceiver, linesBefore = 0, recordsBefore = 0): Flow {
    const { rowSize } = this.names;
    const { start, end } = this.block.clear().import(saved);
    const [keys, starts, ends, rows] = Array.from({ length: 4 }, () => new Int32Array(BATCH_SIZE));
    const recordAt: RecordAt = (position) => {
      const record = this.packer.unpack(starts[position], ends[position]);
      record.line += linesBefore;
      record.index += recordsBefore;
      record.row = rows[position];
      return record;
    };
    for (let row = start; row < end; ) {
      let size = 0;
      for (; row < end && size < BATCH_SIZE; size++) {
        keys[size] = row + rowSize + LENGTH;
        starts[size] = keys[size] + unaligned.getUint32(row + rowSize) + LENGTH;
        ends[size] = starts[size] + unaligned.getInt32(starts[size] - LENGTH, true);
        rows[size] = movedRow(row, rowSize, ends[size] - (wordAt(row + Row.End) - wordAt(row + Row.Start)));
        row = nextRowAfter(ends[size]);
      }
      if (receive(new Batch(size, rows, recordAt), keys) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }
}

/** Rows are whole words, and at least one byte ends a record. */
function nextRowAfter(end: number): number {
  return (end + 4) & ~3;
}
