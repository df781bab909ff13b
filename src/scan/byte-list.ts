import { NumberList } from "../base/number-list";
import { MIB } from "../base/units";
import type { Builder } from "./builder";
import { bytes } from "./heap";

const FIRST_PAGE_SIZE = 4096;
const PAGE_SIZE = 4 * MIB;
/** An entry's place is its page times this, plus its offset in the page. */
const PAGE_STRIDE = 2 ** 30;
const SHORT_ENTRY = 32;

/** Byte strings by number, kept outside the heap, so that only the machine limits how many there are. */
export class ByteList {
  private readonly pages: Buffer[] = [Buffer.allocUnsafeSlow(FIRST_PAGE_SIZE)];
  private readonly places = new NumberList();
  private page = 0;
  private used = 0;
  /** The entry that `seek` found lies in `buffer` from `start` to `end`. */
  buffer = this.pages[0];
  start = 0;
  end = 0;

  get length(): number {
    return this.places.length;
  }

  /** Copies a range of the heap in. Returns the entry's number. */
  add(start: number, end: number): number {
    const size = end - start;
    if (this.used + 4 + size > this.pages[this.page].length) this.turnPage(4 + size);
    const page = this.pages[this.page];
    const at = this.used;
    page[at] = size;
    page[at + 1] = size >> 8;
    page[at + 2] = size >> 16;
    page[at + 3] = size >> 24;
    if (size > SHORT_ENTRY) bytes.copy(page, at + 4, start, end);
    else for (let offset = 0; offset < size; offset++) page[at + 4 + offset] = bytes[start + offset];
    this.used += 4 + size;
    this.places.push(this.page * PAGE_STRIDE + at);
    return this.places.length - 1;
  }

  private turnPage(needed: number): void {
    const size = Math.max(needed, Math.min(PAGE_SIZE, this.pages[this.page].length * 2));
    this.page++;
    this.used = 0;
    if ((this.pages.at(this.page)?.length ?? 0) < needed) this.pages[this.page] = Buffer.allocUnsafeSlow(size);
  }

  seek(entry: number): this {
    const place = this.places.items[entry];
    const pageNumber = (place / PAGE_STRIDE) | 0;
    const page = this.pages[pageNumber];
    const at = (place - pageNumber * PAGE_STRIDE) | 0;
    this.buffer = page;
    this.start = at + 4;
    this.end = at + 4 + (page[at] | (page[at + 1] << 8) | (page[at + 2] << 16) | (page[at + 3] << 24));
    return this;
  }

  appendTo(target: Builder, entry: number): Builder {
    this.seek(entry);
    return target.import(this.buffer, this.start, this.end);
  }

  /** Forgets the entries, and keeps the pages for the next ones. */
  clear(): void {
    this.places.length = 0;
    this.page = 0;
    this.used = 0;
  }
}
