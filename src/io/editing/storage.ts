// Where an edit keeps its numbers and its text, in memory or in a temporary file.

import { closeSync } from "node:fs";
import { copyBytes } from "../../base/bytes";
import { causeOf, Failure } from "../../base/failure";
import { loadOs } from "../../base/libraries";
import { KIB, MIB } from "../../base/units";
import { Ascii } from "../../kernel/ascii";
import { openAnonymous, readAt, writeAll } from "../descriptors";

export const NUMBER_SIZE = 8;
const MOST_IN_MEMORY = 2 * MIB;

/** Bytes that are appended, and later read at any offset. All but the latest go to a nameless temporary file. */
export class Tape implements Storage {
  private buffer = Buffer.allocUnsafe(KIB);
  private numbers = viewOf(this.buffer);
  private used = 0;
  private flushed = 0;
  private fd: number | undefined;

  get size(): number {
    return this.flushed + this.used;
  }

  number(number: number): this {
    this.reserve(NUMBER_SIZE);
    this.numbers.setFloat64(this.used, number, true);
    this.used += NUMBER_SIZE;
    return this;
  }

  bytes(data: Uint8Array, start = 0, end = data.length): this {
    this.reserve(end - start);
    this.used = copyBytes(data, start, end, this.buffer, this.used);
    return this;
  }

  /** Appends a string that has one character for each byte. */
  text(text: string): this {
    this.reserve(text.length);
    if (text !== "") this.used += this.buffer.write(text, this.used, "latin1");
    return this;
  }

  read(target: Buffer, position: number): void {
    const { fd, flushed } = this;
    const onDisk = Math.min(Math.max(flushed - position, 0), target.length);
    if (fd !== undefined && onDisk > 0) orExplain(() => readAt(fd, target, 0, onDisk, position));
    if (onDisk < target.length) this.buffer.copy(target, onDisk, position + onDisk - flushed, this.used);
  }

  clear(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    this.used = this.flushed = 0;
  }

  private reserve(size: number): void {
    if (this.used + size <= this.buffer.length) return;
    if (this.buffer.length >= MOST_IN_MEMORY) orExplain(() => this.flush());
    if (this.used + size <= this.buffer.length) return;
    this.buffer = Buffer.concat([this.buffer], Math.max(2 * this.buffer.length, this.used + size));
    this.numbers = viewOf(this.buffer);
  }

  private flush(): void {
    this.fd ??= openAnonymous(loadOs().tmpdir());
    writeAll(this.fd, this.buffer.subarray(0, this.used), this.flushed);
    this.flushed += this.used;
    this.used = 0;
  }
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

function orExplain(action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new Failure(`cannot use a temporary file in ${loadOs().tmpdir()}: ${causeOf(error)}`, {
      hint: "set TMPDIR to a folder with more room",
    });
  }
}

interface Storage {
  readonly size: number;
  /** Fills all of `target`. */
  read(target: Buffer, position: number): void;
}

/** What `at` gives outside the text. */
export const OUTSIDE = -1;

const PAGE_SIZE = 4 * KIB;
const PAGES = 512;
/** Reading on from one page to the next takes this much at once. */
const READ_AHEAD = 64 * KIB;

interface Page {
  readonly start: number;
  readonly bytes: Buffer;
  readonly numbers: DataView;
  /** Its bytes as a string, whose parts cost less than a string made for each. */
  text?: string;
}

function pageAt(start: number, bytes: Buffer): Page {
  return { start, bytes, numbers: viewOf(bytes), text: undefined };
}

function holds({ start, bytes }: Page, offset: number): boolean {
  return offset >= start && offset < start + bytes.length;
}

const NO_PAGE = pageAt(0, Buffer.alloc(0));

/**
 * Reads stored bytes at any offset, through a few pages. Its strings have one character for each byte, so that whatever
 * is cut out and put back keeps its bytes, valid UTF-8 or not.
 */
export class Text {
  readonly size: number;
  private readonly pages = new Map<number, Page>();
  /** The last two that were read ahead, since a reader near the start of one often looks back. */
  private ahead = NO_PAGE;
  private behind = NO_PAGE;
  /** Where the latest read ended. */
  private readEnd = -1;
  private page = NO_PAGE;
  private start = NO_PAGE.start;
  private bytes = NO_PAGE.bytes;
  private numbers = NO_PAGE.numbers;

  constructor(private readonly storage: Storage) {
    this.size = storage.size;
  }

  at(offset: number): number {
    const index = offset - this.start;
    if (index >= 0 && index < this.bytes.length) return this.bytes[index];
    if (offset < 0 || offset >= this.size) return OUTSIDE;
    this.turnTo(offset);
    return this.bytes[offset - this.start];
  }

  slice(start: number, end: number): string {
    if (start >= end) return "";
    return this.turnsToAll(start, end)
      ? this.text.slice(start - this.start, end - this.start)
      : this.copy(start, end).toString("latin1");
  }

  lineStart(offset: number): number {
    for (let at = offset - 1; this.at(at) !== OUTSIDE; at = this.start - 1) {
      const index = this.bytes.lastIndexOf(Ascii.LineFeed, at - this.start);
      if (index !== -1) return this.start + index + 1;
    }
    return 0;
  }

  /** After the line break. */
  lineEnd(offset: number): number {
    for (let at = offset; this.at(at) !== OUTSIDE; at = this.start + this.bytes.length) {
      const index = this.text.indexOf("\n", at - this.start);
      if (index !== -1) return this.start + index + 1;
    }
    return this.size;
  }

  /** Reads what `Tape.number` wrote. */
  numberAt(offset: number): number {
    const end = offset + Float64Array.BYTES_PER_ELEMENT;
    return this.turnsToAll(offset, end)
      ? this.numbers.getFloat64(offset - this.start, true)
      : this.copy(offset, end).readDoubleLE();
  }

  /** Fills all of `target`. */
  read(target: Buffer, offset: number): void {
    this.storage.read(target, offset);
  }

  /** A stretch of any length, in blocks that each last until the next. */
  *blocks(start: number, end: number): Generator<Buffer> {
    const block = Buffer.allocUnsafe(Math.min(MIB, end - start));
    for (let at = start; at < end; at += block.length) {
      const part = block.subarray(0, end - at);
      this.storage.read(part, at);
      yield part;
    }
  }

  private get text(): string {
    this.page.text ??= this.bytes.toString("latin1");
    return this.page.text;
  }

  private copy(start: number, end: number): Buffer {
    const copy = Buffer.allocUnsafe(end - start);
    this.storage.read(copy, start);
    return copy;
  }

  /** Whether the stretch lies on one page, which is then the current one. */
  private turnsToAll(start: number, end: number): boolean {
    this.at(start);
    return end <= this.start + this.bytes.length;
  }

  private turnTo(offset: number): void {
    this.page = this.pageWith(offset);
    ({ start: this.start, bytes: this.bytes, numbers: this.numbers } = this.page);
  }

  private pageWith(offset: number): Page {
    const { ahead, behind } = this;
    if (holds(ahead, offset)) return ahead;
    if (holds(behind, offset)) return behind;
    const number = Math.floor(offset / PAGE_SIZE);
    const start = number * PAGE_SIZE;
    const known = this.pages.get(number % PAGES) ?? NO_PAGE;
    if (known !== NO_PAGE && known.start === start) return known;
    if (start === this.readEnd) {
      this.behind = ahead;
      this.ahead = this.readPage(start, READ_AHEAD, behind);
      return this.ahead;
    }
    const page = this.readPage(start, PAGE_SIZE, known);
    this.pages.set(number % PAGES, page);
    return page;
  }

  private readPage(start: number, size: number, spare: Page): Page {
    const length = Math.min(size, this.size - start);
    const page = pageAt(start, spare.bytes.length === length ? spare.bytes : Buffer.allocUnsafe(length));
    this.storage.read(page.bytes, start);
    this.readEnd = start + length;
    return page;
  }
}
