/** The bytes of a stream that have arrived and are not yet used. */
export class Backlog {
  private store = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  /** They last until the next `add`. */
  get bytes(): Buffer {
    return this.store.subarray(this.start, this.end);
  }

  get length(): number {
    return this.end - this.start;
  }

  add(piece: Buffer): void {
    if (this.end + piece.length > this.store.length) {
      const { bytes, length } = this;
      const needed = 2 * (length + piece.length);
      if (needed > this.store.length) this.store = Buffer.allocUnsafe(needed);
      [this.start, this.end] = [0, bytes.copy(this.store)];
    }
    this.end += piece.copy(this.store, this.end);
  }

  drop(length: number): void {
    this.start += length;
  }
}
