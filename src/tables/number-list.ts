import { type Shareable, sharedCopy } from "../merging/shareable";
import type { BufferPool } from "../merging/transfer-buffers";

/** A growing list of numbers outside the JavaScript heap, which tens of millions of entries would exhaust. */
export class NumberList implements Shareable<Float64Array> {
  items: Float64Array = new Float64Array(8);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  /** Adds as many copies of `item` as make it this long. */
  extend(length: number, item = 0): void {
    if (length > this.items.length) this.grow(length);
    if (length > this.length) this.items.fill(item, this.length, length);
    this.length = Math.max(this.length, length);
  }

  /** Moves the items into a transfer buffer. */
  save(bufferPool: BufferPool): Float64Array<ArrayBuffer> {
    const saved = new Float64Array(bufferPool.create(this.length * 8).buffer, 0, this.length);
    saved.set(this.view());
    this.length = 0;
    return saved;
  }

  share(): Float64Array {
    this.items = new Float64Array(sharedCopy(this.view()));
    return this.items;
  }

  useShared(items: Float64Array): void {
    this.items = items;
    this.length = items.length;
  }

  private grow(needed = 0): void {
    const larger = new Float64Array(Math.max(needed, this.items.length * 2));
    larger.set(this.view());
    this.items = larger;
  }

  view(): Float64Array {
    return this.items.subarray(0, this.length);
  }
}
