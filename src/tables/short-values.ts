import { gather, kernelPositions, kernelResults, kernelValues, NO_ROOM, POSITIONS, withRoom } from "../json/lists";
import { ShortValue } from "../kernel/batch-layout";
import { allocate, kernel, words } from "../kernel/heap";

const TABLE_SIZE = ShortValue.Count * ShortValue.Size;
/** A table that is mostly free keeps the searches short. */
const MOST_VALUES = ShortValue.Count / 4;
const SMALLEST_BATCH = 64;
/** It gives up at a batch of which it misses more than this share, unless it can hope to do better. */
const MOST_MISSED = 1 / 3;

/** Writes the number of each value to `numbers`. `positions` says where the values stand in their batch. */
type Numbering = (values: Int32Array, size: number, numbers: Int32Array, positions: Int32Array) => void;

/**
 * Stands before a hash table, for a column that mostly has a few short values, such as levels or statuses. It numbers
 * those in a third of the time.
 */
export class ShortValues {
  private table = 0;
  private room = MOST_VALUES;
  private isWorthwhile = true;
  private positions = NO_ROOM;
  private values = NO_ROOM;
  private numbers = NO_ROOM;

  constructor(private readonly askTable: Numbering) {}

  number(values: Int32Array, size: number, numbers: Int32Array): void {
    if (this.isWorthwhile && size >= SMALLEST_BATCH) this.recall(values, size, numbers);
    else this.askTable(values, size, numbers, POSITIONS);
  }

  /** For when the hash table forgets its numbers. */
  clear(): void {
    if (this.table === 0 || !this.isWorthwhile) return;
    words.fill(0, this.table >> 2, (this.table + TABLE_SIZE) >> 2);
    this.room = MOST_VALUES;
  }

  private recall(values: Int32Array, size: number, numbers: Int32Array): void {
    if (this.table === 0) {
      this.table = allocate(TABLE_SIZE);
      this.clear();
    }
    const list = kernelValues.put(values, size);
    const count = kernel.recallAll(this.table, list, size, kernelResults.address, kernelPositions.address);
    kernelResults.copyTo(numbers, size);
    if (count === 0) return;

    this.positions = kernelPositions.copyTo(withRoom(this.positions, count), count);
    this.values = gather(values, size, this.positions, count, this.values);
    this.numbers = withRoom(this.numbers, count);
    this.askTable(this.values, count, this.numbers, this.positions);
    for (let index = 0; index < count; index++) numbers[this.positions[index]] = this.numbers[index];

    const { room } = this;
    const lists = [kernelValues.put(this.values, count), count, kernelPositions.put(this.numbers, count)] as const;
    this.room = kernel.rememberAll(this.table, ...lists, room);
    this.isWorthwhile = count <= size * MOST_MISSED || (this.room > 0 && this.room < room);
  }
}
