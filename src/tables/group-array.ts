import { BATCH_SIZE } from "../json/lists";
import { GroupPage } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { allocate, bytes, wordAt, words } from "../kernel/heap";

/** A state of one size for each group, which begins as zeros. It lies in pages in the heap, so growing moves nothing. */
export class GroupArray {
  size = 0;
  private readonly pages = new Builder();

  constructor(private readonly stateSize: number) {}

  /** The address of the list of its pages, by which the kernel finds a state. */
  get address(): number {
    return this.pages.start;
  }

  addressOf(group: number): number {
    return (wordAt(this.pages.start + 4 * (group >> GroupPage.Bits)) + (group % GroupPage.Size) * this.stateSize) | 0;
  }

  /** It never shrinks. */
  resize(groupCount: number): void {
    const { pages, stateSize } = this;
    while (this.size < groupCount) {
      if (this.size === (pages.length / 4) * GroupPage.Size) pages.word(allocate(GroupPage.Size * stateSize));
      const added = Math.min(groupCount - this.size, GroupPage.Size - (this.size % GroupPage.Size));
      const start = this.addressOf(this.size);
      words.fill(0, start >> 2, (start + added * stateSize) >> 2);
      this.size += added;
    }
  }

  reset(group: number): void {
    const start = this.addressOf(group) >> 2;
    for (let word = 0; word < this.stateSize >> 2; word++) words[start + word] = 0;
  }

  copy(target: number, source: number): void {
    const to = this.addressOf(target) >> 2;
    const from = this.addressOf(source) >> 2;
    for (let word = 0; word < this.stateSize >> 2; word++) words[to + word] = words[from + word];
  }

  /** The bytes of all states. */
  export(): Uint8Array {
    const { size, stateSize } = this;
    const all = new Uint8Array(size * stateSize);
    for (let first = 0; first < size; first += GroupPage.Size) {
      const start = this.addressOf(first);
      all.set(bytes.subarray(start, start + Math.min(GroupPage.Size, size - first) * stateSize), first * stateSize);
    }
    return all;
  }

  /** Shows exported states to `combine` a batch at a time, as a list in the heap, with the group of each. */
  import(exported: Uint8Array, groups: Int32Array, combine: (states: number, groups: Int32Array) => void): void {
    const { stateSize } = this;
    const states = new Builder();
    for (let first = 0; first < exported.length / stateSize; first += BATCH_SIZE) {
      states.clear().import(exported.subarray(first * stateSize, (first + BATCH_SIZE) * stateSize));
      combine(states.start, groups.subarray(first, first + states.length / stateSize));
    }
    states.release();
  }

  /** It keeps its pages, since it will probably be filled as far again. */
  clear(): void {
    this.size = 0;
  }
}
