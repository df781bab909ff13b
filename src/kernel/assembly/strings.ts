// Text functions for whole columns. Plain text is ASCII without escapes. They leave what else they cannot take.

import { Ascii } from "../ascii";
import { Left, Mapped } from "../batch-layout";
import { lengthOfCharacter, mappedAt } from "./characters";
import { itemOf, setItem } from "./columns";
import { copy } from "./copy";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { isEscaped } from "./structure";
import {
  codePointAt,
  copyAsUtf16,
  endOfAscii,
  findAnyOf,
  findAsciiBreak,
  plainLanes,
  writeFromUtf16,
  writeUtf8,
} from "./text";
import { LANES, sameBytes } from "./vectors";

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

/**
 * Writes a JSON string for each of the texts that lie one after the other as UTF-16, and puts its address in the place of
 * its length. One with a lone surrogate is left to the program. Returns the end.
 */
export function encodeStrings(lengths: i32, count: i32, units: i32, target: i32): i32 {
  let at = target;
  for (let position = 0, start = units; position < count; position++) {
    const end = start + 2 * itemOf(lengths, position);
    const stringEnd = inline.always(writeFromUtf16(start, end, at));
    setItem(lengths, position, stringEnd === 0 ? Left.ToProgram : at);
    at = max(at, stringEnd);
    start = end;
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

/**
 * Puts in the place of each string its part between two positions, if it has no escape up to there. Negative ones count
 * from the end, and need all of it to be plain.
 */
export function sliceStrings(values: i32, count: i32, start: i32, end: i32, target: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    setItem(values, position, Left.ToProgram);
    if (!isString(value)) continue;
    const plain = inline.always(findAsciiBreak(value + 1)) - (value + 1);
    const from = inline.always(cutAt(value + 1, plain, start));
    const to = inline.always(cutAt(value + 1, plain, end));
    if (from === 0 || to === 0) continue;
    setItem(values, position, at);
    store<u8>(at, Ascii.Quote);
    at = inline.always(copy(from, max(from, to), at + 1));
    store<u8>(at++, Ascii.Quote);
  }
  return at;
}

/** The address of a position in a text that begins with so many plain bytes, or 0. A character is never cut in two. */
function cutAt(text: i32, plain: i32, position: i32): i32 {
  if (position < 0) return byteAt(text + plain) === Ascii.Quote ? text + max(plain + position, 0) : 0;
  let at = text + min(position, plain);
  for (let left = position - plain; left > 0 && byteAt(at) !== Ascii.Quote; ) {
    if (byteAt(at) === Ascii.Backslash) return 0;
    const length = byteAt(at) < Ascii.FirstNonAscii ? 1 : inline.always(lengthOfCharacter(at));
    if (length > 1 ? inline.always(codePointAt(at, length)) === 0 : byteAt(at) >= Ascii.FirstNonAscii) return 0;
    at += length;
    left -= length === 4 ? 2 : 1;
  }
  return at;
}

/** Puts `yes` in the place of each plain string that has a part at its start, or `atEnd` there, and else `no`. */
export function testEnds(values: i32, count: i32, part: i32, length: i32, atEnd: bool, yes: i32, no: i32): void {
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const end = isString(value) ? inline.always(endOfAscii(value)) : 0;
    const holds =
      end - value - 2 >= length && inline.always(sameBytes(atEnd ? end - 1 - length : value + 1, part, length));
    setItem(values, position, end === 0 ? Left.ToProgram : holds ? yes : no);
  }
}
