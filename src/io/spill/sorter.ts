import { Flow } from "../../base/flow";
import { KIB, MIB } from "../../base/units";
import { SortEntry } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import type { BufferPool } from "../../merging/transfer-buffers";
import type { SavedEntries } from "../../results/store";
import { Leaders } from "../../tables/leaders";
import {
  appendKeyOf,
  type BlockVisit,
  compareKeys,
  EntryList,
  type EntryVisit,
  eachEntry,
  endOfEntry,
  keyEndOf,
  mergeRuns,
  RUN_SIZE,
  type Run,
  runIn,
  SMALLEST_WINDOW,
} from "../../tables/sorted-runs";
import type { MemoryBudget } from "./budget";
import { SpillFile } from "./spill-file";

/** A run's window grows to its largest entry. The windows of one merge take at most this, or half of the budget. */
const LEAST_MERGE_MEMORY = 8 * MIB;
const MOST_MERGE_MEMORY = 256 * MIB;
const WRITE_SIZE = 512 * KIB;
/** With a limit, entries past it are dropped once there are this many, or they have this size. */
const PRUNING_COUNT = 256;
const PRUNING_SIZE = MIB;
/** With a quota, the entries within it stay in the heap up to this size, where later ones can displace them cheaply. */
const MOST_LEADERS = 64 * MIB;
/** With a quota, the runs on disk are merged into one once they take this many times what the first does. */
const MOST_SURPLUS = 3;

interface SizedRun extends Run {
  readonly largest: number;
}

/** Sorts any number of entries. The runs that do not fit in memory are merged into one on disk. */
export class Sorter {
  /** The newest entries. After adding one, call `settle`. */
  readonly entries = new EntryList();
  /** With a limit: a key from which on no entry can be within it. */
  cutoff: Builder | undefined;
  private held: SavedEntries[] = [];
  private heldSize = 0;
  private heldCount = 0;
  private spilled: SizedRun[] = [];
  private file: SpillFile | undefined;
  private readonly leaders: Leaders | undefined;

  /** A worker makes no runs, because all its entries are saved after each segment. */
  constructor(
    private readonly budget: MemoryBudget,
    readonly limit: number,
    private readonly isWorker: boolean,
    quota?: number,
  ) {
    this.leaders = quota === undefined ? undefined : new Leaders(this.entries, quota);
    budget.register(this);
  }

  /** How many more entries it needs before `settle` can give it a cutoff. */
  get roomBeforeCutoff(): number {
    return this.cutoff ? 0 : Math.max(0, this.limit + Math.max(this.limit, PRUNING_COUNT) - this.entries.count);
  }

  settle(): void {
    const { entries, limit } = this;
    const { length } = entries.bytes;
    const surplus = entries.count - limit;
    if (surplus >= limit && (surplus >= PRUNING_COUNT || length >= PRUNING_SIZE)) {
      this.cutoff ??= new Builder();
      entries.sort(limit, this.cutoff);
    } else if (!this.isWorker && this.pruneToRun()) this.addRun(this.save(this.budget.bufferPool));
  }

  /** Drops entries that are past the quota, once that is due. Returns whether the rest are enough for a run. */
  private pruneToRun(): boolean {
    const { entries, leaders, budget } = this;
    leaders?.noteAdded();
    const surplus = entries.bytes.length - 2 * (leaders?.keptSize ?? 0);
    if (surplus < SMALLEST_WINDOW || surplus < Math.min(RUN_SIZE, budget.share / 2)) return false;
    leaders?.prune();
    return !leaders || leaders.keptSize >= Math.min(MOST_LEADERS, budget.share / 8);
  }

  /** Moves the newest entries out of the heap. */
  save(bufferPool: BufferPool, isSorted = true): SavedEntries {
    const { entries } = this;
    const { bytes, count, largest } = isSorted ? entries.sort(this.limit) : entries;
    const saved = { data: bufferPool.takeFrom(bytes), count, largest };
    entries.clear();
    this.leaders?.clear();
    return saved;
  }

  /** Takes over sorted entries, which count as later than all others. */
  addRun(run: SavedEntries): void {
    this.holdNewest();
    this.hold(run);
    if (this.heldCount >= 2 * this.limit) this.prune();
    if (this.heldSize > this.budget.share) this.spill();
  }

  /** Visits the entries in order, and leaves the sorter empty. With a limit there may be more than that. */
  drain(visitAll: BlockVisit): Flow {
    const visit = this.withinQuota(visitAll);
    this.leaders?.prune();
    const hasRuns = this.held.length + this.spilled.length > 0;
    const flow = hasRuns ? this.mergeAll(visit) : this.sortNewest(visit);
    this.clear();
    return flow;
  }

  clear(): void {
    this.entries.clear();
    this.leaders?.clear();
    this.recycle(this.takeHeld());
    this.file?.close();
    this.file = undefined;
    this.spilled = [];
  }

  private mergeAll(visit: BlockVisit): Flow {
    this.holdNewest();
    return mergeRuns(this.narrowed([...this.spilled, ...this.held.map(sized)]), visit);
  }

  private sortNewest(visit: BlockVisit): Flow {
    const { start, end } = this.entries.sort(this.limit).bytes;
    return visit(start, end);
  }

  private withinQuota(visit: BlockVisit): BlockVisit {
    return this.leaders?.filtering(visit) ?? visit;
  }

  private holdNewest(): void {
    if (this.entries.count > 0) this.hold(this.save(this.budget.bufferPool));
  }

  private hold(run: SavedEntries): void {
    if (run.count === 0) return;
    this.held.push(run);
    this.heldSize += run.data.buffer.byteLength;
    this.heldCount += run.count;
  }

  private takeHeld(): SavedEntries[] {
    this.heldSize = this.heldCount = 0;
    return this.held.splice(0);
  }

  private recycle(runs: readonly SavedEntries[]): void {
    for (const { data } of runs) this.budget.bufferPool.recycle(data.buffer);
  }

  /** Keeps only the first `limit` of the entries in memory. */
  private prune(): void {
    const { entries } = this;
    const runs = this.takeHeld();
    let left = this.limit;
    const keep: EntryVisit = (entry) => {
      entries.begin(entry + SortEntry.Key, keyEndOf(entry)).copy(keyEndOf(entry), endOfEntry(entry));
      entries.end();
      if (entries.bytes.length >= RUN_SIZE) this.holdNewest();
      if (--left > 0) return Flow.More;
      this.lowerCutoff(appendKeyOf(new Builder(), entry));
      return Flow.Enough;
    };
    mergeRuns(this.narrowed(runs.map(sized)), eachEntry(keep));
    this.holdNewest();
    this.recycle(runs);
  }

  private lowerCutoff(key: Builder): void {
    if (!this.cutoff || compareKeys(key, this.cutoff) < 0)
      this.cutoff = (this.cutoff ?? new Builder()).clear().append(key);
    key.release();
  }

  private spill(): void {
    const runs = this.takeHeld();
    this.spilled.push(this.write(runs.map(sized)));
    this.recycle(runs);
    if (this.leaders && this.file && this.file.size > MOST_SURPLUS * this.spilled[0].size) this.compact(this.file);
  }

  /** Moves what is within the quota to a new file, which frees the room of the rest. */
  private compact(old: SpillFile): void {
    this.file = undefined;
    try {
      this.spilled = [this.write(this.spilled)];
    } finally {
      old.close();
    }
  }

  /** Merges runs into one on disk. */
  private write(runs: readonly SizedRun[]): SizedRun {
    this.file ??= new SpillFile();
    const { file } = this;
    const block = new Builder();
    const few = this.narrowed(runs);
    const start = file.size;
    const append: BlockVisit = (from, to) => {
      if (block.copy(from, to).length < WRITE_SIZE) return Flow.More;
      file.append(block.view());
      block.clear();
      return Flow.More;
    };
    mergeRuns(few, this.withinQuota(append));
    const { end } = file.append(block.view());
    block.release();
    return {
      size: end - start,
      largest: runs.reduce((largest, run) => Math.max(largest, run.largest), 0),
      appendTo: (target, from, to) => file.appendTo(target, { start: start + from, end: start + to }),
    };
  }

  /** Merges neighbours into longer runs on disk, until the windows of all fit in memory together. */
  private narrowed(runs: readonly SizedRun[]): readonly SizedRun[] {
    const memory = Math.max(LEAST_MERGE_MEMORY, Math.min(MOST_MERGE_MEMORY, this.budget.share / 2));
    const groups: SizedRun[][] = [[]];
    let needed = 0;
    for (const run of runs) {
      const window = Math.max(run.largest, SMALLEST_WINDOW);
      if (needed + window > memory && groups[groups.length - 1].length > 1) {
        groups.push([]);
        needed = 0;
      }
      groups[groups.length - 1].push(run);
      needed += window;
    }
    if (groups.length === 1) return runs;
    return this.narrowed(groups.map((group) => (group.length === 1 ? group[0] : this.write(group))));
  }
}

function sized({ data, largest }: SavedEntries): SizedRun {
  return { ...runIn(data), largest };
}
