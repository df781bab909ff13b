// Scans records into rows. A series takes only the ordinary ones, and stops before anything that needs a decision.

import { Ascii } from "../ascii";
import { Limit, Row, ScanOption, Trait } from "../layout";
import { itemOf } from "./columns";
import { endOf } from "./navigate";
import { begin, byteAt, finish, Scan } from "./state";
import { isContainer } from "./structure";
import { skipSpace } from "./tokens";
import { scanObject, scanValue } from "./value";
import { LANES } from "./vectors";

/** Learning from every record would only cost time where names come in no fixed order. */
const LEARNING_INTERVAL: u32 = 16;
const BYTE_ORDER_MARK_START = 0xef;
/** What stands between most records, as a little-endian load sees it. */
const FEED_AND_BRACE = 0x7b0a;

export function scanRow(start: i32, names: i32, row: i32, rowSize: i32, maxDepth: i32): i32 {
  for (let slot = Row.Slots; slot < rowSize; slot += LANES) v128.store(row + slot, i32x4.splat(0));
  const line = Scan.lines;
  Scan.lastSpace = 0;
  Scan.hasIrregularNames = false;
  Scan.hasEscapedNames = false;
  Scan.row = row;
  Scan.isLearning = Scan.rowsSeen++ % LEARNING_INTERVAL === 0;
  const isObject = byteAt(start) === Ascii.OpenBrace;
  const end = isObject ? scanObject(start, names, maxDepth, 0) : scanValue(start, names, maxDepth, 0);

  let traits = Scan.lastSpace === 0 ? Trait.None : Trait.Spaced;
  if (Scan.lines !== line) traits |= Trait.Multiline;
  if (Scan.hasIrregularNames) traits |= Trait.IrregularNames;
  if (Scan.hasEscapedNames) traits |= Trait.EscapedNames;
  store<i32>(row, start, Row.Start);
  store<i32>(row, end, Row.End);
  store<i32>(row, line, Row.Line);
  store<i32>(row, traits, Row.Traits);
  return end;
}

/** Scans the value at `start` into `row`. Returns the address after it, or 0 for a fault. */
export function scanOne(start: i32, end: i32, options: i32, names: i32, row: i32, rowSize: i32, maxDepth: i32): i32 {
  begin(end, options);
  const valueEnd = scanRow(start, names, row, rowSize, maxDepth);
  finish(end, 1);
  return valueEnd;
}

/** Fills `row` for a value that is known to be valid. Returns whether its slots can be trusted. */
export function indexValue(start: i32, names: i32, row: i32, rowSize: i32): bool {
  Scan.options = ScanOption.None;
  return scanRow(start, names, row, rowSize, Limit.Depth) !== 0 && !Scan.hasIrregularNames;
}

/**
 * The first brace of a line that surely has a prefix, or else `start`. Text that has no quote and leaves no bracket open
 * cannot be the start of a value that goes on with the brace. Whether `{}` is a record is for the framer to say.
 */
function skipPrefix(start: i32): i32 {
  const isLineStart = byteAt(start - 1) === Ascii.LineFeed || byteAt(start - 1) === Ascii.CarriageReturn;
  if (!isLineStart || byteAt(start) === Ascii.RecordSeparator || byteAt(start) === BYTE_ORDER_MARK_START) return start;
  let open = 0;
  for (let at = start; at < start + Limit.Depth; at++) {
    const byte = byteAt(at);
    if (byte === Ascii.OpenBrace) return open > 0 || byteAt(at + 1) === Ascii.CloseBrace ? start : at;
    if (byte === Ascii.Quote || (byte <= Ascii.CarriageReturn && byte !== Ascii.Tab)) break;
    if (byte === Ascii.CloseBracket) open--;
    else if (byte === Ascii.OpenBracket && byteAt(at - 1) !== Ascii.Escape) open++;
  }
  return start;
}

/** Scans values that each fill a line. Returns where the first value that it did not take begins. */
export function scanLines(start: i32, end: i32, options: i32, names: i32, table: i32, rowSize: i32, maxRows: i32): i32 {
  begin(end, options);
  let at = start;
  let rows = 0;
  while (at < end && rows < maxRows) {
    const value = options & ScanOption.Prefixes && byteAt(at) !== Ascii.OpenBrace ? skipPrefix(at) : at;
    if (byteAt(value) === Ascii.OpenBracket && !(options & ScanOption.ArraysAreRecords)) break;
    Scan.options = options | ScanOption.SingleLine;
    const row = table + rows * rowSize;
    const valueEnd = inline.always(scanRow(value, names, row, rowSize, Limit.Depth));
    if (valueEnd === 0 || valueEnd - at > Limit.RecordBytes) break;
    if (load<u16>(valueEnd) === FEED_AND_BRACE && value === at) {
      Scan.lines++;
      at = valueEnd + 1;
      rows++;
      continue;
    }
    const lineEnd = skipSpace(valueEnd);
    if (byteAt(lineEnd) !== Ascii.LineFeed && byteAt(lineEnd) !== Ascii.CarriageReturn) break;
    if (value !== at) {
      if (lineEnd - at > Limit.ShortLine) break;
      store<i32>(row, load<i32>(row, Row.Traits) | Trait.Prefixed, Row.Traits);
    }
    Scan.options = ScanOption.None;
    at = skipSpace(lineEnd);
    rows++;
  }
  finish(end, rows);
  return at;
}

/** Scans values that are each followed by a comma. Returns where the first value that it did not take begins. */
export function scanElements(
  start: i32,
  end: i32,
  options: i32,
  names: i32,
  table: i32,
  rowSize: i32,
  maxRows: i32,
): i32 {
  begin(end, options);
  let at = start;
  let rows = 0;
  let linesTaken = 0;
  while (at < end && rows < maxRows) {
    const valueEnd = scanRow(at, names, table + rows * rowSize, rowSize, Limit.Depth);
    if (valueEnd === 0 || valueEnd - at > Limit.RecordBytes) break;
    const separator = skipSpace(valueEnd);
    if (byteAt(separator) !== Ascii.Comma) break;
    at = skipSpace(separator + 1);
    linesTaken = Scan.lines;
    rows++;
  }
  Scan.lines = linesTaken;
  finish(end, rows);
  return at;
}

/** Fills a row for each of these valid values, or for a missing one clears it. */
export function indexValues(values: i32, count: i32, names: i32, table: i32, rowSize: i32): void {
  for (let index = 0; index < count; index++) {
    const row = table + index * rowSize;
    const value = load<i32>(values + index * 4);
    if (value === 0) memory.fill(row, 0, rowSize);
    else inline.always(indexAny(value, names, row, rowSize));
  }
}

/** The same for lines of compact JSON. `starts` also has where the last line ends. */
export function indexLines(starts: i32, count: i32, names: i32, table: i32, rowSize: i32): void {
  for (let index = 0; index < count; index++) {
    const row = table + index * rowSize;
    const start = itemOf(starts, index);
    if (byteAt(start) === Ascii.OpenBrace) indexAny(start, names, row, rowSize);
    else inline.always(spanValue(start, itemOf(starts, index + 1) - 1, row, rowSize));
  }
}

/** As `indexValue`, where the row itself says whether it can be trusted. */
export function indexAny(value: i32, names: i32, row: i32, rowSize: i32): void {
  if (!isContainer(value)) inline.always(spanValue(value, inline.always(endOf(value)), row, rowSize));
  else if (!indexValue(value, names, row, rowSize)) store<i32>(row, Trait.IrregularNames, Row.Traits);
}

/** A value that has no members and no white space needs no scan. */
function spanValue(start: i32, end: i32, row: i32, rowSize: i32): void {
  for (let offset = 0; offset < rowSize; offset += LANES) v128.store(row + offset, i32x4.splat(0));
  store<i32>(row, start, Row.Start);
  store<i32>(row, end, Row.End);
}
