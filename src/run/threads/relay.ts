import { Flow } from "../../base/flow";
import { movedRow } from "../../json/batch";
import type { RecordAt } from "../../json/batch.js";
import { Batch } from "../../json/batch.js";
import { BATCH_SIZE } from "../../json/lists.js";
import { RecordPacker } from "../../json/packing";
import type { JsonRecord, Origin } from "../../json/record";
import { Ascii } from "../../kernel/ascii.js";
import { Builder } from "../../kernel/builder";
import { unaligned } from "../../kernel/heap";
import { wordAt } from "../../kernel/heap.js";
import { Row } from "../../kernel/layout.js";
import type { NameIndex } from "../../kernel/name-index";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { TransferBuffer } from "../../merging/transfer-buffers";
import { type BufferPool, requireRoom } from "../../merging/transfer-buffers";

interface RelayedRecords {
  /** For each record, its key and then its packed form, each after its length. */
  readonly entries: TransferBuffer;
  /** The kernel's row for each record, which spares the main thread finding its values again. */
  readonly rows: TransferBuffer;
  readonly origins: readonly Origin[];
}

const LENGTH = 4;

/** `keys` has the address of each record's key, which follows its length. */
export type RelayReceiver = (batch: Batch, keys: Int32Array) => Flow;

/** Carries records from a worker to the part of the chain that only the main thread can run. */
export class Relay implements Mergeable<RelayedRecords> {
  private readonly packer = new RecordPacker();
  private readonly entries = new Builder();
  private readonly rows = new Builder();
  private readonly key = new Builder();

  /** `receive` is called on the main thread. */
  constructor(
    private readonly names: NameIndex,
    private readonly receive?: RelayReceiver,
  ) {}

  readonly send = (record: JsonRecord, key = this.key): Flow => {
    const { entries, rows } = this;
    const { rowSize } = this.names;
    const offset = entries.uint32(key.length).append(key).word(0).length;
    this.packer.pack(record, entries);
    unaligned.setInt32(entries.start + offset - LENGTH, entries.length - offset, true);
    requireRoom(entries.byte(Ascii.LineFeed));
    if (record.row === 0) rows.repeat(0, rowSize);
    else rows.copy(record.row, record.row + rowSize);
    return Flow.More;
  };

  save(bufferPool: BufferPool): RelayedRecords {
    return {
      entries: bufferPool.takeFrom(this.entries),
      rows: bufferPool.takeFrom(this.rows),
      origins: this.packer.saveOrigins(),
    };
  }

  merge(saved: RelayedRecords, arrival: Arrival): Flow {
    const { packer } = this;
    const { rowSize } = this.names;
    const { start, end } = this.entries.clear().import(saved.entries);
    let row = this.rows.clear().import(saved.rows).start;
    for (const { buffer } of [saved.entries, saved.rows]) arrival.bufferPool.recycle(buffer);
    packer.mergeOrigins(saved.origins);

    const [keys, starts, ends, rows] = Array.from({ length: 4 }, () => new Int32Array(BATCH_SIZE));
    const recordAt: RecordAt = (position) => {
      const record = packer.unpack(starts[position], ends[position]);
      record.line += arrival.linesBefore;
      record.index += arrival.recordsBefore;
      record.row = rows[position];
      return record;
    };
    for (let at = start; at < end; ) {
      let size = 0;
      for (; at < end && size < BATCH_SIZE; size++, row += rowSize) {
        keys[size] = at + LENGTH;
        starts[size] = keys[size] + unaligned.getUint32(at) + LENGTH;
        ends[size] = starts[size] + unaligned.getInt32(starts[size] - LENGTH, true);
        rows[size] = movedRow(row, rowSize, ends[size] - (wordAt(row + Row.End) - wordAt(row + Row.Start)));
        at = ends[size] + 1;
      }
      if (this.receive?.(new Batch(size, rows, recordAt), keys) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }
}
