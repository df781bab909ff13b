import { MIB } from "../base/units";
import type { Builder } from "../kernel/builder";
import { bytes, unaligned } from "../kernel/heap";
import { type Shareable, sharedCopy } from "../merging/shareable";
import { NumberList } from "./number-list";

const FIRST_PAGE_SIZE = 4096;
const PAGE_SIZE = MIB;
/** An entry's place is the number of its page, plus its offset there as a fraction of this. */
const LARGEST_PAGE = 2 ** 30;
/** Up to this size a loop over words copies sooner than a call into Node does. */
const SHORT_ENTRY = 192;
/** Before an entry stands its length. After it is room for the rest of its last word. */
const WORD = 4;

export const MOST_TOUCHED = 256;
const touched = new Float64Array(MOST_TOUCHED);

function createPage(size: number): DataView {
  return new DataView(Buffer.allocUnsafeSlow(size).buffer);
}

export interface SharedBytes {
  readonly pages: readonly DataView[];
  readonly places: Float64Array;
}

/** Byte strings by number, kept outside the heap, so that only the machine limits how many there are. */
export class ByteList implements Shareable<SharedBytes> {
  private pages = [createPage(FIRST_PAGE_SIZE)];
  private readonly places = new NumberList();
  /** The page that `add` fills, and how far. */
  private lastPage = 0;
  private lastPageBytes = new Uint8Array(this.pages[0].buffer);
  private used = 0;
  /** The entry that `seek` found lies in `page` from `start` to `end`. */
  page = this.pages[0];
  start = 0;
  end = 0;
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
    if (size > SHORT_ENTRY) this.lastPageBytes.set(new Uint8Array(heap.buffer, start, size), at);
    else
      for (let done = 0; done < size; done += WORD) page.setInt32(at + done, heap.getInt32(start + done, true), true);
    this.places.push(this.lastPage + this.used / LARGEST_PAGE);
    this.used = at + size;
    return this.places.length - 1;
  }

  private turnPage(needed: number): void {
    const size = Math.max(needed, Math.min(PAGE_SIZE, this.pages[this.lastPage].byteLength * 2));
    this.lastPage = this.pages.push(createPage(size)) - 1;
    this.lastPageBytes = new Uint8Array(this.pages[this.lastPage].buffer);
    this.used = 0;
  }

  /** Fetches up to MOST_TOUCHED entries into the processor's cache. Here the misses overlap, where copying would wait for each. */
  touch(entries: ArrayLike<number>, first: number, end: number): void {
    const { pages, places } = this;
    for (let index = first; index < end; index++) touched[index - first] = places.items[entries[index]];
    for (let index = 0; index < end - first; index++) {
      const pageNumber = touched[index] | 0;
      // Storing the byte keeps its load from being optimised away.
      touched[index] = pages[pageNumber].getUint8(((touched[index] - pageNumber) * LARGEST_PAGE) | 0);
    }
  }

  seek(entry: number): this {
    const place = this.places.items[entry];
    const pageNumber = place | 0;
    const at = ((place - pageNumber) * LARGEST_PAGE) | 0;
    this.page = this.pages[pageNumber];
    this.start = at + WORD;
    this.end = at + WORD + this.page.getInt32(at, true);
    return this;
  }

  /** Whether an entry is the same as a range of the heap that has its length, which is at least a word. */
  equals(entry: number, start: number, end: number): boolean {
    const { page, start: own, end: ownEnd } = this.seek(entry);
    if (end - start > SHORT_ENTRY)
      return bytes.compare(new Uint8Array(page.buffer, own, ownEnd - own), 0, end - start, start, end) === 0;
    for (let done = 0; start + done + WORD < end; done += WORD) {
      if (page.getInt32(own + done, true) !== unaligned.getInt32(start + done, true)) return false;
    }
    return page.getInt32(ownEnd - WORD, true) === unaligned.getInt32(end - WORD, true);
  }

  appendTo(target: Builder, entry: number, skipped = 0): Builder {
    const { page, end } = this.seek(entry);
    const start = this.start + skipped;
    if (end - start > SHORT_ENTRY) return target.import(new Uint8Array(page.buffer, start, end - start));
    target.reserve(end - start);
    const heap = unaligned;
    const shift = target.end - start;
    for (let at = start; at < end; at += WORD) heap.setInt32(at + shift, page.getInt32(at, true), true);
    target.end += end - start;
    return target;
  }

  share(): SharedBytes {
    const { pages } = this;
    for (const [number, page] of pages.entries()) pages[number] = new DataView(sharedCopy(page));
    return { pages, places: this.places.share() };
  }

  useShared({ pages, places }: SharedBytes): void {
    this.pages = [...pages];
    this.places.useShared(places);
  }

  clear(): void {
    this.pages.length = 1;
    this.places.length = 0;
    this.lastPage = 0;
    this.lastPageBytes = new Uint8Array(this.pages[0].buffer);
    this.used = 0;
  }
}
