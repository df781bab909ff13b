/** A set of record indexes, at a bit each. */
export class IndexSet {
  private bits = new Uint8Array(16);

  has(index: number): boolean {
    const byte = Math.floor(index / 8);
    return byte < this.bits.length && (this.bits[byte] & (1 << (index % 8))) !== 0;
  }

  add(index: number): void {
    const byte = Math.floor(index / 8);
    if (byte >= this.bits.length) {
      const old = this.bits;
      this.bits = new Uint8Array(2 * byte);
      this.bits.set(old);
    }
    this.bits[byte] |= 1 << (index % 8);
  }

  save(): Uint8Array {
    const { bits } = this;
    this.bits = new Uint8Array(bits.length);
    return bits;
  }

  /** Adds the indexes of a saved set, counted from `first`. */
  merge(bits: Uint8Array, first: number): void {
    for (let index = 0; index < 8 * bits.length; index++)
      if (bits[index >> 3] & (1 << (index & 7))) this.add(first + index);
  }
}
