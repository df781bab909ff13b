import { MIB } from "../base/units";
import type { Builder } from "../kernel/builder";
import { bytes, copyBytes, unaligned } from "../kernel/heap";
import { NumberList } from "./number-list";

const FIRST_PAGE_SIZE = 4096;
export const PAGE_SIZE = 4 * MIB;
/** An entry's place is its page times this, plus its offset in the page. */
const PAGE_STRIDE = 2 ** 30;
/** Up to this size a loop over words copies sooner than a call into Node does. */
const SHORT_ENTRY = 512;
/** Before an entry stands its length. After it is room for the rest of its last word. */
const WORD = 4;
const CACHE_LINE = 64;

function createPage(size: number): DataView {
  return new DataView(Buffer.allocUnsafeSlow(size).buffer);
}

/** Byte strings by number, kept outside the heap, so that only the machine limits how many there are. */
export class ByteList {
  private readonly pages = [createPage(FIRST_PAGE_SIZE)];
  private readonly places = new NumberList();
  private lastPage = 0;
  private used = 0;
  /** The entry that `seek` found lies in `page` from `start` to `end`. */
  page = this.pages[0];
  start = 0;
  end = 0;
  /** Keeps the loads of `preload` from being optimised away. */
  touched = 0;

  /** `supplyPage` gives the pages of full size. */
  constructor(private readonly supplyPage: () => Buffer = () => Buffer.allocUnsafeSlow(PAGE_SIZE)) {}

  get length(): number {
    return this.places.length;
  }

  /** Copies a range of the heap in. Returns the entry's number. */
  add(start: number, end: number): number {
    const size = end - start;
    if (this.used + size + 2 * WORD > this.pages[this.lastPage].byteLength) this.turnPage(size + 2 * WORD);
    const page = this.pages[this.lastPage];
    const at = this.used + WORD;
    const heap = unaligned;
    page.setInt32(this.used, size, true);
    if (size > SHORT_ENTRY) copyBytes(bytes.subarray(start, end), Buffer.from(page.buffer), at);
    else
      for (let done = 0; done < size; done += WORD) page.setInt32(at + done, heap.getInt32(start + done, true), true);
    this.places.push(this.lastPage * PAGE_STRIDE + this.used);
    this.used = at + size;
    return this.places.length - 1;
  }

  private turnPage(needed: number): void {
    const size = Math.max(needed, Math.min(PAGE_SIZE, this.pages[this.lastPage].byteLength * 2));
    this.lastPage++;
    this.used = 0;
    if ((this.pages.at(this.lastPage)?.byteLength ?? 0) >= needed) return;
    this.pages[this.lastPage] = size === PAGE_SIZE ? new DataView(this.supplyPage().buffer) : createPage(size);
  }

  seek(entry: number): this {
    const place = this.places.items[entry];
    const pageNumber = (place / PAGE_STRIDE) | 0;
    const at = (place - pageNumber * PAGE_STRIDE) | 0;
    this.page = this.pages[pageNumber];
    this.start = at + WORD;
    this.end = at + WORD + this.page.getInt32(at, true);
    return this;
  }

  /** Whether an entry is the same as a range of the heap that has its length, which is at least a word. */
  equals(entry: number, start: number, end: number): boolean {
    const { page, start: own, end: ownEnd } = this.seek(entry);
    for (let done = 0; start + done + WORD < end; done += WORD) {
      if (page.getInt32(own + done, true) !== unaligned.getInt32(start + done, true)) return false;
    }
    return page.getInt32(ownEnd - WORD, true) === unaligned.getInt32(end - WORD, true);
  }

  appendTo(target: Builder, entry: number, skipped = 0): Builder {
    const { page, end } = this.seek(entry);
    const start = this.start + skipped;
    if (end - start > SHORT_ENTRY) return target.import(Buffer.from(page.buffer, start, end - start));
    target.reserve(end - start);
    const [heap, shift] = [unaligned, target.end - start];
    for (let at = start; at < end; at += WORD) heap.setInt32(at + shift, page.getInt32(at, true), true);
    target.end += end - start;
    return target;
  }

  /**
   * Touches entries that will soon be read out of order. Here their cache misses overlap, where one entry at a time
   * each would be waited for.
   */
  preload(entries: Uint32Array): void {
    let sum = 0;
    for (let index = 0; index < entries.length; index++) sum |= this.seek(entries[index]).end;
    for (let index = 0; index < entries.length; index++) {
      const { page, start, end } = this.seek(entries[index]);
      for (let at = Math.min(end - 1, start + SHORT_ENTRY); at > start; at -= CACHE_LINE) sum |= page.getUint8(at);
    }
    this.touched = sum;
  }

  /** Forgets the entries, and keeps the pages for the next ones. */
  clear(): void {
    this.places.length = 0;
    this.lastPage = 0;
    this.used = 0;
  }
}
