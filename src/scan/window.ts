import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes, kernel } from "../kernel/heap";
import { exposedEnd, FAULT_CONTEXT, SHORT_LINE } from "./contract";

const LOOK_BEHIND = 2 * FAULT_CONTEXT;

/** Bytes that have been read, as far as the messages about later ones depend on them. */
export interface Stretch {
  readonly length: number;
  readonly lineBreaks: number;
  /** The column at its end, counted from its start if it has no line break. */
  readonly column: number;
  readonly tail: Uint8Array;
}

/** The part of one input that is in the heap, and the position that reading has reached in it. */
export class InputWindow {
  private readonly store = new Builder();
  /** The characters of the first line that have already left the window. */
  private droppedColumns = 0;
  /** What to add to an address to get its offset in the input. */
  private addressToOffset: number;

  start: number;
  at: number;
  /** Scanning stops here. The bytes from here to `end` wait for more. */
  limit: number;
  end: number;
  /** The line that `at` is on. */
  line = 1;
  hasEnded = false;
  /** An offset before `at` that must stay in the window. */
  anchor: number | undefined;

  constructor(offset: number) {
    // A line break before the first byte spares every look backwards a special case.
    this.store.byte(Ascii.LineFeed);
    this.start = this.store.start;
    this.at = this.limit = this.end = this.store.end;
    this.addressToOffset = offset - this.at;
  }

  offsetOf(address: number): number {
    return address + this.addressToOffset;
  }

  addressOf(offset: number): number {
    return (offset - this.addressToOffset) | 0;
  }

  /** Makes room for `size` bytes at `end`. Write them there, then call `commit`. */
  reserve(size: number): void {
    const { store } = this;
    this.dropWhatIsRead();
    const kept = this.end - this.start;
    if (this.start !== store.start) kernel.move(this.start, this.end, store.start);
    store.end = store.start + kept;
    store.reserve(size);
    this.rebase(store.start);
  }

  commit(size: number): void {
    this.end += size;
    this.store.end = this.end;
    this.limit = Math.max(this.limit, exposedEnd(this.start, this.end));
  }

  /** What a window that has not seen the bytes from `offset` to here must know, to go on from here. */
  stretchFrom(offset: number): Stretch {
    const length = this.offsetOf(this.at) - offset;
    const tail = Uint8Array.from(bytes.subarray(this.at - Math.min(length, LOOK_BEHIND), this.at));
    return { length, lineBreaks: this.line - 1, column: this.columnOf(this.at), tail };
  }

  /** Moves past a stretch that another window has read. Bytes that had arrived from it are dropped. */
  passOver({ length, lineBreaks, column, tail }: Stretch): void {
    const offset = this.offsetOf(this.at) + length;
    const endColumn = lineBreaks === 0 ? this.columnOf(this.at) + column - 1 : column;
    this.end = this.limit = this.at;
    this.reserve(tail.length);
    if (tail.length < length) this.start = this.end;
    this.at = this.limit = this.end = this.store.import(tail).end;
    this.addressToOffset = offset - this.at;
    this.droppedColumns = endColumn - 1 - kernel.countCharacters(this.start, this.at);
    this.line += lineBreaks;
  }

  finish(): void {
    this.hasEnded = true;
    this.limit = this.end;
    bytes[this.end] = 0;
  }

  private dropWhatIsRead(): void {
    const needed = this.anchor === undefined ? this.at : Math.min(this.at, this.addressOf(this.anchor));
    const start = Math.max(this.start, needed - LOOK_BEHIND);
    this.droppedColumns = this.columnOf(start) - 1;
    this.start = start;
  }

  private rebase(start: number): void {
    const shift = start - this.start;
    this.start = start;
    this.at += shift;
    this.limit += shift;
    this.end += shift;
    this.addressToOffset -= shift;
  }

  /** In characters, from 1. */
  columnOf(address: number): number {
    const lineStart = kernel.findLineStart(this.start, address);
    const before = lineStart === 0 ? this.droppedColumns : 0;
    return before + kernel.countCharacters(lineStart || this.start, address) + 1;
  }

  /** The start of the line around `address` if that line is short, else 0. A short line is in the window whole. */
  shortLineStart(address: number): number {
    const start = kernel.findLineStart(Math.max(this.start, address - SHORT_LINE - 1), address);
    if (start === 0) return 0;
    const end = kernel.findLineEnd(address, Math.min(this.end, start + SHORT_LINE + 1));
    return end - start <= SHORT_LINE ? start : 0;
  }

  /** Moves past spaces and tabs, and with `acrossLines` past line breaks too. Returns the next byte. */
  skipSpace(acrossLines: boolean): number {
    for (; this.at < this.limit; this.at++) {
      const byte = bytes[this.at];
      if (byte === Ascii.Space || byte === Ascii.Tab) continue;
      if (!acrossLines || (byte !== Ascii.LineFeed && byte !== Ascii.CarriageReturn)) return byte;
      if (byte === Ascii.CarriageReturn || bytes[this.at - 1] !== Ascii.CarriageReturn) this.line++;
    }
    return 0;
  }

  release(): void {
    this.store.release();
  }
}
