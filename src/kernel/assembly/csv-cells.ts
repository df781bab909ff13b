// Makes a JSON value of one cell of CSV or TSV.

import { Ascii } from "../ascii";
import { CsvOption, CsvStop } from "../csv-layout";
import { byteAt, endsLine } from "./state";
import { equalTo, firstLane, LANES } from "./vectors";

/** In TSV, a quote that is not closed within this many bytes is text. No cell of a spreadsheet is longer. */
const QUOTE_REACH = 131072;
/** `\u00` as it lies in memory. */
const CODE_PREFIX = 0x3030755c;

// biome-ignore lint/complexity/noStaticOnlyClass: AssemblyScript has no other way to share mutable globals between files
export class Csv {
  static separator: i32 = 0;
  static options: i32 = CsvOption.None;
  /** A line feed stands here, which stops every loop. */
  static end: i32 = 0;
  static written: i32 = 0;
  static limit: i32 = 0;
  /** Line breaks in the quoted cells of this row. */
  static lines: i32 = 0;
  static hasQuotedCell: bool = false;
  static stop: i32 = CsvStop.None;
  /** The options for remarks that the last cell would meet. */
  static remarks: i32 = CsvOption.None;
}

/** Notes a reason to stop, and returns the 0 by which the functions here say that there is one. */
export function stop(reason: CsvStop): i32 {
  Csv.stop = reason;
  return 0;
}

export function put(byte: i32): void {
  store<u8>(Csv.written++, byte);
}

/** Writes the text of a cell as the inside of a JSON string. Returns the separator or line break after the cell. */
export function copyCell(cell: i32, readsQuotes: bool): i32 {
  const start = Csv.options & CsvOption.SkipsSpaces ? skipSpaces(cell) : cell;
  const hasEscapes = (Csv.options & CsvOption.Escapes) !== 0;
  if (byteAt(start) !== Ascii.Quote || !readsQuotes) return copyPlain(start, hasEscapes);
  return hasEscapes ? copyQuotedIfNeeded(start) : copyQuoted(start, Csv.end);
}

function copyPlain(start: i32, hasEscapes: bool): i32 {
  const before = Csv.written;
  for (let at = inline.always(copyOrdinary(start, Csv.separator)); at !== 0; at = copyOrdinary(at + 1, Csv.separator)) {
    const byte = byteAt(at);
    if (endsCell(byte)) return at < Csv.end ? at : stop(CsvStop.Starved);
    if (byte !== Ascii.Backslash || !hasEscapes) putEscaped(byte);
    else if (isEscapeLetter(byteAt(++at))) {
      if (byteAt(at) !== Ascii.Backslash && looksLikePath(start)) Csv.remarks |= CsvOption.StopsAtEscapeInPath;
      put(Ascii.Backslash);
      put(byteAt(at));
    } else {
      Csv.remarks &= ~CsvOption.StopsAtEscapeInPath;
      // Whatever wrote this cell does not escape, so all its backslashes are text.
      Csv.written = before;
      return copyPlain(start, false);
    }
  }
  return 0;
}

/** It starts as `C:\temp` or `\\server` does, and not as those do with their backslashes escaped. */
function looksLikePath(cell: i32): bool {
  const backslash = byteAt(cell + 1) === Ascii.Colon ? cell + 2 : byteAt(cell) === Ascii.Backslash ? cell + 1 : 0;
  return byteAt(backslash) === Ascii.Backslash && byteAt(backslash + 1) !== Ascii.Backslash;
}

function copyQuoted(quote: i32, end: i32): i32 {
  Csv.hasQuotedCell = true;
  for (let at = copyOrdinary(quote + 1, Ascii.Quote); at !== 0; at = copyOrdinary(at + 1, Ascii.Quote)) {
    if (at >= end) return stop(CsvStop.Starved);
    const byte = byteAt(at);
    if (byte === Ascii.Quote && byteAt(++at) !== Ascii.Quote) {
      const after = skipSpaces(at);
      if (after >= Csv.end) return stop(CsvStop.Starved);
      return endsCell(byteAt(after)) ? after : stop(CsvStop.TextAfterQuote);
    }
    if (endsLine(byte, at)) Csv.lines++;
    putEscaped(byte);
  }
  return 0;
}

/** Spreadsheets quote a cell of TSV that holds a quote, a tab, a line break or a comma. Other writers never quote. */
function copyQuotedIfNeeded(quote: i32): i32 {
  const written = Csv.written;
  const lines = Csv.lines;
  const reach = min(Csv.end - quote, QUOTE_REACH);
  const after = copyQuoted(quote, quote + reach);
  if (after === 0) {
    const mayClose = Csv.stop === CsvStop.Starved && reach < QUOTE_REACH && !(Csv.options & CsvOption.IsLast);
    if (mayClose || Csv.stop === CsvStop.Full) return 0;
  }
  let hasComma = false;
  for (let at = quote + 1; at < after - 1; at++) {
    if (byteAt(at) === Ascii.Quote || endsCell(byteAt(at))) return after;
    if (byteAt(at) === Ascii.Comma) hasComma = true;
  }
  if (hasComma && Csv.options & CsvOption.QuotesCommas) return after;
  if (hasComma) Csv.remarks |= CsvOption.StopsAtQuotedComma;
  Csv.written = written;
  Csv.lines = lines;
  return copyPlain(quote, true);
}

/** Copies up to `wanted` or a byte that JSON must escape, and returns its address. */
function copyOrdinary(start: i32, wanted: i32): i32 {
  for (let at = start; Csv.written < Csv.limit; at += LANES) {
    const bytes = v128.load(at);
    v128.store(Csv.written, bytes);
    const marks = v128.or(inline.always(equalTo(bytes, Ascii.Quote)), inline.always(equalTo(bytes, Ascii.Backslash)));
    const others = v128.or(inline.always(equalTo(bytes, wanted)), i8x16.lt_u(bytes, i8x16.splat(<i8>Ascii.Space)));
    const ordinary = min(inline.always(firstLane(v128.or(marks, others))), LANES);
    Csv.written += ordinary;
    if (ordinary < LANES) return at + ordinary;
  }
  return stop(CsvStop.Full);
}

export function putEscaped(byte: i32): void {
  const letter = escapeLetterOf(byte);
  if (letter !== 0) {
    put(Ascii.Backslash);
    put(letter);
    return;
  }
  store<i32>(Csv.written, CODE_PREFIX);
  Csv.written += 4;
  put(Ascii.Zero + (byte >> 4));
  put((byte & 0xf) < 10 ? Ascii.Zero + (byte & 0xf) : Ascii.LowerA + (byte & 0xf) - 10);
}

function escapeLetterOf(byte: i32): i32 {
  if (byte >= Ascii.Space) return byte;
  if (byte === Ascii.LineFeed) return Ascii.LowerN;
  if (byte === Ascii.CarriageReturn) return Ascii.LowerR;
  return byte === Ascii.Tab ? Ascii.LowerT : 0;
}

function isEscapeLetter(byte: i32): bool {
  return byte === Ascii.LowerT || byte === Ascii.LowerN || byte === Ascii.LowerR || byte === Ascii.Backslash;
}

export function endsCell(byte: i32): bool {
  return byte === Csv.separator || byte === Ascii.LineFeed || byte === Ascii.CarriageReturn;
}

function skipSpaces(start: i32): i32 {
  let at = start;
  while (byteAt(at) === Ascii.Space && Csv.separator !== Ascii.Space) at++;
  return at;
}
