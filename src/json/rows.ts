// The kernel's rows, for records that do not lie where the scanner found them.

import { words } from "../kernel/heap";
import { Row, Trait } from "../kernel/layout";

/** Points a row's slots at the record's new address. Returns the row, or 0 if the record had none. */
export function movedRow(row: number, rowSize: number, start: number): number {
  const oldStart = words[(row + Row.Start) >> 2];
  if (oldStart === 0) return 0;
  words[(row + Row.Start) >> 2] = start;
  for (let word = (row + Row.Slots) >> 2; word < (row + rowSize) >> 2; word++) {
    if (words[word] !== 0) words[word] += start - oldStart;
  }
  return row;
}

/** The row, or 0 if its slots cannot be trusted. */
export function trustedRow(row: number): number {
  return row === 0 || words[(row + Row.Traits) >> 2] & Trait.IrregularNames ? 0 : row;
}
