import type { Flow } from "../base/flow";
import type { Batch } from "../json/batch";
import type { JsonRecord, Origin } from "../json/record";
import type { Builder } from "../kernel/builder";
import type { Arrival, Mergeable } from "../merging/mergeable";
import type { Shareable } from "../merging/shareable";
import type { TransferBuffer } from "../merging/transfer-buffers";
import type { Receiver } from "./result";

/** Entries of the sort, each a key and a payload, outside the heap. */
export interface SavedEntries {
  readonly data: TransferBuffer;
  readonly count: number;
  /** The size of the largest. */
  readonly largest: number;
}

/** The records of a segment, as the payloads of such entries. */
export interface SavedRecords extends SavedEntries {
  readonly origins: readonly Origin[];
}

export interface StoreOptions {
  /** Only the first so many records in order are kept. */
  readonly limit?: number;
  /** Each key begins with the number of a group, in four bytes, and only the first so many of each group are kept. */
  readonly quota?: number;
  /** A worker's keys are provisional, so it keeps all its records as they came, and `merge` gives them their own. */
  readonly isRekeyed?: boolean;
  /** Its records come back without their places, and so take less room. */
  readonly dropsPlaces?: boolean;
}

/** Holds a result's records, in memory or on disk. They come back in the order of their keys, then of their arrival. */
export interface RecordStore extends Mergeable<SavedRecords> {
  /** The bytes that it holds. */
  readonly size: number;
  /** Whether a record with this key can still be within its limit. */
  admits(key: Builder): boolean;
  add(record: JsonRecord, key?: Builder): void;
  /** `keys` is the address of a list of ranges. */
  addAll(batch: Batch, keys: number): void;
  /** `rekey` gives the key to use in the place of each saved one. */
  merge(saved: SavedRecords, arrival: Arrival, rekey?: (key: Builder) => Builder): void;
  /** Leaves the store empty. */
  drain(visit: (record: JsonRecord, key: () => Builder) => Flow): Flow;
  /** As `drain`, in batches where it can. */
  passTo(receiver: Receiver): Flow;
  clear(): void;
}

/** Holds byte strings by number, in memory or on disk, for reading in any order. */
export interface RecordList extends Shareable {
  /** Copies a range of the heap in. Entries are numbered from 0. */
  add(start: number, end: number): void;
  appendTo(target: Builder, entry: number): Builder;
}
