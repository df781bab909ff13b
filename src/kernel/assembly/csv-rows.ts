// Makes JSON objects of the rows of CSV or TSV.

import { Ascii } from "../ascii";
import { CsvJob, CsvOption, CsvStop } from "../csv-layout";
import { copy } from "./copy";
import { Csv, copyCell, endsCell, put, stop } from "./csv-cells";
import { hasUnreadComma, retype } from "./csv-types";
import { byteAt, endsLine } from "./state";
import { equalTo, firstLane, LANES } from "./vectors";

const TYPING = CsvOption.Infers | CsvOption.Retypes;

/**
 * Writes each row as an object on the line where the row starts, and only the line break of an empty row. Returns the
 * start of the first row that it has not converted, and says why in the job. It may write one name past `limit`.
 */
export function convertRows(job: i32, start: i32, end: i32, target: i32, limit: i32): i32 {
  Csv.separator = load<i32>(job, CsvJob.Separator);
  Csv.options = load<i32>(job, CsvJob.Options);
  Csv.end = end;
  Csv.limit = limit;
  Csv.written = target;
  store<u8>(end, Ascii.LineFeed);
  store<i32>(job, 0, CsvJob.Lines);
  let at = start;
  while (true) {
    const written = Csv.written;
    let next = writeRow(job, at, true);
    if (Csv.hasQuotedCell && Csv.options & CsvOption.Escapes && mayHaveStrayQuote(job, at)) {
      // In TSV, the quotes may be text after all.
      Csv.written = written;
      next = writeRow(job, at, false);
    }
    if (next === 0) {
      store<i32>(job, Csv.stop, CsvJob.Stop);
      store<i32>(job, written, CsvJob.Written);
      store<i32>(job, Csv.written, CsvJob.RowWritten);
      store<i32>(job, Csv.lines + 1, CsvJob.RowLines);
      return at;
    }
    for (let line = 0; line <= Csv.lines; line++) put(Ascii.LineFeed);
    store<i32>(job, load<i32>(job, CsvJob.Lines) + Csv.lines + 1, CsvJob.Lines);
    at = next;
  }
}

/** Whether the row that was just read has the wrong length, or is made of lines that each have the right one. */
function mayHaveStrayQuote(job: i32, start: i32): bool {
  if (Csv.stop !== CsvStop.None || Csv.lines === 0) return Csv.stop === CsvStop.WrongLength;
  let cells = 1;
  for (let at = start; at < load<i32>(job, CsvJob.RowEnd); at++) {
    if (byteAt(at) === Csv.separator) cells++;
    if (!endsLine(byteAt(at), at)) continue;
    if (cells !== load<i32>(job, CsvJob.Width)) return false;
    cells = 1;
  }
  return true;
}

/** Whether a line holds only blanks and separators, or the Ctrl-Z with which DOS ends a file. */
function isBlank(start: i32, end: i32): bool {
  for (let at = start; at < end; at++) if (byteAt(at) > Ascii.Space && byteAt(at) !== Csv.separator) return false;
  return true;
}

/** Returns the start of the next row. Cells beyond the job's width get a comma in place of a name. */
function writeRow(job: i32, start: i32, readsQuotes: bool): i32 {
  const width = load<i32>(job, CsvJob.Width);
  const named = load<i32>(job, CsvJob.Named);
  const rowStart = Csv.written;
  Csv.lines = 0;
  Csv.hasQuotedCell = false;
  let cells = 0;
  let at = start - 1;
  do {
    at = inline.always(writeShortCells(job, at, cells, min(named, width)));
    cells = load<i32>(job, CsvJob.RowCells);
    if (at >= start && byteAt(at) !== Csv.separator) break;
    const member = Csv.written;
    const name = job + CsvJob.Names + 4 * cells;
    if (cells >= width) put(Ascii.Comma);
    else Csv.written = inline.always(copy(load<i32>(name), load<i32>(name, 4), member));
    const quote = Csv.written;
    put(Ascii.Quote);
    Csv.remarks = CsvOption.None;
    at = inline.always(copyCell(at + 1, readsQuotes));
    if (at === 0) return 0;
    put(Ascii.Quote);
    store<i32>(job, ++cells, CsvJob.RowCells);
    if (Csv.options & CsvOption.StopsAtDecimalComma && mayHoldComma() && hasUnreadComma(job, quote))
      Csv.remarks |= CsvOption.StopsAtDecimalComma;
    if (cells > named && cells <= width && Csv.written === quote + 2) Csv.written = member;
    else if (Csv.remarks & Csv.options) {
      store<i32>(job, quote, CsvJob.LastCell);
      store<i32>(job, Csv.remarks & Csv.options, CsvJob.Remark);
      return stop(CsvStop.Remark);
    } else if (quote === member) Csv.written = member;
    else if (Csv.options & TYPING) Csv.written = retype(job, quote, Csv.written);
  } while (byteAt(at) === Csv.separator);

  const isPair = byteAt(at) === Ascii.CarriageReturn && byteAt(at + 1) === Ascii.LineFeed && at + 1 < Csv.end;
  const next = at + 1 + i32(isPair);
  store<i32>(job, next, CsvJob.RowEnd);
  // A row of nothing but separators is empty.
  if (at - start === cells - 1) Csv.written = rowStart;
  else if (cells !== width && !(cells < width && Csv.options & CsvOption.Ragged && !isBlank(start, at)))
    return stop(CsvStop.WrongLength);
  else if (Csv.written + Csv.lines > Csv.limit) return stop(CsvStop.Full);
  else put(Ascii.CloseBrace);
  Csv.stop = CsvStop.None;
  return next;
}

/**
 * Writes the cells after `separator` for as long as they are of the commonest kind: they fit a vector, and have nothing
 * that needs a closer look. Returns the byte after the last, and leaves the number of cells so far in the job.
 */
function writeShortCells(job: i32, separator: i32, first: i32, named: i32): i32 {
  const options = Csv.options;
  const separators = i8x16.splat(<i8>Csv.separator);
  const commas = i8x16.splat(<i8>(options & CsvOption.StopsAtDecimalComma ? Ascii.Comma : Ascii.Quote));
  const last = options & CsvOption.SkipsSpaces ? 0 : named;
  let written = Csv.written;
  let at = separator;
  let cell = first;
  while (cell < last && written + LANES < Csv.limit) {
    const bytes = v128.load(at + 1);
    const marks = v128.or(inline.always(equalTo(bytes, Ascii.Quote)), inline.always(equalTo(bytes, Ascii.Backslash)));
    const ends = v128.or(i8x16.eq(bytes, separators), i8x16.lt_u(bytes, i8x16.splat(<i8>Ascii.Space)));
    const length = inline.always(firstLane(v128.or(v128.or(marks, ends), i8x16.eq(bytes, commas))));
    const after = at + 1 + length;
    const isLast = byteAt(after) !== Csv.separator;
    if (length >= LANES || after >= Csv.end || (isLast && !endsCell(byteAt(after)))) break;
    const name = job + CsvJob.Names + 4 * cell++;
    if (load<i32>(name) !== load<i32>(name, 4)) {
      const quote = inline.always(copy(load<i32>(name), load<i32>(name, 4), written));
      store<u8>(quote, Ascii.Quote);
      v128.store(quote + 1, bytes);
      store<u8>(quote + 1 + length, Ascii.Quote);
      written = quote + length + 2;
      if (options & TYPING) written = retype(job, quote, written);
    }
    at = after;
    if (isLast) break;
  }
  Csv.written = written;
  store<i32>(job, cell, CsvJob.RowCells);
  return at;
}

function mayHoldComma(): bool {
  return Csv.hasQuotedCell || Csv.separator !== Ascii.Comma;
}
