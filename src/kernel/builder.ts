import { copyBytes } from "../base/bytes";
import { KIB } from "../base/units";
import { Ascii, isOpener } from "./ascii";
import { allocate, bytes, kernel, reallocate, release, unaligned, words } from "./heap";
import { encode } from "./utf8";

/** Up to this length a loop writes ASCII sooner than a call into Node does. */
const SHORT_TEXT = 32;

/** A growing run of bytes in the heap. Growing may move it, so hold no address into it while you append. */
export class Builder {
  start: number;
  end: number;
  private capacity: number;

  constructor(capacity = 192) {
    this.capacity = capacity;
    this.start = allocate(capacity);
    this.end = this.start;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** How many more bytes it can take without moving. */
  get room(): number {
    return this.capacity - this.length;
  }

  /** Its bytes, which last until it or the heap changes. */
  view(): Buffer {
    return bytes.subarray(this.start, this.end);
  }

  get lastByte(): number {
    return bytes[this.end - 1];
  }

  get lastUint32(): number {
    return unaligned.getUint32(this.end - 4);
  }

  /** Takes away all that was appended after it had this length. */
  truncate(length: number): this {
    this.end = this.start + length;
    return this;
  }

  clear(): this {
    this.end = this.start;
    return this;
  }

  /** Makes room for `size` more bytes at `end`. */
  reserve(size: number): void {
    if (this.end - this.start + size > this.capacity) this.grow(size);
  }

  private grow(size: number): void {
    const { length } = this;
    const capacity = Math.max(length + size, this.capacity + (this.capacity >> 1));
    this.start = reallocate(this.start, this.capacity, capacity, length);
    this.end = this.start + length;
    this.capacity = capacity;
  }

  byte(byte: number): this {
    this.reserve(1);
    bytes[this.end++] = byte;
    return this;
  }

  repeat(byte: number, count: number): this {
    this.reserve(count);
    const word = Math.imul(byte, 0x01010101);
    const end = this.end + Math.max(count, 0);
    for (let at = this.end; at < end; at += 4) unaligned.setInt32(at, word);
    this.end = end;
    return this;
  }

  /** Appends a whole number of words, at the start of one. */
  zeros(count: number): this {
    this.reserve(count);
    words.fill(0, this.end >> 2, (this.end + count) >> 2);
    this.end += count;
    return this;
  }

  append(other: Builder): this {
    return this.copy(other.start, other.end);
  }

  /** In the machine's own order, for a list that the kernel reads. */
  word(number: number): this {
    this.reserve(4);
    unaligned.setInt32(this.end, number, true);
    this.end += 4;
    return this;
  }

  /** Big-endian, so that the bytes sort as the numbers do. */
  uint32(number: number): this {
    this.reserve(4);
    unaligned.setUint32(this.end, number);
    this.end += 4;
    return this;
  }
  float64(number: number): this {
    this.reserve(8);
    unaligned.setFloat64(this.end, number);
    this.end += 8;
    return this;
  }

  copy(start: number, end: number): this {
    this.reserve(end - start);
    this.end = kernel.copy(start, end, this.end);
    return this;
  }

  /** Copies whole tokens without the white space between them. */
  compact(start: number, end: number): this {
    this.reserve(end - start);
    this.end = kernel.compact(start, end, this.end);
    return this;
  }

  value(value: number): this {
    return this.compact(value, kernel.endOf(value));
  }

  /** Copies bytes from outside the heap. */
  import(source: Uint8Array, start = 0, end = source.length): this {
    this.reserve(end - start);
    this.end = copyBytes(source, start, end, bytes, this.end) | 0;
    return this;
  }

  text(text: string): this {
    if (text.length > SHORT_TEXT) return this.encoded(text);
    this.reserve(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= Ascii.FirstNonAscii) return this.encoded(text);
      bytes[this.end + index] = code;
    }
    this.end += text.length;
    return this;
  }

  private encoded(text: string): this {
    // Three bytes are enough for each unit, and measuring a short text costs more than the room.
    this.reserve(text.length < KIB ? 3 * text.length : Buffer.byteLength(text));
    this.end = encode(text, bytes, this.end);
    return this;
  }

  /** Appends `text` as a JSON string. */
  string(text: string): this {
    if (text.length > SHORT_TEXT) return this.encoded(JSON.stringify(text));
    this.reserve(text.length + 2);
    const [heap, start] = [bytes, this.end + 1];
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      const isPlain =
        code >= Ascii.Space && code < Ascii.FirstNonAscii && code !== Ascii.Quote && code !== Ascii.Backslash;
      if (!isPlain) return this.encoded(JSON.stringify(text));
      heap[start + index] = code;
    }
    heap[start - 1] = heap[start + text.length] = Ascii.Quote;
    this.end += text.length + 2;
    return this;
  }

  /** Appends a member's name and its colon. */
  name(name: string): this {
    return this.string(name).byte(Ascii.Colon);
  }

  /** Appends the comma that an open array or object needs before its next child, if it needs one. */
  separate(): this {
    return isOpener(bytes[this.end - 1]) ? this : this.byte(Ascii.Comma);
  }

  /** Makes the JSON from `offset` to the end readable as a value: a number needs something after it. */
  seal(offset = 0): number {
    bytes[this.end] = Ascii.LineFeed;
    return this.start + offset;
  }

  release(): void {
    release(this.start, this.capacity);
  }
}
