import { GroupPage } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { allocate, wordAt, words } from "../kernel/heap";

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

  /** It keeps its pages, since it will probably be filled as far again. */
  clear(): void {
    this.size = 0;
  }
}
