// Compact values, one on each line, as exported states hold them. A missing value is an empty line.

import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { allocate, bytes, kernel, release, words } from "../kernel/heap";
import { MISSING, type Value } from "./value";

export function appendLine(lines: Builder, value: Value): void {
  (value === MISSING ? lines : lines.value(value)).byte(Ascii.LineFeed);
}

export function valuesOnLines({ start, end }: Builder): Int32Array {
  // Counting looks at the byte before the first, which is not ours.
  const count = start === end ? 0 : kernel.countLines(start + 1, end) + Number(bytes[start] === Ascii.LineFeed);
  const list = allocate(4 * count);
  kernel.listLines(start, end, count, list);
  const values = words.slice(list >> 2, (list >> 2) + count);
  release(list, 4 * count);
  return values;
}

/** The lines that `write` appends, outside the heap. */
export function writeLines(write: (lines: Builder) => void): Uint8Array {
  const lines = new Builder();
  write(lines);
  const copy = new Uint8Array(lines.view());
  lines.release();
  return copy;
}
