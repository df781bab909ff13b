// Makes a line of JSON of each line of logfmt, of an access log, or of plain text.

import { Ascii } from "../ascii";
import { LineFormat } from "../line-layout";
import { writeAccess } from "./access";
import { copy } from "./copy";
import { Csv, put } from "./csv-cells";
import { findLineEnd } from "./lines";
import { copyBare, isLineEnd, skipGap } from "./log-text";
import { writeLogfmt } from "./logfmt";
import { byteAt } from "./state";

/** The text must end with a line break. Returns the start of the first bad line, or else the end. */
export function convertLines(format: LineFormat, start: i32, end: i32, target: i32, texts: i32): i32 {
  Csv.written = target;
  let at = start;
  while (at < end) {
    const before = Csv.written;
    const lineEnd = writeLine(format, at, end, texts);
    if (lineEnd === 0) {
      Csv.written = before;
      break;
    }
    put(Ascii.LineFeed);
    const isPair =
      byteAt(lineEnd) === Ascii.CarriageReturn && lineEnd + 1 < end && byteAt(lineEnd + 1) === Ascii.LineFeed;
    at = lineEnd + 1 + i32(isPair);
  }
  return at;
}

/** Where the JSON of the last call of `convertLines` ends. */
export function endOfConverted(): i32 {
  return Csv.written;
}

function writeLine(format: LineFormat, start: i32, end: i32, texts: i32): i32 {
  if (format === LineFormat.Text) {
    put(Ascii.Quote);
    const lineEnd = copyBare(start, Ascii.LineFeed, Ascii.LineFeed);
    put(Ascii.Quote);
    return lineEnd;
  }
  const first = skipGap(start);
  if (isLineEnd(byteAt(first))) return first;
  if (format === LineFormat.Access) return writeAccess(first, texts);
  if (byteAt(first) !== Ascii.OpenBrace) return writeLogfmt(first, format === LineFormat.TypedLogfmt);
  const lineEnd = findLineEnd(first, end);
  Csv.written = copy(first, lineEnd, Csv.written);
  return lineEnd;
}
