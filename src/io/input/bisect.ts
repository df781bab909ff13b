import { soleValueIn } from "../../json/literal";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING } from "../../json/value";
import type { Grammar } from "../../scan/contract";
import type { SeekableFile } from "./seekable-file";

/** A file with this many lines in a row that tell nothing is not what bisection expects. */
const MAX_USELESS_LINES = 100;

/** Whether a record lies before the place that is sought. Undefined if it does not tell. */
export type Probe = (record: JsonRecord) => boolean | undefined;

/** Offsets of line starts around the place that was sought. */
export interface Boundary {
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
export function bisect(file: SeekableFile, isBefore: Probe): Boundary | undefined {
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
