// Text functions for whole columns. Plain text is ASCII without escapes. They leave what else they cannot take.

import { Ascii } from "../ascii";
import { Left, Mapped } from "../batch-layout";
import { lengthOfCharacter, mappedAt } from "./characters";
import { itemOf, setItem } from "./columns";
import { copy } from "./copy";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { isEscaped } from "./structure";
import { copyAsUtf16, endOfAscii, findAnyOf, findAsciiBreak, plainLanes, writeUtf8 } from "./text";
import { LANES } from "./vectors";

const LETTERS = 26;
const QUOTES = Ascii.Quote * 0x01010101;

function isString(value: i32): bool {
  return value > 0 && byteAt(value) === Ascii.Quote;
}

/**
 * Writes the text of each string of at most `longest` bytes as UTF-16, and puts in its place how many units have been
 * written by its end. Any other value is left to the program. Returns the end.
 */
export function decodeStrings(values: i32, count: i32, longest: i32, target: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const end = isString(value) && isWithin(value, longest) ? copyAsUtf16(value, at) : 0;
    at = max(at, end);
    setItem(values, position, end === 0 ? Left.ToProgram : (at - target) >> 1);
  }
  return at;
}

/** It does not read a long string to its end. */
function isWithin(string: i32, longest: i32): bool {
  const end = string + longest;
  let quote = findAnyOf(string + 1, end, QUOTES);
  while (quote < end && isEscaped(quote)) quote = findAnyOf(quote + 1, end, QUOTES);
  return quote < end;
}

/** Gives each string its length, and any other value NaN. One that is not plain is decoded, if it fits into `room`. */
export function measureStrings(values: i32, count: i32, numbers: i32, scratch: i32, room: i32): void {
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const length = isString(value) ? lengthOf(value, scratch, room) : -1;
    store<f64>(numbers + position * 8, length < 0 ? NaN : <f64>length);
  }
}

/** In UTF-16 units. It is negative if it cannot be told. */
function lengthOf(string: i32, scratch: i32, room: i32): i32 {
  const plainEnd = inline.always(endOfAscii(string));
  if (plainEnd !== 0) return plainEnd - string - 2;
  return endOf(string) - string > room / 2 ? -1 : (copyAsUtf16(string, scratch) - scratch) >> 1;
}

/**
 * Puts in the place of each string a copy in the other case, which takes at most twice its bytes. `first` is the letter,
 * `a` or `A`, from which the alphabet changes, and `map` is the CharacterMap for the rest.
 */
export function changeCase(values: i32, count: i32, first: i32, map: i32, target: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const end = isString(value) ? inline.always(writeInOtherCase(value, first, map, at)) : 0;
    setItem(values, position, end === 0 ? Left.ToProgram : at);
    at = max(at, end);
  }
  return at;
}

/** Returns the end of the copy, or 0. */
function writeInOtherCase(quote: i32, first: i32, map: i32, target: i32): i32 {
  let at = quote + 1;
  let written = target + 1;
  let isKnown = true;
  store<u8>(target, Ascii.Quote);
  while (true) {
    const bytes = v128.load(at);
    const letters = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(<i8>first)), i8x16.splat(<i8>LETTERS));
    v128.store(written, v128.xor(bytes, v128.and(letters, i8x16.splat(<i8>Ascii.CaseBit))));
    const plain = inline.always(plainLanes(bytes));
    if (plain >= LANES) {
      at += LANES;
      written += LANES;
      continue;
    }
    at += plain;
    written += plain;
    if (byteAt(at) === Ascii.Quote) return isKnown ? written + 1 : 0;
    do {
      const length = inline.always(lengthOfCharacter(at));
      if (length === 2 && byteAt(at) === Ascii.Backslash && byteAt(at + 1) !== Ascii.Slash) {
        store<u16>(written, load<u16>(at));
        written += 2;
      } else {
        const unit = inline.always(mappedAt(map, at, length));
        if (unit === Mapped.Irregular) return 0;
        // It goes on, so that the program hears of all new characters at once.
        if (unit === Mapped.Unknown) isKnown = false;
        written = inline.always(writeUtf8(unit, written));
      }
      at += length;
    } while (byteAt(at) >= Ascii.FirstNonAscii || byteAt(at) === Ascii.Backslash);
  }
}

/** Puts in the place of each string its part between two positions, if it is plain up to there. Negative ones count from the end. */
export function sliceStrings(values: i32, count: i32, start: i32, end: i32, target: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    setItem(values, position, Left.ToProgram);
    if (!isString(value)) continue;
    const length = inline.always(findAsciiBreak(value + 1)) - (value + 1);
    const isWhole = byteAt(value + 1 + length) === Ascii.Quote;
    if (!isWhole && (min(start, end) < 0 || end > length)) continue;
    setItem(values, position, at);
    const from = cutAt(start, length);
    store<u8>(at, Ascii.Quote);
    at = inline.always(copy(value + 1 + from, value + 1 + max(from, cutAt(end, length)), at + 1));
    store<u8>(at++, Ascii.Quote);
  }
  return at;
}

function cutAt(position: i32, length: i32): i32 {
  return position < 0 ? max(length + position, 0) : min(position, length);
}
