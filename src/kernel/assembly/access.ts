// Makes a JSON object of a line in the common or the combined format of Apache and nginx:
// 192.0.2.7 - ann [01/Mar/2026:10:00:00 +0100] "GET /a HTTP/1.1" 200 17 "referer" "agent"

import { Ascii } from "../ascii";
import { AccessField, AccessTexts } from "../line-layout";
import { Csv, put } from "./csv-cells";
import { copyBare, copyEscaped, isLineEnd, putByte, skipGap } from "./log-text";
import { byteAt } from "./state";
import { isDigit, skipDigits } from "./tokens";

/** The address of the AccessTexts. */
let texts = 0;

/** Returns the line's end, or 0 if it is not of that format. */
export function writeAccess(start: i32, givenTexts: i32): i32 {
  texts = givenTexts;
  const opening = Csv.written;
  let at = writeWord(AccessField.Ip, start);
  // The identity from identd, which is all but never there.
  if (at !== 0) at = writeWord(AccessField.Ident, at);
  if (at !== 0) at = writeUser(at);
  if (at !== 0) at = writeTime(at);
  if (at !== 0) at = writeRequest(at);
  if (at !== 0) at = writeCount(AccessField.Status, at);
  if (at !== 0) at = writeCount(AccessField.Bytes, at);
  if (at !== 0 && byteAt(at) === Ascii.Quote) at = writeQuoted(AccessField.Referer, at);
  if (at !== 0 && byteAt(at) === Ascii.Quote) at = writeQuoted(AccessField.Agent, at);
  if (at === 0) return 0;
  if (!isLineEnd(byteAt(at))) {
    openString(AccessField.Extra);
    at = copyBare(at, Ascii.LineFeed, Ascii.LineFeed);
    put(Ascii.Quote);
  }
  store<u8>(opening, Ascii.OpenBrace);
  put(Ascii.CloseBrace);
  return at;
}

function putLabel(field: AccessField): void {
  const label = texts + AccessTexts.Labels + field * AccessTexts.LabelSize;
  v128.store(Csv.written, v128.load(label));
  Csv.written += byteAt(label + AccessTexts.LabelSize - 1);
}

function openString(field: AccessField): void {
  inline.always(putLabel(field));
  put(Ascii.Quote);
}

function isDash(at: i32, after: i32): bool {
  return byteAt(at) === Ascii.Minus && byteAt(at + 1) === after;
}

function writeWord(field: AccessField, start: i32): i32 {
  if (isDash(start, Ascii.Space)) return start + 2;
  openString(field);
  const end = copyBare(start, Ascii.Space, Ascii.Space);
  put(Ascii.Quote);
  return byteAt(end) === Ascii.Space ? end + 1 : 0;
}

/** It may hold spaces, and so ends only where the time begins. One that begins with a dash shows a field too many. */
function writeUser(start: i32): i32 {
  if (isDash(start, Ascii.Space)) return start + 2;
  openString(AccessField.User);
  let at = start;
  while (at !== 0 && !(byteAt(at) === Ascii.Space && byteAt(at + 1) === Ascii.OpenBracket)) {
    const isMark = byteAt(at) === Ascii.Space || byteAt(at) === Ascii.Quote;
    if (isMark) putByte(byteAt(at));
    at = isMark ? at + 1 : copyEscaped(at, Ascii.Space);
  }
  put(Ascii.Quote);
  return at === 0 ? 0 : at + 1;
}

function writeTime(bracket: i32): i32 {
  for (let index = 0; index < AccessTexts.TimeLength; index++) {
    const wanted = byteAt(texts + AccessTexts.TimeShape + index);
    const byte = byteAt(bracket + index);
    if (wanted === Ascii.Zero ? !isDigit(byte) : wanted !== Ascii.Question && wanted !== byte) return 0;
  }
  const month = monthAt(bracket + 4);
  const sign = byteAt(bracket + 22);
  if (month === 0 || (sign !== Ascii.Plus && sign !== Ascii.Minus)) return 0;
  openString(AccessField.Time);
  putPart(bracket + 8, 4, Ascii.Minus);
  put(Ascii.Zero + month / 10);
  put(Ascii.Zero + (month % 10));
  put(Ascii.Minus);
  putPart(bracket + 1, 2, Ascii.UpperT);
  putPart(bracket + 13, 8, sign);
  putPart(bracket + 23, 2, Ascii.Colon);
  putPart(bracket + 25, 2, Ascii.Quote);
  return bracket + AccessTexts.TimeLength;
}

/** Copies up to eight bytes, and adds one. */
function putPart(start: i32, length: i32, after: i32): void {
  store<i64>(Csv.written, load<i64>(start));
  Csv.written += length;
  put(after);
}

/** From 1, or 0. */
function monthAt(start: i32): i32 {
  for (let month = 0; month < 12; month++) {
    if (((load<i32>(start) ^ load<i32>(texts + AccessTexts.Months + 4 * month)) & 0xffffff) === 0) return month + 1;
  }
  return 0;
}

function writeRequest(quote: i32): i32 {
  if (byteAt(quote) !== Ascii.Quote) return 0;
  const before = Csv.written;
  let at = writePartOfRequest(AccessField.Method, quote + 1, Ascii.Space);
  if (at !== 0) at = writePartOfRequest(AccessField.Path, at, Ascii.Space);
  if (at !== 0) at = writePartOfRequest(AccessField.Protocol, at, Ascii.Quote);
  if (at !== 0) return skipGap(at);
  Csv.written = before;
  return writeQuoted(AccessField.Request, quote);
}

function writePartOfRequest(field: AccessField, start: i32, after: i32): i32 {
  openString(field);
  const end = copyEscaped(start, Ascii.Space);
  put(Ascii.Quote);
  return end > start && byteAt(end) === after ? end + 1 : 0;
}

function writeQuoted(field: AccessField, quote: i32): i32 {
  if (isDash(quote + 1, Ascii.Quote)) return skipGap(quote + 3);
  openString(field);
  const end = copyEscaped(quote + 1, Ascii.Quote);
  put(Ascii.Quote);
  return end === 0 ? 0 : skipGap(end + 1);
}

function writeCount(field: AccessField, start: i32): i32 {
  const end = byteAt(start) === Ascii.Minus ? start + 1 : skipDigits(start);
  if (end === start || (byteAt(end) !== Ascii.Space && !isLineEnd(byteAt(end)))) return 0;
  if (byteAt(start) === Ascii.Minus) return skipGap(end);
  putLabel(field);
  // nginx writes the status of a broken request as 000 or 009.
  let at = start;
  while (at < end - 1 && byteAt(at) === Ascii.Zero) at++;
  for (; at < end; at++) put(byteAt(at));
  return skipGap(end);
}
