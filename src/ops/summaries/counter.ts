import type { JsonRecord } from "../../json/record";
import type { Numeric } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { Grouping } from "../../query/keys/grouping";
import { addNumbers } from "../../query/scalars/numbers";
import { NumberList } from "../../tables/number-list";

/** With more groups than this, their table and counts no longer stay in the processor's cache. */
const MANY_GROUPS = 4096;
const BATCH_SIZE = 256;
const LONGEST_BATCHED_KEY = 256;

/** The total of each leaf of a grouping. */
export class Counter {
  private readonly counts = new NumberList();
  /** The totals of integers that have outgrown a double, by leaf. */
  private readonly exact = new Map<number, bigint>();
  private weight: Numeric = 1;
  private readonly canBatch: boolean;
  /** Keys that wait to be looked up together, so that their cache misses overlap. Its size is fixed. */
  private readonly batch = new Builder(BATCH_SIZE * (LONGEST_BATCHED_KEY + 1));
  private readonly batched = new Int32Array(BATCH_SIZE + 1);
  private batchLength = 0;

  constructor(private readonly grouping: Grouping) {
    this.canBatch = grouping.keys.length === 1 && grouping.keys[0].isSingle && !grouping.isBucketed;
  }

  count(record: JsonRecord): void {
    if (!this.canBatch || this.counts.length < MANY_GROUPS) {
      this.grouping.assign(record, this.increment);
      return;
    }
    const value = this.grouping.keys[0].get(record);
    const end = kernel.endOfPlain(value);
    if (end === 0 || end - value > LONGEST_BATCHED_KEY) {
      this.countBatch();
      this.increment(this.grouping.levels[0].groupOf(value, 0));
      return;
    }
    this.batched[this.batchLength++] = this.batch.end;
    this.batch.copy(value, end).byte(Ascii.Space);
    if (this.batchLength === BATCH_SIZE) this.countBatch();
  }

  add(record: JsonRecord, weight: Numeric): void {
    this.weight = weight;
    this.grouping.assign(record, this.addWeight);
  }

  /** As doubles, by leaf. */
  totals(): Float64Array {
    this.countBatch();
    return this.counts.view();
  }

  exactTotal(leaf: number): Numeric {
    return this.exact.get(leaf) ?? this.counts.items[leaf];
  }

  private countBatch(): void {
    if (this.batchLength === 0) return;
    this.batched[this.batchLength] = this.batch.end;
    const leaves = this.grouping.levels[0].groupsOf(this.batched.subarray(0, this.batchLength + 1));
    for (let index = 0; index < leaves.length; index++) this.increment(leaves[index]);
    this.batchLength = 0;
    this.batch.clear();
  }

  private readonly increment = (leaf: number): void => {
    if (leaf === this.counts.length) this.counts.push(0);
    this.counts.items[leaf]++;
  };

  private readonly addWeight = (leaf: number): void => {
    if (leaf === this.counts.length) this.counts.push(0);
    const total = addNumbers(this.exactTotal(leaf), this.weight);
    this.counts.items[leaf] = Number(total);
    if (typeof total === "bigint") this.exact.set(leaf, total);
    else this.exact.delete(leaf);
  };
}
