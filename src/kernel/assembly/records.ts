// Writes and packs the records of a batch as they stand, by their rows.

import { Ascii } from "../ascii";
import { KeyRange, Left, Packed, PackedBit, PackedMark, ToPack } from "../batch-layout";
import { Row, Trait } from "../layout";
import { itemOf, setItem } from "./columns";
import { compact } from "./compact";
import { copy } from "./copy";
import { endOf } from "./navigate";
import { byteAt, leaveCount } from "./state";
import { copyUnescaped } from "./text";

/** Whether the record is an object whose slots can be trusted. One that stands for a line of text is not. */
export function isIndexedObject(row: i32): bool {
  if (row === 0 || load<i32>(row, Row.Traits) & (Trait.IrregularNames | Trait.Text)) return false;
  return byteAt(load<i32>(row, Row.Start)) === Ascii.OpenBrace;
}

/** The same, also for a changed record that has not been written. That has no text, in which a name with escapes could be found. */
export function hasMembers(row: i32): bool {
  if (row === 0 || load<i32>(row, Row.Start) !== Left.ToProgram) return inline.always(isIndexedObject(row));
  return (load<i32>(row, Row.Traits) & (Trait.IrregularNames | Trait.EscapedNames)) === 0;
}

/** Gives each line of compact JSON a row without slots. `starts` also has where the last line ends. */
export function spanLines(starts: i32, count: i32, table: i32, rowSize: i32): void {
  for (let index = 0; index < count; index++) {
    const row = table + index * rowSize;
    store<i32>(row, itemOf(starts, index), Row.Start);
    store<i32>(row, itemOf(starts, index + 1) - 1, Row.End);
    store<i32>(row, Trait.IrregularNames, Row.Traits);
  }
}

/**
 * Writes each record on one line, between the bytes from `lead` to `trail` and those from there to `trailEnd`. With
 * `isRaw`, a string is written as its text. It stops at one that has no row, would pass `limit` or has a lone surrogate.
 * Returns the end, and leaves in the workspace how many it wrote.
 */
export function writeRecords(
  rows: i32,
  count: i32,
  lead: i32,
  trail: i32,
  trailEnd: i32,
  isRaw: bool,
  target: i32,
  limit: i32,
): i32 {
  let at = target;
  let position = 0;
  for (; position < count && itemOf(rows, position) !== 0; position++) {
    const row = itemOf(rows, position);
    const start = load<i32>(row, Row.Start);
    const end = load<i32>(row, Row.End);
    if (end - start + (trailEnd - lead) > limit - at) break;
    let written = inline.always(copy(lead, trail, at));
    if (isRaw && byteAt(start) === Ascii.Quote) written = copyUnescaped(start, written, false);
    else if (load<i32>(row, Row.Traits) & Trait.Multiline) written = compact(start, end, written);
    else written = inline.always(copy(start, end, written));
    if (written === 0) break;
    at = inline.always(copy(trail, trailEnd, written));
  }
  leaveCount(position);
  return at;
}

/** Writes a ToPack, and a line break after it. Returns the address of that. */
export function pack(record: i32, headerSize: i32, target: i32): i32 {
  const text = inline.always(copy(record + ToPack.Header, record + ToPack.Header + headerSize, target));
  const end = inline.always(copy(load<i32>(record, ToPack.Start), load<i32>(record, ToPack.End), text));
  store<u8>(end, Ascii.LineFeed);
  return end;
}

/** Passes over what stands between the header of a packed record and its text. It must have no lineage. */
export function textOfPacked(packed: i32, headerSize: i32): i32 {
  const bits = byteAt(packed + Packed.Traits);
  let at = packed + headerSize;
  if (bits & PackedBit.HasKey) at = endOf(at);
  if (bits & PackedBit.HasPrefix) at = endOf(at);
  return byteAt(at) === PackedMark.Path ? endOf(at + 1) : at;
}

// The entries of ../../json/packed-batches.ts: a zero word, a row, and a key and a packed record after their lengths.

/** `records` is a list of ToPack. Returns the end. */
export function packEntries(rows: i32, count: i32, rowSize: i32, keys: i32, records: i32, target: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const row = itemOf(rows, position);
    const key = load<i32>(keys + position * KeyRange.Size, KeyRange.Start);
    const keyLength = load<i32>(keys + position * KeyRange.Size, KeyRange.Length);
    store<i32>(at, 0);
    at = inline.always(copy(row, row + rowSize, at + 4));
    store<u32>(at, bswap<u32>(keyLength));
    const packed = inline.always(copy(key, key + keyLength, at + 4)) + 4;
    at = inline.always(pack(records + position * ToPack.Size, Packed.Header, packed));
    store<i32>(packed - 4, at - packed);
    at = (at + 4) & ~3;
  }
  return at;
}

/**
 * Lists the row and the key of up to `capacity` entries, and points the rows at the records where they lie now. Returns
 * where the next entry begins, and leaves in the workspace how many it listed.
 */
export function listEntries(start: i32, end: i32, rowSize: i32, capacity: i32, rows: i32, keys: i32): i32 {
  let entry = start;
  let count = 0;
  for (; entry < end && load<i32>(entry) === 0 && count < capacity; count++) {
    const row = entry + 4;
    const key = row + rowSize + 4;
    const packed = key + <i32>bswap<u32>(load<u32>(key - 4)) + 4;
    const packedEnd = packed + load<i32>(packed - 4);
    setItem(keys, count, key);
    setItem(rows, count, inline.always(moveRow(row, rowSize, packedEnd)));
    entry = (packedEnd + 4) & ~3;
  }
  leaveCount(count);
  return entry;
}

/** Points a row at a copy of its record, which ends at `end`. Returns the row, or 0 if the record had none. */
export function moveRow(row: i32, rowSize: i32, end: i32): i32 {
  if (load<i32>(row, Row.Start) === 0) return 0;
  const shift = end - load<i32>(row, Row.End);
  store<i32>(row, load<i32>(row, Row.Start) + shift, Row.Start);
  store<i32>(row, end, Row.End);
  for (let slot = row + Row.Slots; slot < row + rowSize; slot += 4) {
    store<i32>(slot, load<i32>(slot) + shift * i32(load<i32>(slot) !== 0));
  }
  return row;
}
