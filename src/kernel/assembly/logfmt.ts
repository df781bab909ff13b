// Makes a JSON object of a line of logfmt.

import { Ascii } from "../ascii";
import { Csv, put, putEscaped } from "./csv-cells";
import { inferType } from "./csv-types";
import { copyBare, copyEscaped, copyPlainText, isLineEnd, skipGap } from "./log-text";
import { byteAt } from "./state";

/** `true` as it lies in memory. */
const TRUE_TEXT = 0x65757274;

/** Returns the line's end, or 0 if it has no pair or a quote that is not closed. */
export function writeLogfmt(start: i32, infers: bool): i32 {
  const opening = Csv.written;
  let hasPair = false;
  let at = start;
  while (!isLineEnd(byteAt(at))) {
    put(Ascii.Comma);
    at = inline.always(writeKey(at));
    if (at === 0) return 0;
    put(Ascii.Colon);
    if (byteAt(at) === Ascii.Equals) {
      const quote = Csv.written;
      at = inline.always(writeValue(at + 1));
      if (at === 0) return 0;
      if (infers) Csv.written = inferType(quote, Csv.written);
      hasPair = true;
    } else {
      store<i32>(Csv.written, TRUE_TEXT);
      Csv.written += 4;
    }
    at = inline.always(skipGap(at));
  }
  store<u8>(opening, Ascii.OpenBrace);
  put(Ascii.CloseBrace);
  return hasPair ? at : 0;
}

function writeKey(start: i32): i32 {
  if (byteAt(start) === Ascii.Quote) return writeQuoted(start);
  put(Ascii.Quote);
  let at = inline.always(copyPlainText(start, Ascii.Equals, Ascii.Space));
  while (byteAt(at) !== Ascii.Equals && !endsWord(byteAt(at))) {
    putEscaped(byteAt(at));
    at = copyPlainText(at + 1, Ascii.Equals, Ascii.Space);
  }
  put(Ascii.Quote);
  // An `=` with nothing before it is no pair.
  return at === start ? 0 : at;
}

function writeValue(start: i32): i32 {
  if (byteAt(start) === Ascii.Quote) return inline.always(writeQuoted(start));
  put(Ascii.Quote);
  const end = inline.always(copyBare(start, Ascii.Space, Ascii.Tab));
  put(Ascii.Quote);
  return end;
}

function writeQuoted(quote: i32): i32 {
  put(Ascii.Quote);
  const end = inline.always(copyEscaped(quote + 1, Ascii.Quote));
  put(Ascii.Quote);
  return end === 0 ? 0 : end + 1;
}

function endsWord(byte: i32): bool {
  return byte === Ascii.Space || byte === Ascii.Tab || isLineEnd(byte);
}
