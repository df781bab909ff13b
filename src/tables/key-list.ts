import { BATCH_SIZE } from "../json/batch";
import { kernelValues } from "../json/kernel-lists";
import type { Value } from "../json/value";
import { Builder } from "../kernel/builder";
import { type KeyForm, KeyRange } from "../kernel/group-layout";
import { allocate, kernel, words } from "../kernel/heap";

const LIST_SIZE = BATCH_SIZE * KeyRange.Size;

/** The keys of one batch, as ranges of the heap. A key may have several parts, each of which is a column here. */
export class KeyList {
  /** A list for each column, and then one for the whole keys. */
  private readonly lists: number;
  private readonly odd = new Builder();
  private readonly oddRanges: number[] = [];
  private readonly joined = new Builder();

  constructor(private readonly width = 1) {
    this.lists = allocate((width + 1) * LIST_SIZE);
  }

  /** `appendOdd` writes the key of a value that is not its own. */
  setColumn(
    column: number,
    values: Int32Array,
    size: number,
    form: KeyForm,
    appendOdd?: (key: Builder, value: Value) => void,
  ): void {
    const list = this.lists + column * LIST_SIZE;
    const { odd } = this;
    let left = kernel.listKeys(kernelValues.put(values, size), size, form, list);
    for (let position = 0; left > 0; position++) {
      if (!this.isOdd(column, position)) continue;
      const range = list + position * KeyRange.Size;
      const offset = odd.length;
      appendOdd?.(odd, values[position]);
      words[(range + KeyRange.Start) >> 2] = offset;
      words[(range + KeyRange.Length) >> 2] = odd.length - offset;
      this.oddRanges.push(range);
      left--;
    }
  }

  /** Makes a column of numbers, each as its four bytes. */
  setNumbers(column: number, numbers: Int32Array, size: number): void {
    for (
      let position = 0, range = this.lists + column * LIST_SIZE;
      position < size;
      position++, range += KeyRange.Size
    ) {
      words[(range + KeyRange.Start) >> 2] = range + KeyRange.Hash;
      words[(range + KeyRange.Length) >> 2] = 4;
      words[(range + KeyRange.Hash) >> 2] = numbers[position];
    }
  }

  isOdd(column: number, position: number): boolean {
    return words[(this.lists + column * LIST_SIZE + position * KeyRange.Size + KeyRange.IsOdd) >> 2] !== 0;
  }

  /** Once all columns are set, gives the address of the list of whole keys. They last until a column is set again. */
  finish(size: number): number {
    const { lists, width, odd, oddRanges } = this;
    // Only now has the builder stopped moving.
    for (const range of oddRanges) words[(range + KeyRange.Start) >> 2] += odd.start;
    if (oddRanges.length > 0) oddRanges.length = 0;
    odd.clear();
    if (width === 1) return lists;

    let length = 4 * width * size;
    for (let column = 0; column < width; column++) length += kernel.measureKeys(lists + column * LIST_SIZE, size);
    this.joined.reserve(length);
    kernel.joinKeys(lists, width, LIST_SIZE, size, this.joined.start, lists + width * LIST_SIZE);
    return lists + width * LIST_SIZE;
  }
}
