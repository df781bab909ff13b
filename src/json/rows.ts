// The kernel's rows, for records that do not lie where the scanner found them.

import { Builder } from "../kernel/builder";
import { kernel, words } from "../kernel/heap";
import { Row, Trait } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import type { JsonRecord } from "./record";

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

/** A record that a command has changed has no row. The kernel makes one sooner than a path walks the record. */
export class RowMaker {
  private readonly row = new Builder();

  constructor(private readonly names: NameIndex) {}

  /** The row lasts until the next call. It is 0 if the record must be walked. */
  rowFor(record: JsonRecord): number {
    if (record.isComputed || record.traits & Trait.IrregularNames) return 0;
    const { row, names } = this;
    row.reserve(names.rowSize);
    return kernel.indexValue(record.start, names.root, row.start, names.rowSize) ? row.start : 0;
  }
}
