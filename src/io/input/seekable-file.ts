// Reads lines from anywhere in a file, for bisection.

import { KIB } from "../../base/units";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { Limit } from "../../kernel/layout";
import { readAt } from "../descriptors";

const PROBE_SIZE = 4 * KIB;
const COUNTING_SIZE = 512 * KIB;

/** A line in the heap, which lasts until the next is read. */
export interface Line {
  readonly start: number;
  readonly end: number;
  /** The offset in the file after its line break. */
  readonly next: number;
}

export class SeekableFile {
  private readonly buffer = new Builder();

  constructor(
    readonly fd: number,
    readonly size: number,
  ) {}

  /** The text from `offset` to the end of its line. */
  lineFrom(offset: number): Line {
    for (let size = PROBE_SIZE; ; size *= 4) {
      const { start, end } = this.load(offset, size);
      const lineEnd = kernel.findLineEnd(start, end);
      if (lineEnd === end && end - start === size && size <= Limit.RecordBytes / 4) continue;
      this.buffer.seal();
      return { start, end: lineEnd, next: offset + lineEnd - start + 1 };
    }
  }

  /** The lines before `offset` that are not blank. */
  countLinesBefore(offset: number): number {
    let count = 0;
    // A byte before each chunk stands for the part of its first line that the previous chunk held.
    let carried: number = Ascii.Space;
    for (let position = 0; position < offset; position += COUNTING_SIZE) {
      const { start, end } = this.load(position, Math.min(COUNTING_SIZE, offset - position), carried);
      count += kernel.countFilledLines(start, end);
      let last = end - 1;
      while (last > start && (bytes[last] === Ascii.Space || bytes[last] === Ascii.Tab)) last--;
      carried = Math.max(bytes[last], Ascii.Space);
    }
    return count;
  }

  release(): void {
    this.buffer.release();
  }

  private load(position: number, size: number, firstByte?: number): Builder {
    const buffer = this.buffer.clear();
    if (firstByte !== undefined) buffer.byte(firstByte);
    buffer.reserve(size);
    buffer.end += readAt(this.fd, bytes, buffer.end, size, position);
    return buffer;
  }
}
