import { Flow } from "../../base/flow";
import { movedRow } from "../../json/batch";
import { RecordPacker } from "../../json/packing";
import type { JsonRecord, Origin } from "../../json/record";
import { Builder } from "../../kernel/builder";
import { unaligned } from "../../kernel/heap";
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

/** Carries records from a worker to the part of the chain that only the main thread can run. */
export class Relay implements Mergeable<RelayedRecords> {
  private readonly packer = new RecordPacker();
  private readonly entries = new Builder();
  private readonly rows = new Builder();
  private readonly key = new Builder();

  /** `receive` is called on the main thread. */
  constructor(
    private readonly names: NameIndex,
    private readonly receive?: (record: JsonRecord, key: Builder) => Flow,
  ) {}

  readonly send = (record: JsonRecord, key = this.key): Flow => {
    const { entries, rows } = this;
    const { rowSize } = this.names;
    const offset = entries.uint32(key.length).append(key).word(0).length;
    this.packer.pack(record, entries);
    unaligned.setInt32(entries.start + offset - LENGTH, entries.length - offset, true);
    // Unpacking overwrites the byte after a record.
    requireRoom(entries.byte(0));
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
    const { packer, key } = this;
    const { rowSize } = this.names;
    const { start, end } = this.entries.clear().import(saved.entries);
    let row = this.rows.clear().import(saved.rows).start;
    for (const { buffer } of [saved.entries, saved.rows]) arrival.bufferPool.recycle(buffer);
    packer.mergeOrigins(saved.origins);
    for (let at = start; at < end; row += rowSize) {
      const keyEnd = at + LENGTH + (unaligned.getUint32(at) | 0);
      const recordEnd = keyEnd + LENGTH + unaligned.getInt32(keyEnd, true);
      key.clear().copy(at + LENGTH, keyEnd);
      const record = packer.unpack(keyEnd + LENGTH, recordEnd);
      record.line += arrival.linesBefore;
      record.index += arrival.recordsBefore;
      record.row = movedRow(row, rowSize, record.start);
      if (this.receive?.(record, key) === Flow.Enough) return Flow.Enough;
      at = recordEnd + 1;
    }
    return Flow.More;
  }
}
