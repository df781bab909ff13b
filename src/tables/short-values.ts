import { kernelPositions, kernelValues } from "../json/lists";
import { ShortValue } from "../kernel/batch-layout";
import { allocate, kernel, words } from "../kernel/heap";

const TABLE_SIZE = ShortValue.Count * ShortValue.Size;
/** A table that is mostly free keeps the searches short. */
const MOST_VALUES = ShortValue.Count / 4;
const SMALLEST_BATCH = 64;

/**
 * Stands before a hash table, for a column of a few short values such as levels or statuses. It numbers a batch in a
 * third of the time, and gives up for good at a value that it cannot hold.
 */
export class ShortValues {
  private table = 0;
  /** Negative once it has given up. */
  private room = MOST_VALUES;

  /** Writes the number of each value to `numbers`, if it knows them all. */
  recall(values: Int32Array, size: number, numbers: Int32Array): boolean {
    if (this.room < 0 || this.table === 0) return false;
    const knowsAll = kernel.recallAll(this.table, kernelValues.put(values, size), size, kernelPositions.address);
    if (knowsAll) kernelPositions.copyTo(numbers, size);
    return knowsAll;
  }

  remember(values: Int32Array, size: number, numbers: Int32Array): void {
    if (this.room < 0 || size < SMALLEST_BATCH) return;
    if (this.table === 0) {
      this.table = allocate(TABLE_SIZE);
      this.clear();
    }
    const lists = [kernelValues.put(values, size), size, kernelPositions.put(numbers, size)] as const;
    this.room = kernel.rememberAll(this.table, ...lists, this.room);
  }

  /** For when the hash table forgets its numbers. */
  clear(): void {
    if (this.table === 0 || this.room < 0) return;
    words.fill(0, this.table >> 2, (this.table + TABLE_SIZE) >> 2);
    this.room = MOST_VALUES;
  }
}
