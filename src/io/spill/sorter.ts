import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import { Builder } from "../../kernel/builder";
import type { TransferBuffer } from "../../merging/transfer-buffers";
import { ByteList } from "../../tables/byte-list";
import { PriorityQueue } from "../../tables/priority-queue";
import { compareKeys, sortedOrder } from "../../tables/sorted-order";
import type { MemoryBudget } from "./budget";
import { type Extent, type RunReader, SpillFile } from "./spill-file";

/** What an entry costs beside its bytes: two lengths, two places in lists that double, and its pair in the sort. */
const ENTRY_OVERHEAD = 48;
/** Each run that is being merged has a buffer, which grows to its largest entry. */
const MERGE_WIDTH = 256;
const MERGE_MEMORY = 32 * MIB;
const PRELOADED = 128;
/** With a limit, entries past it are dropped in batches of at least this many, or this size. */
const PRUNING_COUNT = 256;
const PRUNING_SIZE = MIB;

/** The key is fetched only on demand, because few visitors need it. */
type Visit = (payload: Builder, key: () => Builder) => Flow;

class Entries {
  readonly keys = new ByteList();
  readonly payloads: ByteList;
  size = 0;

  constructor(budget: MemoryBudget) {
    this.payloads = new ByteList(budget.bufferPool);
  }

  add(key: Builder, payload: Builder): void {
    this.keys.add(key.start, key.end);
    this.payloads.add(payload.start, payload.end);
    this.size += key.length + payload.length + ENTRY_OVERHEAD;
  }

  clear(): void {
    this.keys.clear();
    this.payloads.clear();
    this.size = 0;
  }
}

/** A stable sort of payloads by key, of any size: what does not fit in memory goes to disk in sorted runs. */
export class Sorter {
  private entries: Entries;
  private spare: Entries | undefined;
  private file: SpillFile | undefined;
  private runs: Extent[] = [];
  private largestEntry = 0;
  /** With a limit: the last key that was within it. */
  cutoff: Builder | undefined;
  private readonly key = new Builder();
  private readonly payload = new Builder();
  /** The bytes added since it was last empty. */
  size = 0;

  constructor(
    private readonly budget: MemoryBudget,
    private readonly limit: number,
  ) {
    this.entries = new Entries(budget);
    budget.register(this);
  }

  /** Whether an entry with this key can still be among the first `limit`. */
  admits(key: Builder): boolean {
    return this.cutoff === undefined || compareKeys(key, this.cutoff) < 0;
  }

  add(key: Builder, payload: Builder): void {
    this.entries.add(key, payload);
    this.size += payload.length;
    this.largestEntry = Math.max(this.largestEntry, key.length + payload.length);
    this.keepWithinBudget();
  }

  /** Takes over a page of payloads. `addKeys` gives their keys, in the same order. */
  addPage(payloads: TransferBuffer, addKeys: (add: (key: Builder) => void) => void): void {
    if (payloads.length === 0) return;
    const { entries } = this;
    entries.payloads.adopt(payloads);
    entries.size += payloads.buffer.byteLength;
    addKeys((key) => {
      const { start, end } = entries.payloads.seek(entries.keys.add(key.start, key.end));
      entries.size += key.length + ENTRY_OVERHEAD;
      this.largestEntry = Math.max(this.largestEntry, key.length + end - start);
    });
    this.size += payloads.length;
    this.keepWithinBudget();
  }

  private keepWithinBudget(): void {
    const { entries, limit } = this;
    const surplus = entries.keys.length - limit;
    const isWorthPruning = surplus >= limit && (surplus >= PRUNING_COUNT || entries.size >= PRUNING_SIZE);
    if (isWorthPruning) this.prune();
    if (this.entries.size > this.budget.share * (limit === Infinity ? 1 : 2 / 3)) this.spill();
  }

  /** Visits the entries in order, and leaves the sorter empty. */
  drain(visit: Visit): Flow {
    if (this.file) this.spill();
    const flow = this.file ? this.visitRuns(this.file, visit) : this.visitInOrder(visit);
    this.clear();
    return flow;
  }

  clear(): void {
    this.entries.clear();
    this.file?.close();
    this.file = undefined;
    this.runs = [];
    this.size = 0;
  }

  private visitInOrder(visit: Visit): Flow {
    const { keys, payloads } = this.entries;
    const order = sortedOrder(keys);
    let position = 0;
    const key = () => keys.appendTo(this.key.clear(), order[position]);
    for (const count = Math.min(order.length, this.limit); position < count; position++) {
      if (position % PRELOADED === 0) payloads.preload(order.subarray(position, position + PRELOADED));
      if (visit(payloads.appendTo(this.payload.clear(), order[position]), key) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  private prune(): void {
    const kept = this.spare ?? new Entries(this.budget);
    this.visitInOrder((payload, key) => {
      kept.add(key(), payload);
      return Flow.More;
    });
    this.cutoff ??= new Builder();
    this.cutoff.clear().copy(this.key.start, this.key.end);
    this.entries.clear();
    [this.entries, this.spare] = [kept, this.entries];
  }

  private spill(): void {
    this.file ??= new SpillFile();
    this.visitInOrder(appendTo(this.file));
    this.runs.push(this.file.endRun());
    this.entries.clear();
  }

  private visitRuns(file: SpillFile, visit: Visit): Flow {
    const width = Math.max(2, Math.min(MERGE_WIDTH, Math.floor(MERGE_MEMORY / this.largestEntry)));
    while (this.runs.length > width) {
      const longer: Extent[] = [];
      for (let first = 0; first < this.runs.length; first += width) {
        this.mergeRuns(file, this.runs.slice(first, first + width), appendTo(file));
        longer.push(file.endRun());
      }
      this.runs = longer;
    }
    return this.mergeRuns(file, this.runs, visit);
  }

  private mergeRuns(file: SpillFile, runs: readonly Extent[], visit: Visit): Flow {
    const readers = runs.map((run) => file.read(run));
    return merge(readers, ({ buffer, keyStart, keyEnd, end }) =>
      visit(this.payload.clear().import(buffer, keyEnd, end), () => this.key.clear().import(buffer, keyStart, keyEnd)),
    );
  }
}

function appendTo(file: SpillFile): Visit {
  return (payload, key) => {
    file.append(key(), payload);
    return Flow.More;
  };
}

/** Of equal keys, the one from the earlier run comes first, which keeps the sort stable. */
function comesBefore(left: RunReader, right: RunReader): boolean {
  const [leftLength, rightLength] = [left.keyEnd - left.keyStart, right.keyEnd - right.keyStart];
  for (let offset = 0, length = Math.min(leftLength, rightLength); offset < length; offset++) {
    const difference = left.buffer[left.keyStart + offset] - right.buffer[right.keyStart + offset];
    if (difference !== 0) return difference < 0;
  }
  return left.run.start < right.run.start;
}

/** Visits the entries of sorted runs in one order. */
function merge(readers: readonly RunReader[], visit: (entry: RunReader) => Flow): Flow {
  const queue = new PriorityQueue(comesBefore);
  for (const reader of readers) if (reader.next()) queue.add(reader);
  for (let reader = queue.first; reader; reader = queue.first) {
    if (visit(reader) === Flow.Enough) return Flow.Enough;
    if (reader.next()) queue.replaceFirst(reader);
    else queue.removeFirst();
  }
  return Flow.More;
}
