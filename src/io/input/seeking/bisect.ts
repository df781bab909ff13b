// Reads only the part of a sorted file that a search or a range of times can concern.

import { KIB } from "../../../base/units";
import { soleValueIn } from "../../../json/literal";
import { JsonRecord } from "../../../json/record";
import { Kind, kindOf, MISSING } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { Limit } from "../../../kernel/layout";
import type { TimeReader } from "../../../query/logs/fields";
import type { TimeRange } from "../../../query/syntax/tree";
import { compareInstants, type Instant } from "../../../query/time/instant";
import type { SortedSearch } from "../../../results/result";
import type { Grammar } from "../../../scan/contract";
import { readAt } from "../../descriptors";

/** A file with this many lines in a row that tell nothing is not what bisection expects. */
const MAX_USELESS_LINES = 100;

/** Whether a record lies before the place that is sought. Undefined if it does not tell. */
type Probe = (record: JsonRecord) => boolean | undefined;

/** Offsets of line starts around the place that was sought. */
interface Boundary {
  /** The last line found to lie before it, or 0. */
  readonly lastBefore: number;
  readonly afterLastBefore: number;
  /** The first line found not to lie before it, or the file's size. */
  readonly firstAfter: number;
}

/** Whether each line is a record, as far as the name or the first line can tell. */
export function holdsLines(file: SeekableFile, grammar: Grammar): boolean {
  const { start, end } = file.lineFrom(0);
  const first = soleValueIn(start, end);
  return grammar === "lines" || (grammar === "sequence" && first !== MISSING && kindOf(first) !== Kind.Array);
}

/** Undefined if the file must be read after all. */
function bisect(file: SeekableFile, isBefore: Probe): Boundary | undefined {
  const record = new JsonRecord();
  let [lastBefore, low, high, firstAfter] = [0, 0, file.size, file.size];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    let offset = middle === low ? low : file.lineFrom(middle - 1).next;
    let answer: boolean | undefined;
    let next = offset;
    for (let useless = 0; answer === undefined && next < high; useless++) {
      if (useless === MAX_USELESS_LINES) return undefined;
      offset = next;
      const line = file.lineFrom(offset);
      next = line.next;
      record.start = soleValueIn(line.start, line.end);
      record.end = line.end;
      if (record.start !== MISSING) answer = isBefore(record);
    }
    if (answer) [lastBefore, low] = [offset, next];
    else high = middle;
    if (answer === false) firstAfter = offset;
  }
  return { lastBefore, afterLastBefore: Math.min(low, file.size), firstAfter };
}

// Reads lines from anywhere in a file, for bisection.

const PROBE_SIZE = 4 * KIB;
const COUNTING_SIZE = 512 * KIB;

/** A line in the heap, which lasts until the next is read. */
interface Line {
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

// The two uses of bisection: each narrows a file to the range that must be read.

export type Narrowing = (file: SeekableFile) => { start: number; end: number | undefined };

export function narrowToSearch(search: SortedSearch): Narrowing {
  return (file) => {
    const start = bisect(file, (record) => search.canSkipTo(record))?.lastBefore ?? 0;
    search.skipped(file.countLinesBefore(start));
    return { start, end: undefined };
  };
}

export function narrowToTimes(range: TimeRange, times: TimeReader): Narrowing {
  return (file) => {
    const around = (moment: Instant | undefined) =>
      moment &&
      bisect(file, (record) => {
        const time = times.timeOf(record);
        return time && compareInstants(time, moment) < 0;
      });
    const start = around(range.since)?.afterLastBefore ?? 0;
    const end = around(range.until)?.firstAfter;
    return { start, end: end === undefined ? undefined : Math.max(start, end) };
  };
}
