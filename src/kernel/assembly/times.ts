// Reads times. A written time is read by its shape, which is its text with zeros for the digits. The program, which has
// the grammar of times, says once for each shape where the parts lie.

import { Ascii } from "../ascii";
import { Computed, TimeKind, TimePart, TimeShape, TimeState } from "../batch-layout";
import { Workspace } from "../layout";
import { itemOf } from "./columns";
import { powerOfTen } from "./decimals";
import { hashOf } from "./hash";
import { byteAt, Scan } from "./state";
import { findStringBreak, isDigit, skipDigits } from "./tokens";
import { bitsOf, LANES, laneBits, sameBytes } from "./vectors";

const NANO_DIGITS = 9;
/** The start of the year 2287. A later number is more likely an id, or a date without its dashes. */
const END_OF_EPOCHS: f64 = 10003564800;
/** As in 2026/1/1. */
const SHORTEST_TIME = 8;
const LONGEST_TIME = 100;
/** That of "wednesday, ". */
const LONGEST_FIRST_WORD = 11;
const DAYS_FROM_MARCH_0000_TO_1970 = 719468;
const DAYS_IN_400_YEARS = 146097;

/** Reads a written time, or with `takesEpochs` also a number or numeric string, into the reader. */
export function readTime(reader: i32, value: i32, takesEpochs: bool): TimeKind {
  const isString = byteAt(value) === Ascii.Quote;
  const start = value + i32(isString);
  if (!isString && !(takesEpochs && isDigit(byteAt(start)))) return TimeKind.None;
  const last = load<i32>(reader, TimeState.Shape);
  if (isString && inline.always(hasShape(start, last))) return inline.always(readParts(reader, start, last));
  const point = inline.always(skipDigits(start));
  const end = byteAt(point) === Ascii.Dot ? skipDigits(point + 1) : point;
  const isWhole = isString ? byteAt(end) === Ascii.Quote : (byteAt(end) | Ascii.CaseBit) !== Ascii.LowerE;
  if (isWhole && !takesEpochs) return TimeKind.None;
  if (isWhole && byteAt(start) !== Ascii.Zero) return inline.always(readEpoch(reader, start, point, end));
  const kind = isString ? readWritten(reader, start, point) : TimeKind.None;
  // An epoch may have a sign, leading zeros or an exponent.
  return kind === TimeKind.None && takesEpochs ? TimeKind.Odd : kind;
}

/**
 * Writes the seconds and the nanoseconds of each value. One that is no time has NaN for both, and one that is left to
 * the program has infinite seconds. Returns how many are left.
 */
export function decodeTimes(
  reader: i32,
  values: i32,
  count: i32,
  takesEpochs: bool,
  isUtc: bool,
  seconds: i32,
  nanos: i32,
): i32 {
  let left = 0;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const ifComputed = value === Computed.Number && !takesEpochs ? TimeKind.None : TimeKind.Odd;
    const kind = value < 0 ? ifComputed : inline.always(readTime(reader, value, takesEpochs));
    const isRead = kind === TimeKind.Absolute || (kind === TimeKind.Local && isUtc);
    const otherwise = kind === TimeKind.None ? NaN : Infinity;
    store<f64>(seconds + position * 8, isRead ? load<f64>(reader, TimeState.Seconds) : otherwise);
    store<f64>(nanos + position * 8, isRead ? <f64>load<i32>(reader, TimeState.Nanos) : NaN);
    left += i32(!isRead && kind !== TimeKind.None);
  }
  return left;
}

/** The digits from `start` to `end` as a number of `places` digits: cut off, or filled with zeros. */
function digitsAt(start: i32, end: i32, places: i32): f64 {
  const length = max(min(end - start, places), 0);
  let number: i64 = 0;
  for (let at = start; at < start + length; at++) number = number * 10 + byteAt(at) - Ascii.Zero;
  return <f64>number * powerOfTen(places - length);
}

/** Seconds from 1e8, milliseconds from 1e11, microseconds from 1e14, nanoseconds from 1e17. */
function readEpoch(reader: i32, start: i32, point: i32, end: i32): TimeKind {
  const digits = point - start;
  if (digits < 9 || digits > 20) return TimeKind.None;
  const secondDigits = 9 + (digits % 3);
  const seconds = inline.always(digitsAt(start, point, secondDigits));
  const fraction = inline.always(digitsAt(point + 1, end, NANO_DIGITS - (digits - secondDigits)));
  const nanos = inline.always(digitsAt(start + secondDigits, point, NANO_DIGITS)) + fraction;
  store<f64>(reader, seconds, TimeState.Seconds);
  store<i32>(reader, <i32>nanos, TimeState.Nanos);
  return seconds < END_OF_EPOCHS ? TimeKind.Absolute : TimeKind.None;
}

/** A time starts with a short word and a space, with a day or a year and a separator, or with 20260301T. */
function startsLikeTime(start: i32, digitsEnd: i32): bool {
  const next = byteAt(digitsEnd);
  if (digitsEnd - start === 8) return (next | Ascii.CaseBit) === Ascii.LowerT;
  if (digitsEnd > start) return next === Ascii.Minus || next === Ascii.Slash || next === Ascii.Space;
  for (let at = start; at < start + LONGEST_FIRST_WORD; at++) if (byteAt(at) === Ascii.Space) return true;
  return false;
}

/** Whether four digits follow each other. The vectors overlap, so that each four lie within one. */
function hasYear(start: i32, end: i32): bool {
  for (let at = start; at < end; at += LANES - 3) {
    const lanes = i8x16.lt_u(i8x16.sub(v128.load(at), i8x16.splat(<i8>Ascii.Zero)), i8x16.splat(10));
    const digits = inline.always(laneBits(lanes, end - at));
    if (digits & (digits >> 1) & (digits >> 2) & (digits >> 3)) return true;
  }
  return false;
}

function readWritten(reader: i32, start: i32, digitsEnd: i32): TimeKind {
  const end = inline.always(findStringBreak(start));
  const length = end - start;
  if (length > LONGEST_TIME) return TimeKind.None;
  if (byteAt(end) !== Ascii.Quote) return TimeKind.Odd;
  if (length < SHORTEST_TIME || !hasYear(start, end) || !startsLikeTime(start, digitsEnd)) return TimeKind.None;
  if (length > TimeShape.Length) return TimeKind.Odd;
  const shape = inline.always(shapeOf(reader, start, length));
  const kind = byteAt(shape + TimeShape.Kind);
  store<i32>(reader, shape, TimeState.Shape);
  return kind === TimeKind.Unknown || kind === TimeKind.None ? kind : readParts(reader, start, shape);
}

function withZeros(bytes: v128): v128 {
  const offsets = i8x16.sub(bytes, i8x16.splat(<i8>Ascii.Zero));
  return i8x16.sub(bytes, v128.and(offsets, i8x16.le_u(offsets, i8x16.splat(9))));
}

/** Whether a string has a shape that is known to be that of a time. The times of a column mostly share theirs. */
function hasShape(start: i32, shape: i32): bool {
  const length = byteAt(shape + TimeShape.Length);
  if (shape === 0 || byteAt(shape + TimeShape.Kind) <= TimeKind.None || length >= 2 * LANES) return false;
  const low = i8x16.eq(inline.always(withZeros(v128.load(start))), v128.load(shape));
  const high = i8x16.eq(inline.always(withZeros(v128.load(start, LANES))), v128.load(shape, LANES));
  return ctz(~inline.always(bitsOf(low, high))) >= length && byteAt(start + length) === Ascii.Quote;
}

/** A new shape takes the place of any other that has its hash. */
function shapeOf(reader: i32, start: i32, length: i32): i32 {
  const text = Scan.workspace + Workspace.Shape;
  for (let done = 0; done < length; done += LANES) v128.store(text + done, withZeros(v128.load(start + done)));
  const hash = inline.always(hashOf(0, text, text + length));
  const shape = reader + TimeState.Shapes + (hash & (TimeState.ShapeCount - 1)) * TimeShape.Size;
  if (byteAt(shape + TimeShape.Length) === length && inline.always(sameBytes(text, shape, length))) return shape;
  memory.fill(shape, 0, TimeShape.Size);
  memory.copy(shape, text, length);
  store<u8>(shape, length, TimeShape.Length);
  return shape;
}

function partOf(start: i32, shape: i32, part: TimePart): i32 {
  const first = start + load<u8>(shape + 2 * part, TimeShape.Parts);
  const length = load<u8>(shape + 2 * part, TimeShape.Parts + 1);
  if (length === 2) return byteAt(first) * 10 + byteAt(first + 1) - 11 * Ascii.Zero;
  let number = 0;
  for (let at = first; at < first + length; at++) number = number * 10 + byteAt(at) - Ascii.Zero;
  return number;
}

function readParts(reader: i32, start: i32, shape: i32): TimeKind {
  const half = byteAt(shape + TimeShape.Half);
  const hour = inline.always(partOf(start, shape, TimePart.Hour));
  const local = localSeconds(
    inline.always(partOf(start, shape, TimePart.Year)),
    inline.always(partOf(start, shape, TimePart.Month)) + byteAt(shape + TimeShape.Month),
    inline.always(partOf(start, shape, TimePart.Day)),
    half === 0 ? hour : (hour % 12) + 12 * (half - 1),
    inline.always(partOf(start, shape, TimePart.Minute)),
    inline.always(partOf(start, shape, TimePart.Second)),
  );
  const offsetHours = inline.always(partOf(start, shape, TimePart.OffsetHours));
  const offsetMinutes = inline.always(partOf(start, shape, TimePart.OffsetMinutes));
  if (offsetMinutes >= 60) return TimeKind.Odd;
  if (Number.isNaN(local) || offsetHours >= 24 || (half !== 0 && hour > 12)) return TimeKind.None;

  const offset = (offsetHours * 60 + offsetMinutes) * (byteAt(shape + TimeShape.IsBehindUtc) ? -60 : 60);
  const fraction = shape + TimeShape.Parts + 2 * TimePart.Fraction;
  const first = start + byteAt(fraction);
  store<f64>(reader, local - <f64>offset, TimeState.Seconds);
  store<i32>(reader, <i32>inline.always(digitsAt(first, first + byteAt(fraction + 1), NANO_DIGITS)), TimeState.Nanos);
  return byteAt(shape + TimeShape.Kind);
}

function lengthOfMonth(year: i32, month: i32): i32 {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 ? 28 + i32(isLeap) : 30 + ((month + (month >> 3)) & 1);
}

/** The seconds since 1970 on a clock that never changes, or NaN if there is no such date or time. */
export function localSeconds(year: i32, month: i32, day: i32, hour: i32, minute: i32, second: i32): f64 {
  if (month < 1 || month > 12 || day < 1 || hour >= 24 || minute >= 60 || second > 60) return NaN;
  if (day > 28 && day > lengthOfMonth(year, month)) return NaN;
  // A year that begins in March has its leap day at the end. Counting from 400 years earlier keeps the years positive.
  const years = <u32>(year + 400 - i32(month <= 2));
  const dayOfYear = <i32>((153 * <u32>(month > 2 ? month - 3 : month + 9) + 2) / 5) + day - 1;
  const days = <i32>(years * 365 + years / 4 - years / 100 + years / 400) + dayOfYear;
  return (
    <f64>(days - DAYS_IN_400_YEARS - DAYS_FROM_MARCH_0000_TO_1970) * 86400 + <f64>(hour * 3600 + minute * 60 + second)
  );
}
