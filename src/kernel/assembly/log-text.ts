// Writes parts of a line of a log as JSON. The caller has made room for all that a line can become.

import { Ascii } from "../ascii";
import { Csv, put, putEscaped } from "./csv-cells";
import { byteAt } from "./state";
import { equalTo, firstLane, LANES } from "./vectors";

const BELL = 7;
const NOT_A_NUMBER = -1;

export function isLineEnd(byte: i32): bool {
  return byte === Ascii.LineFeed || byte === Ascii.CarriageReturn;
}

/** Copies up to either of two bytes, or to one that JSON must escape, and returns its address. */
export function copyPlainText(start: i32, one: i32, other: i32): i32 {
  let written = Csv.written;
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    v128.store(written, bytes);
    const marks = v128.or(inline.always(equalTo(bytes, Ascii.Quote)), inline.always(equalTo(bytes, Ascii.Backslash)));
    const wanted = v128.or(inline.always(equalTo(bytes, one)), inline.always(equalTo(bytes, other)));
    const plain = inline.always(
      firstLane(v128.or(v128.or(marks, wanted), i8x16.lt_u(bytes, i8x16.splat(<i8>Ascii.Space)))),
    );
    if (plain < LANES) {
      Csv.written = written + plain;
      return at + plain;
    }
    written += LANES;
    at += LANES;
  }
}

/** Copies text that has no escapes, up to the line's end or to either of two bytes. Returns where that is. */
export function copyBare(start: i32, one: i32, other: i32): i32 {
  let at = inline.always(copyPlainText(start, one, other));
  for (let byte = byteAt(at); byte !== one && byte !== other && !isLineEnd(byte); byte = byteAt(at)) {
    putEscaped(byte);
    at = copyPlainText(at + 1, one, other);
  }
  return at;
}

/** Copies text with the escapes of Go, Apache and nginx, up to a quote or to `other`. Returns where that is, or 0. */
export function copyEscaped(start: i32, other: i32): i32 {
  let at = inline.always(copyPlainText(start, Ascii.Quote, other));
  for (let byte = byteAt(at); byte !== Ascii.Quote && byte !== other; byte = byteAt(at)) {
    if (isLineEnd(byte)) return 0;
    if (byte !== Ascii.Backslash) putEscaped(byte);
    at = copyPlainText(byte === Ascii.Backslash ? copyEscape(at) : at + 1, Ascii.Quote, other);
  }
  return at;
}

/** A backslash that begins no escape is text. Returns where what it has read ends. */
function copyEscape(backslash: i32): i32 {
  const letter = byteAt(backslash + 1);
  const control = controlOf(letter);
  if (control !== NOT_A_NUMBER) {
    putEscaped(control);
    return backslash + 2;
  }
  if (letter === Ascii.LowerU && hexAt(backslash + 2, 4) !== NOT_A_NUMBER) {
    for (let at = backslash; at < backslash + 6; at++) put(byteAt(at));
    return backslash + 6;
  }
  const code =
    letter === Ascii.LowerU - Ascii.CaseBit && hexAt(backslash + 2, 2) === 0 ? hexAt(backslash + 4, 6) : NOT_A_NUMBER;
  if (code > 0xffff && code <= 0x10ffff) {
    put(0xf0 | (code >> 18));
    for (let shift = 12; shift >= 0; shift -= 6) put(0x80 | ((code >> shift) & 0x3f));
    return backslash + 10;
  }
  const length = lengthOfCharacter(backslash);
  for (let index = 0; index < length; index++) putByte(escapedByteAt(backslash + 4 * index));
  if (length === 0) putEscaped(Ascii.Backslash);
  return backslash + max(1, 4 * length);
}

export function putByte(byte: i32): void {
  if (byte < Ascii.Space || byte === Ascii.Quote || byte === Ascii.Backslash) putEscaped(byte);
  else put(byte);
}

/** What the escape with this letter stands for. */
function controlOf(letter: i32): i32 {
  if (letter === Ascii.Quote || letter === Ascii.Backslash) return letter;
  if (letter === Ascii.LowerA || letter === Ascii.LowerB) return BELL + letter - Ascii.LowerA;
  if (letter === Ascii.LowerT) return Ascii.Tab;
  if (letter === Ascii.LowerN) return Ascii.LineFeed;
  if (letter === Ascii.LowerV) return Ascii.LineFeed + 1;
  if (letter === Ascii.LowerF) return Ascii.LineFeed + 2;
  return letter === Ascii.LowerR ? Ascii.CarriageReturn : NOT_A_NUMBER;
}

/** How many escapes such as `\xC3` make up one character of UTF-8 here. It is 0 for binary data, which stays as it is spelt. */
function lengthOfCharacter(backslash: i32): i32 {
  const lead = escapedByteAt(backslash);
  if (lead < Ascii.FirstNonAscii) return i32(lead !== NOT_A_NUMBER);
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let code = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    const byte = escapedByteAt(backslash + 4 * index);
    if ((byte & 0xc0) !== 0x80) return 0;
    code = (code << 6) | (byte & 0x3f);
  }
  const least = length === 4 ? 0x10000 : length === 3 ? 0x800 : 0x80;
  return code >= least && code <= 0x10ffff && code >> 11 !== 0xd800 >> 11 ? length : 0;
}

function escapedByteAt(at: i32): i32 {
  return byteAt(at) === Ascii.Backslash && byteAt(at + 1) === Ascii.LowerX ? hexAt(at + 2, 2) : NOT_A_NUMBER;
}

function hexAt(start: i32, count: i32): i32 {
  let number = 0;
  for (let at = start; at < start + count; at++) {
    const digit = byteAt(at) - Ascii.Zero;
    const letter = (byteAt(at) | Ascii.CaseBit) - Ascii.LowerA;
    if (<u32>digit > 9 && <u32>letter > 5) return NOT_A_NUMBER;
    number = number * 16 + (<u32>digit <= 9 ? digit : letter + 10);
  }
  return number;
}

export function skipGap(start: i32): i32 {
  let at = start;
  while (byteAt(at) === Ascii.Space || byteAt(at) === Ascii.Tab) at++;
  return at;
}
