// Reads times in the spellings that cannot be misread.

import { Kind, kindOf, type Numeric, numberOf, sourceOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes, kernel } from "../../kernel/heap";
import { civilInstant, type Instant, instantFromMillis } from "./instant";
import { parseWrittenTime } from "./spellings";
import { UTC } from "./zone";

/** The number in `count` digits, or NaN. */
function digitsAt(start: number, count: number): number {
  let number = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit < 0 || digit > 9) return NaN;
    number = number * 10 + digit;
  }
  return number;
}

/** Reads 2026-03-01T10:00:00.000Z, or the same with an offset, without decoding it. Nearly every log has this form. */
function rfc3339At(start: number): Instant | undefined {
  const hasDate = bytes[start + 4] === Ascii.Minus && bytes[start + 7] === Ascii.Minus;
  const hasClock = bytes[start + 13] === Ascii.Colon && bytes[start + 16] === Ascii.Colon;
  if (!hasDate || !hasClock || bytes[start + 10] !== Ascii.UpperT) return undefined;

  let at = start + 19;
  let nanos = 0;
  if (bytes[at] === Ascii.Dot) {
    let scale = 1e9;
    for (at++; scale > 1 && bytes[at] >= Ascii.Zero && bytes[at] <= Ascii.Nine; at++) {
      scale /= 10;
      nanos += (bytes[at] - Ascii.Zero) * scale;
    }
    if (scale === 1e9) return undefined;
  }
  let offset = 0;
  if ((bytes[at] === Ascii.Plus || bytes[at] === Ascii.Minus) && bytes[at + 3] === Ascii.Colon) {
    const minutes = digitsAt(at + 4, 2);
    offset = minutes < 60 ? (digitsAt(at + 1, 2) * 60 + minutes) * (bytes[at] === Ascii.Minus ? -1 : 1) : NaN;
    at += 6;
  } else if (bytes[at++] !== Ascii.UpperZ) return undefined;
  if (bytes[at] !== Ascii.Quote) return undefined;

  const date = { year: digitsAt(start, 4), month: digitsAt(start + 5, 2), day: digitsAt(start + 8, 2) };
  const clock = { hour: digitsAt(start + 11, 2), minute: digitsAt(start + 14, 2), second: digitsAt(start + 17, 2) };
  return civilInstant(date, clock, nanos, offset);
}

const SHORTEST_TIME = "2026/1/1".length;
const LONGEST_TIME = 100;

/** Every written time has four digits in a row, which spares most strings being decoded. */
function mayBeTime(string: Value): boolean {
  let digits = 0;
  let hasYear = false;
  for (let length = 0; length <= LONGEST_TIME; length++) {
    const byte = bytes[string + 1 + length];
    if (byte === Ascii.Backslash) return true;
    if (byte === Ascii.Quote) return hasYear && length >= SHORTEST_TIME;
    digits = byte >= Ascii.Zero && byte <= Ascii.Nine ? digits + 1 : 0;
    hasYear ||= digits === 4;
  }
  return false;
}

export function writtenTimeOf(value: Value, zone = UTC): Instant | undefined {
  if (kindOf(value) !== Kind.String) return undefined;
  return rfc3339At(value + 1) ?? (mayBeTime(value) ? parseWrittenTime(stringOf(value), zone)?.instant : undefined);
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

/** As `parseEpoch`, and without text for whole seconds and milliseconds. */
export function epochOf(number: Numeric): Instant | undefined {
  if (typeof number === "bigint" || !Number.isInteger(number) || number >= 1e14) return parseEpoch(String(number));
  const millis = number < 1e11 ? number * 1000 : number;
  return number >= 1e8 && millis < END_OF_EPOCHS * 1000 ? instantFromMillis(millis) : undefined;
}

/** A written time, or an epoch number or numeric string. */
export function timeOf(value: Value, zone = UTC): Instant | undefined {
  if (kindOf(value) === Kind.String) return writtenTimeOf(value, zone) ?? parseEpoch(stringOf(value));
  if (kindOf(value) !== Kind.Number) return undefined;
  // A double has too few digits for a fraction in nanoseconds.
  return kernel.endOfPlain(value) === 0 ? parseEpoch(sourceOf(value)) : epochOf(numberOf(value));
}
