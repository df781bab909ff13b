import { Flow } from "../../base/flow";
import { Batch, type RecordAt, Selection, trustedRow } from "../../json/batch";
import { BATCH_SIZE, countUp, kernelPositions, POSITIONS } from "../../json/lists";
import { movePacked, RecordPacker } from "../../json/packing";
import type { JsonRecord } from "../../json/record";
import { Ascii } from "../../kernel/ascii";
import { KeyRange, SortEntry } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel, lastCount, wordAt } from "../../kernel/heap";
import type { NameIndex } from "../../kernel/name-index";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import { type BufferPool, requireRoom } from "../../merging/transfer-buffers";
import type { Receiver } from "../../results/result";
import type { RecordStore, SavedRecords, StoreOptions } from "../../results/store";
import { appendKeyOf, compareKeys, type EntryVisit, eachEntry, endOfEntry, keyEndOf } from "../../tables/sorted-runs";
import type { MemoryBudget } from "./budget";
import { Sorter } from "./sorter";

/**
 * Holds records, with their places, in a sorter. A worker sorts each segment into a run, which the main thread takes
 * over without a copy. The snapshot is the key at which records can no longer be among the first.
 */
export class RecordSorter implements RecordStore, Mergeable<SavedRecords, Uint8Array | undefined> {
  private readonly sorter: Sorter;
  private readonly packer: RecordPacker;
  private readonly key = new Builder();
  private readonly arrived = new Builder();
  private readonly admitted = new Selection();
  private readonly noKey = new Builder(0);
  private hasLineages = false;
  size = 0;

  constructor(
    private readonly budget: MemoryBudget,
    private readonly names: NameIndex,
    private readonly options: StoreOptions = {},
    private readonly isWorker = false,
  ) {
    const { limit = Infinity, quota, isRekeyed, dropsPlaces } = options;
    this.packer = new RecordPacker(dropsPlaces);
    this.sorter = new Sorter(budget, isWorker && isRekeyed ? Infinity : limit, isWorker, quota);
  }

  admits(key: Builder): boolean {
    const { cutoff } = this.sorter;
    return cutoff === undefined || compareKeys(key, cutoff) < 0;
  }

  add(record: JsonRecord, key = this.noKey): void {
    if (!this.admits(key)) return;
    this.append(record, key.start, key.end);
    this.settle();
  }

  addAll(batch: Batch, keys: number): void {
    const records = this.sorter.limit === Infinity ? this.packer.listAll(batch) : undefined;
    if (records) {
      this.sorter.entries.addAll(keys, records, batch.size);
      this.size += records.length;
      this.settle();
      return;
    }
    // With a limit, the first few records give a cutoff that turns most of the others away.
    const head = Math.min(batch.size, this.sorter.roomBeforeCutoff);
    if (head > 0) this.addRange(batch, keys, 0, head);
    if (head < batch.size) this.addRange(batch, keys, head, batch.size);
  }

  drain(visit: (record: JsonRecord, key: () => Builder) => Flow): Flow {
    let current = 0;
    const key = () => appendKeyOf(this.key.clear(), current);
    this.size = 0;
    return this.sorter.drain(
      eachEntry((entry) => {
        current = entry;
        return visit(this.recordIn(entry), key);
      }),
    );
  }

  passTo({ push, pushBatch, demand }: Receiver): Flow {
    // A template would take the lineage of a batch's first record for that of all.
    if (this.hasLineages) return this.drain(push);
    const { names, packer } = this;
    const table = new Builder(BATCH_SIZE * names.rowSize);
    const [entries, rows] = [new Int32Array(BATCH_SIZE), new Int32Array(BATCH_SIZE)];
    const recordAt: RecordAt = (position) => {
      const record = this.recordIn(entries[position]);
      record.row = trustedRow(rows[position]);
      return record;
    };
    this.size = 0;
    countUp(rows, 0, BATCH_SIZE, table.start, names.rowSize);
    const index = [packer.headerSize, !demand.takesRecordsWhole, names.root, table.start, names.rowSize] as const;
    return this.sorter.drain((start, end) => {
      for (let at = start; at < end; ) {
        at = kernel.indexEntries(at, end, ...index, kernelPositions.address, BATCH_SIZE);
        const size = lastCount();
        kernelPositions.copyTo(entries, size);
        if (pushBatch(new Batch(size, rows, recordAt, true)) === Flow.Enough) return Flow.Enough;
      }
      return Flow.More;
    });
  }

  clear(): void {
    this.sorter.clear();
    this.size = 0;
  }

  snapshot(): Uint8Array | undefined {
    return this.sorter.cutoff && Uint8Array.from(this.sorter.cutoff.view());
  }

  /** A worker's own cutoff does not outlast its segment, which may have been read wrongly. */
  resume(cutoff: Uint8Array | undefined): void {
    this.sorter.cutoff?.release();
    this.sorter.cutoff = cutoff && new Builder().import(cutoff);
  }

  save(bufferPool: BufferPool): SavedRecords {
    this.size = 0;
    return { ...this.sorter.save(bufferPool, !this.options.isRekeyed), origins: this.packer.saveOrigins() };
  }

  merge(saved: SavedRecords, arrival: Arrival, rekey?: (key: Builder) => Builder): void {
    const { data } = saved;
    if (!this.options.dropsPlaces) movePlaces(data, arrival);
    this.packer.mergeOrigins(saved.origins);
    this.size += data.length;
    if (rekey) this.addWithNewKeys(data, rekey);
    else this.sorter.addRun(saved);
  }

  private recordIn(entry: number): JsonRecord {
    return this.packer.unpack(keyEndOf(entry), endOfEntry(entry) - 1);
  }

  private addRange(batch: Batch, keys: number, first: number, end: number): void {
    const { cutoff } = this.sorter;
    const list = keys + first * KeyRange.Size;
    const before = cutoff && kernel.findBefore(list, end - first, cutoff.start, cutoff.length, kernelPositions.address);
    const positions = before === undefined ? POSITIONS : this.admitted.listed(batch, before).positions;
    for (let index = 0; index < (before ?? end - first); index++) {
      const range = list + positions[index] * KeyRange.Size;
      const start = wordAt(range + KeyRange.Start);
      this.append(batch.record(first + positions[index]), start, start + wordAt(range + KeyRange.Length));
    }
    this.settle();
  }

  private addWithNewKeys(data: SavedRecords["data"], rekey: (key: Builder) => Builder): void {
    const { sorter } = this;
    const add: EntryVisit = (entry) => {
      const key = rekey(appendKeyOf(this.key.clear(), entry));
      if (!this.admits(key)) return Flow.More;
      sorter.entries.begin(key.start, key.end).copy(keyEndOf(entry), endOfEntry(entry));
      sorter.entries.end();
      sorter.settle();
      return Flow.More;
    };
    const { start, end } = this.arrived.clear().import(data);
    eachEntry(add)(start, end);
    this.budget.bufferPool.recycle(data.buffer);
  }

  private append(record: JsonRecord, keyStart: number, keyEnd: number): void {
    const { entries } = this.sorter;
    const bytes = entries.begin(keyStart, keyEnd);
    this.packer.pack(record, bytes);
    this.hasLineages ||= record.lineage !== undefined;
    // Unpacking overwrites the byte after a record.
    bytes.byte(Ascii.LineFeed);
    entries.end();
    this.size += record.end - record.start;
  }

  private settle(): void {
    this.sorter.settle();
    if (this.isWorker) requireRoom(this.sorter.entries.bytes);
  }
}

function movePlaces(entries: SavedRecords["data"], arrival: Arrival): void {
  const page = new DataView(entries.buffer);
  for (let entry = 0; entry < entries.length; entry += page.getInt32(entry + SortEntry.Size, true))
    movePacked(page, entry + SortEntry.Key + page.getInt32(entry + SortEntry.KeyLength, true), arrival);
}
