import { textIn } from "../json/text";
import { Builder } from "../kernel/builder";
import { kernel } from "../kernel/heap";
import { KeyTable } from "./key-table";
import { NumberList } from "./number-list";
import { visitInOrder } from "./sorted-runs";

/** The first bytes of the characters that UTF-16 writes as surrogates. */
const FOUR_BYTE_STARTS = [0xf0, 0xf1, 0xf2, 0xf3, 0xf4];

const scratch = new Builder();

/** A count for each of any number of texts. It lies outside both heaps, so it can outlive a run. */
export class TextCounts implements Iterable<[string, number]> {
  private readonly table = new KeyTable();
  private readonly counts = new NumberList();
  private hasSurrogates = false;

  of(text: string): number {
    const { start, end } = scratch.clear().text(text);
    const number = this.table.numberOf(start, end);
    return number === -1 ? 0 : this.counts.items[number];
  }

  add(text: string, count: number): void {
    const { start, end } = scratch.clear().text(text);
    if (end - start > text.length) this.noteSurrogates(scratch);
    this.addRange(start, end, count);
  }

  /** Counts the text of each line once more. */
  addLines(lines: Uint8Array): void {
    const copy = new Builder(lines.length).import(lines);
    this.noteSurrogates(copy);
    for (let start = copy.start; start < copy.end; ) {
      const end = kernel.findLineEnd(start, copy.end);
      this.addRange(start, end, 1);
      start = end + 1;
    }
    copy.release();
  }

  private noteSurrogates(texts: Builder): void {
    this.hasSurrogates ||= FOUR_BYTE_STARTS.some((byte) => texts.view().includes(byte));
  }

  private addRange(start: number, end: number, count: number): void {
    const number = this.table.add(start, end);
    if (number === this.counts.length) this.counts.push(count);
    else this.counts.items[number] += count;
  }

  *[Symbol.iterator](): Iterator<[string, number]> {
    for (let number = 0; number < this.counts.length; number++)
      yield [textIn(this.table.keys.appendTo(scratch.clear(), number)), this.counts.items[number]];
  }

  /** Visits each text as a range of the heap. JavaScript's order of strings is that of their bytes, but for surrogates. */
  visitSorted(visit: (start: number, end: number, count: number) => void): void {
    if (!this.hasSurrogates) visitInOrder(this.table.keys, (number) => this.counts.items[number], visit);
    else
      for (const [text, count] of [...this].sort(([left], [right]) => (left < right ? -1 : 1))) {
        const { start, end } = scratch.clear().text(text);
        visit(start, end, count);
      }
  }
}
