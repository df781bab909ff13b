// Reads times in the spellings that cannot be misread.

import { Kind, kindOf, type Numeric, sourceOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes, unaligned } from "../../kernel/heap";
import { civilInstant, type Instant } from "./instant";
import { parseWrittenTime } from "./spellings";
import { UTC, type Zone } from "./zone";

function isDigit(byte: number): boolean {
  return byte >= Ascii.Zero && byte <= Ascii.Nine;
}

function endOfDigits(start: number): number {
  let at = start;
  while (isDigit(bytes[at])) at++;
  return at;
}

const NOT_A_PAIR = 100;

/** The number in two digits, or NOT_A_PAIR. */
function pairAt(at: number): number {
  const tens = bytes[at] - Ascii.Zero;
  const ones = bytes[at + 1] - Ascii.Zero;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : NOT_A_PAIR;
}

const NANO_DIGITS = 9;

/** The digits from `start` to `end` as a number of `places` digits: cut off, or filled with zeros. */
function digitsAt(start: number, end: number, places: number): number {
  let number = 0;
  let at = start;
  for (const last = Math.min(end, start + places); at < last; at++) number = number * 10 + bytes[at] - Ascii.Zero;
  for (; at < start + places; at++) number *= 10;
  return number;
}

/** In seconds, for `Z`, `+01:00` or `+0100` at the end of a string. NaN for anything else. */
function offsetAt(at: number): number {
  if (bytes[at] === Ascii.UpperZ) return bytes[at + 1] === Ascii.Quote ? 0 : NaN;
  if (bytes[at] !== Ascii.Plus && bytes[at] !== Ascii.Minus) return NaN;
  const minutesAt = bytes[at + 3] === Ascii.Colon ? at + 4 : at + 3;
  const hours = pairAt(at + 1);
  const minutes = pairAt(minutesAt);
  if (hours >= 24 || minutes >= 60 || bytes[minutesAt + 2] !== Ascii.Quote) return NaN;
  return (hours * 60 + minutes) * (bytes[at] === Ascii.Minus ? -60 : 60);
}

const MIDNIGHT = { hour: 0, minute: 0, second: 0 };
/** The bytes of the last date that was read, and its start. The next is nearly always the same. */
const lastDate = { head: 0, middle: 0, tail: 0, seconds: NaN };

/** The start in UTC of a date such as 2026-03-01, or NaN. */
function dateAt(start: number): number {
  const head = unaligned.getInt32(start, true);
  const middle = unaligned.getInt32(start + 4, true);
  const tail = unaligned.getUint16(start + 8, true);
  if (head !== lastDate.head || middle !== lastDate.middle || tail !== lastDate.tail) {
    const century = pairAt(start);
    const year = pairAt(start + 2);
    const date = { year: century * 100 + year, month: pairAt(start + 5), day: pairAt(start + 8) };
    const isDate = century !== NOT_A_PAIR && year !== NOT_A_PAIR;
    lastDate.seconds = (isDate ? civilInstant(date, MIDNIGHT, 0, 0)?.seconds : undefined) ?? NaN;
    lastDate.head = head;
    lastDate.middle = middle;
    lastDate.tail = tail;
  }
  return lastDate.seconds;
}

/** Reads 2026-03-01T10:00:00.000Z, 2026-03-01 10:00:00,000 and their like without decoding them. Most logs have these. */
function isoTimeAt(start: number, zone: Zone): Instant | undefined {
  if (bytes[start + 4] !== Ascii.Minus || bytes[start + 7] !== Ascii.Minus) return undefined;
  const hasClock = bytes[start + 13] === Ascii.Colon && bytes[start + 16] === Ascii.Colon;
  if (!hasClock || (bytes[start + 10] !== Ascii.UpperT && bytes[start + 10] !== Ascii.Space)) return undefined;
  const hour = pairAt(start + 11);
  const minute = pairAt(start + 14);
  const second = pairAt(start + 17);
  if (hour >= 24 || minute >= 60 || second > 60) return undefined;

  const point = start + 19;
  const hasFraction = (bytes[point] === Ascii.Dot || bytes[point] === Ascii.Comma) && isDigit(bytes[point + 1]);
  const end = hasFraction ? endOfDigits(point + 1) : point;
  const isLocal = bytes[end] === Ascii.Quote;
  const seconds = dateAt(start) + hour * 3600 + minute * 60 + second - (isLocal ? 0 : offsetAt(end));
  if (Number.isNaN(seconds)) return undefined;
  const nanos = hasFraction ? digitsAt(point + 1, end, NANO_DIGITS) : 0;
  return { seconds: isLocal ? zone.fromLocal(seconds) : seconds, nanos };
}

const SHORTEST_TIME = "2026/1/1".length;
const LONGEST_TIME = 100;

/** With the longest name of a day, its comma and a space. */
const LONGEST_FIRST_WORD = "wednesday, ".length;

/** A time starts with a short word and a space, with a day or a year and a separator, or with 20260301T. */
function startsLikeTime(start: number): boolean {
  const end = endOfDigits(start);
  const next = bytes[end];
  if (end - start === 8) return (next | Ascii.CaseBit) === Ascii.LowerT;
  if (end > start) return next === Ascii.Minus || next === Ascii.Slash || next === Ascii.Space;
  for (let at = start; at < start + LONGEST_FIRST_WORD; at++) if (bytes[at] === Ascii.Space) return true;
  return false;
}

/** Every written time has four digits in a row, which spares most strings being decoded. */
function mayBeTime(string: Value): boolean {
  let digits = 0;
  let hasYear = false;
  for (let length = 0; length <= LONGEST_TIME; length++) {
    const byte = bytes[string + 1 + length];
    if (byte === Ascii.Backslash) return true;
    if (byte === Ascii.Quote) return hasYear && length >= SHORTEST_TIME && startsLikeTime(string + 1);
    digits = isDigit(byte) ? digits + 1 : 0;
    hasYear ||= digits === 4;
  }
  return false;
}

export function writtenTimeOf(value: Value, zone = UTC): Instant | undefined {
  if (kindOf(value) !== Kind.String) return undefined;
  return (
    isoTimeAt(value + 1, zone) ?? (mayBeTime(value) ? parseWrittenTime(stringOf(value), zone)?.instant : undefined)
  );
}

/** The start of the year 2287. A later number is more likely an id, or a date without its dashes. */
const END_OF_EPOCHS = 10_003_564_800;

/** Seconds from 1e8, milliseconds from 1e11, microseconds from 1e14, nanoseconds from 1e17. */
export function parseEpoch(text: string): Instant | undefined {
  const [, whole, fraction = "", exponent = "0"] = /^\+?(\d+)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = (whole + fraction).replace(/^0+/, "");
  const integerDigits = digits.length - fraction.length + Number(exponent);
  if (digits === "" || integerDigits < 9 || integerDigits > 20) return undefined;
  const secondDigits = 9 + (integerDigits % 3);
  const padded = digits.padEnd(secondDigits + 9, "0");
  const seconds = Number(padded.slice(0, secondDigits));
  return seconds < END_OF_EPOCHS ? { seconds, nanos: Number(padded.slice(secondDigits, secondDigits + 9)) } : undefined;
}

/** As `parseEpoch`, and without text for whole seconds, milliseconds and microseconds. */
export function epochOf(number: Numeric): Instant | undefined {
  if (typeof number === "bigint" || !Number.isSafeInteger(number)) return parseEpoch(String(number));
  const perSecond = number < 1e11 ? 1 : number < 1e14 ? 1e3 : 1e6;
  const seconds = Math.floor(number / perSecond);
  const nanos = (number - seconds * perSecond) * (1e9 / perSecond);
  // Close to 2^53 the division may round up.
  if (nanos < 0) return parseEpoch(String(number));
  return number >= 1e8 && seconds < END_OF_EPOCHS ? { seconds, nanos } : undefined;
}

/** As `parseEpoch`, for digits that have no sign, leading zero or exponent. */
function epochAt(start: number, point: number, end: number): Instant | undefined {
  const digits = point - start;
  if (digits < 9 || digits > 20) return undefined;
  const secondDigits = 9 + (digits % 3);
  const seconds = digitsAt(start, point, secondDigits);
  const wholeDigits = digits - secondDigits;
  const fraction = digitsAt(point + 1, end, NANO_DIGITS - wholeDigits);
  const nanos = digitsAt(start + secondDigits, point, NANO_DIGITS) + fraction;
  return seconds < END_OF_EPOCHS ? { seconds, nanos } : undefined;
}

/** A written time, or an epoch number or numeric string. */
export function timeOf(value: Value, zone = UTC): Instant | undefined {
  const isString = kindOf(value) === Kind.String;
  if (!isString && kindOf(value) !== Kind.Number) return undefined;
  // The digits are read as they stand, because a double has too few for a fraction in nanoseconds.
  const start = isString ? value + 1 : value;
  const point = endOfDigits(start);
  const end = bytes[point] === Ascii.Dot ? endOfDigits(point + 1) : point;
  const isWhole = isString ? bytes[end] === Ascii.Quote : (bytes[end] | Ascii.CaseBit) !== Ascii.LowerE;
  if (isWhole && bytes[start] !== Ascii.Zero) return epochAt(start, point, end);
  return isString ? (writtenTimeOf(value, zone) ?? parseEpoch(stringOf(value))) : parseEpoch(sourceOf(value));
}
