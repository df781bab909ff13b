import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import type { PackedColumns, PackedReceiver } from "../../json/packed-batches";
import { PackedBatches } from "../../json/packed-batches";
import type { JsonRecord, Origin } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { NameIndex } from "../../kernel/name-index";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { TransferBuffer } from "../../merging/transfer-buffers";
import { type BufferPool, requireRoom } from "../../merging/transfer-buffers";
import { type KeyList, keyAt } from "../../tables/key-list";

interface RelayedRecords {
  readonly block: TransferBuffer;
  readonly origins: readonly Origin[];
}

/** Carries records from a worker to the part of the chain that only the main thread can run. */
export class Relay implements Mergeable<RelayedRecords> {
  private readonly records: PackedBatches;
  private readonly noKey = new Builder();

  /** `receiver` is on the main thread. */
  constructor(
    names: NameIndex,
    private readonly receiver: PackedReceiver = { receive: () => Flow.More },
  ) {
    this.records = new PackedBatches(names);
  }

  readonly send = (record: JsonRecord, key = this.noKey): Flow => {
    this.records.add(record, key);
    requireRoom(this.records.block);
    return Flow.More;
  };

  sendAll(batch: Batch, keys: KeyList): Flow {
    const { records } = this;
    const list = keys.finish(batch.size);
    if (!records.addAll(batch, list)) {
      for (let position = 0; position < batch.size; position++)
        records.add(batch.record(position), keyAt(list, position));
    }
    requireRoom(this.records.block);
    return Flow.More;
  }

  sendColumns(columns: PackedColumns): Flow {
    this.records.addColumns(columns);
    requireRoom(this.records.block);
    return Flow.More;
  }

  save(bufferPool: BufferPool): RelayedRecords {
    return { block: bufferPool.takeFrom(this.records.block), origins: this.records.packer.saveOrigins() };
  }

  merge({ block, origins }: RelayedRecords, arrival: Arrival): Flow {
    this.records.packer.mergeOrigins(origins);
    const flow = this.records.unpack(block, this.receiver, arrival);
    arrival.bufferPool.recycle(block.buffer);
    return flow;
  }
}
