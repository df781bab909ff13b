/** A growing list of numbers outside the JavaScript heap, which tens of millions of entries would exhaust. */
export class NumberList {
  items = new Float64Array(8);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) {
      const larger = new Float64Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = item;
  }

  view(): Float64Array {
    return this.items.subarray(0, this.length);
  }
}
