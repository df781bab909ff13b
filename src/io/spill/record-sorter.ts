import type { Flow } from "../../base/flow";
import { type Batch, Selection } from "../../json/batch";
import { kernelPositions } from "../../json/lists";
import { movePacked, RecordPacker } from "../../json/packing";
import type { JsonRecord } from "../../json/record";
import { KeyRange } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import { type BufferPool, requireRoom } from "../../merging/transfer-buffers";
import type { RecordStore, SavedRecords } from "../../results/store";
import { appendEntry, forEachEntry } from "../../tables/byte-list";
import { appendKeyAt } from "../../tables/key-list";
import type { MemoryBudget } from "./budget";
import { Sorter } from "./sorter";

/**
 * Holds records, with their places, in a sorter. In a worker it only lays them out as pages, which the main thread's
 * sorter takes over without copying them. The snapshot is the key at which records can no longer be among the first.
 */
export class RecordSorter implements RecordStore, Mergeable<SavedRecords, Uint8Array | undefined> {
  private readonly sorter: Sorter;
  private readonly packer = new RecordPacker();
  private readonly packed = new Builder();
  private readonly key = new Builder();
  private readonly admitted = new Selection();
  private readonly noKey = new Builder(0);
  private segment: { keys: Builder; records: Builder; count: number } | undefined;

  constructor(
    private readonly budget: MemoryBudget,
    limit = Infinity,
    isWorker = false,
  ) {
    this.sorter = new Sorter(budget, limit);
    if (isWorker) this.segment = { keys: new Builder(), records: new Builder(), count: 0 };
  }

  get size(): number {
    return this.sorter.size;
  }

  admits(key: Builder): boolean {
    return this.sorter.admits(key);
  }

  add(record: JsonRecord, key = this.noKey): void {
    const { segment, sorter, packer } = this;
    if (!sorter.admits(key)) return;
    if (!segment) {
      packer.pack(record, this.packed.clear());
      sorter.add(key, this.packed);
      return;
    }
    appendEntry(segment.keys, appendKey, key);
    appendEntry(segment.records, packer.pack, record);
    segment.count++;
    requireRoom(segment.records);
  }

  addAll(batch: Batch, keys: number): void {
    const { sorter, key } = this;
    // The first records may set a cutoff for the rest.
    let first = 0;
    for (; first < batch.size && !sorter.cutoff; first++)
      this.add(batch.record(first), appendKeyAt(key.clear(), keys, first));
    if (!sorter.cutoff) return;
    const [rest, { start, length }] = [keys + first * KeyRange.Size, sorter.cutoff];
    const { size, positions } = this.admitted.listed(
      batch,
      kernel.findBefore(rest, batch.size - first, start, length, kernelPositions.address),
    );
    for (let index = 0; index < size; index++) {
      this.add(batch.record(first + positions[index]), appendKeyAt(key.clear(), rest, positions[index]));
    }
  }

  drain(visit: (record: JsonRecord, key: () => Builder) => Flow): Flow {
    return this.sorter.drain(({ start, end }, key) => visit(this.packer.unpack(start, end), key));
  }

  clear(): void {
    this.sorter.clear();
  }

  snapshot(): Uint8Array | undefined {
    return this.sorter.cutoff && Uint8Array.from(this.sorter.cutoff.view());
  }

  resume(cutoff: Uint8Array | undefined): void {
    if (cutoff) this.sorter.cutoff = (this.sorter.cutoff ?? new Builder()).clear().import(cutoff);
  }

  save(bufferPool: BufferPool): SavedRecords {
    const { keys, records, count } = this.segment ?? { keys: this.noKey, records: this.noKey, count: 0 };
    if (this.segment) this.segment.count = 0;
    return {
      count,
      keys: bufferPool.takeFrom(keys),
      records: bufferPool.takeFrom(records),
      origins: this.packer.saveOrigins(),
    };
  }

  merge({ keys, records, origins }: SavedRecords, arrival: Arrival, rekey = (key: Builder) => key): void {
    this.packer.mergeOrigins(origins);
    const page = new DataView(records.buffer);
    forEachEntry(records, (start) => movePacked(page, start, arrival));
    this.sorter.addPage(records, (addKey) =>
      forEachEntry(keys, (start, end) => addKey(rekey(this.packed.clear().import(keys, start, end)))),
    );
    this.budget.bufferPool.recycle(keys.buffer);
  }
}

function appendKey(key: Builder, page: Builder): void {
  page.append(key);
}
