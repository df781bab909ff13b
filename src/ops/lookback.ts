import { Flow } from "../base/flow";
import { MIB } from "../base/units";
import type { JsonRecord } from "../json/record";
import type { Arrival, Mergeable } from "../merging/mergeable";
import type { BufferPool } from "../merging/transfer-buffers";
import type { Emit } from "../results/result";
import type { RecordStore, SavedRecords } from "../results/store";
import type { Context } from "./command";

/** Holds at least the last `count` records. They are let go in batches, so that a store can do the holding. */
export class Lookback implements Mergeable<readonly SavedRecords[]> {
  private older: RecordStore;
  private newer: RecordStore;
  private olderCount = 0;
  private newerCount = 0;

  constructor(
    createStore: Context["createStore"],
    private readonly count: number,
    /** Gets the records that turn out not to be among the last. */
    private readonly release?: (record: JsonRecord) => Flow,
  ) {
    this.older = createStore();
    this.newer = createStore();
  }

  get held(): number {
    return this.olderCount + this.newerCount;
  }

  add(record: JsonRecord): Flow {
    this.newer.add(record);
    return this.noteAdded(1);
  }

  save(bufferPool: BufferPool): readonly SavedRecords[] {
    this.olderCount = this.newerCount = 0;
    return [this.older.save(bufferPool), this.newer.save(bufferPool)];
  }

  merge(saved: readonly SavedRecords[], arrival: Arrival): Flow {
    for (const records of saved) this.newer.merge(records, arrival);
    return this.noteAdded(saved.reduce((sum, { count }) => sum + count, 0));
  }

  /** Gives all that it holds, and leaves it empty. */
  drain(visit: Emit): Flow {
    if (this.held === 0) return Flow.More;
    this.olderCount = this.newerCount = 0;
    return this.older.drain(visit) === Flow.More ? this.newer.drain(visit) : Flow.Enough;
  }

  /** Gives only the last `count`. */
  drainLast(emit: Emit): Flow {
    let surplus = this.held - this.count;
    return this.drain((record) => (surplus-- > 0 ? Flow.More : emit(record)));
  }

  private noteAdded(count: number): Flow {
    const { older, newer } = this;
    this.newerCount += count;
    // Records that someone waits for go on as soon as they can.
    if (this.newerCount < this.count || (!this.release && newer.size < MIB)) return Flow.More;
    const flow = this.release ? older.drain(this.release) : Flow.More;
    older.clear();
    this.older = newer;
    this.newer = older;
    this.olderCount = this.newerCount;
    this.newerCount = 0;
    return flow;
  }
}
