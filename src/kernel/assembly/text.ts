// Turns strings into plain text, and finds the bytes in it that an output format must treat with care.

import { Ascii, LONGEST_ESCAPE } from "../ascii";
import { Left } from "../batch-layout";
import { itemOf, setItem } from "./columns";
import { copy } from "./copy";
import { byteAt } from "./state";
import { bitsOf, equalTo, firstLane, LANES, laneBits, sameBytes } from "./vectors";

/**
 * Copies the inside of a valid string without its escapes, or `asJson` with just those that JavaScript would write.
 * Returns the end of the copy, which is no longer than the string, or 0 if it has a lone surrogate.
 */
export function copyUnescaped(quote: i32, target: i32, asJson: bool): i32 {
  let at = quote + 1;
  let written = target;
  while (true) {
    const plain = inline.always(copyUpToBreak(at, written, false));
    at += plain;
    written += plain;
    if (byteAt(at) === Ascii.Quote) return written;
    do {
      const isCoded = byteAt(at + 1) === Ascii.LowerU;
      let code = isCoded ? inline.always(hexAt(at + 2)) : shortEscape(byteAt(at + 1));
      at += isCoded ? LONGEST_ESCAPE : 2;
      if (inline.always(isSurrogate(code))) {
        const low = byteAt(at) === Ascii.Backslash && byteAt(at + 1) === Ascii.LowerU ? hexAt(at + 2) : 0;
        code = inline.always(codeOfPair(code, low));
        if (code === 0) return 0;
        at += LONGEST_ESCAPE;
      }
      const staysEscaped = asJson && inline.always(needsEscape(code));
      written = staysEscaped ? writeEscape(code, written) : inline.always(writeUtf8(code, written));
    } while (byteAt(at) === Ascii.Backslash);
  }
}

/** The same, between quotes. */
export function writeUnescaped(quote: i32, target: i32, asJson: bool): i32 {
  store<u8>(target, Ascii.Quote);
  const end = copyUnescaped(quote, target + 1, asJson);
  if (end === 0) return 0;
  store<u8>(end, Ascii.Quote);
  return end + 1;
}

/**
 * Writes a valid string's text as UTF-16, which takes at most twice its bytes. Returns the end, or 0 if it has a byte
 * that is not UTF-8. V8's own decoder takes several times as long.
 */
export function copyAsUtf16(quote: i32, target: i32): i32 {
  let at = quote + 1;
  let written = target;
  while (true) {
    const bytes = v128.load(at);
    v128.store(written, i16x8.extend_low_i8x16_u(bytes));
    v128.store(written, i16x8.extend_high_i8x16_u(bytes), LANES);
    const plain = inline.always(plainLanes(bytes));
    if (plain >= LANES) {
      at += LANES;
      written += 2 * LANES;
      continue;
    }
    at += plain;
    written += 2 * plain;
    for (; byteAt(at) === Ascii.Backslash; written += 2) {
      const isCoded = byteAt(at + 1) === Ascii.LowerU;
      store<u16>(written, isCoded ? inline.always(hexAt(at + 2)) : shortEscape(byteAt(at + 1)));
      at += isCoded ? LONGEST_ESCAPE : 2;
    }
    for (; byteAt(at) >= Ascii.FirstNonAscii; written += 2) {
      const length = clz(~(byteAt(at) << 24));
      let code = inline.always(codePointAt(at, length));
      if (code === 0) return 0;
      if (length === 4) {
        store<u16>(written, 0xd800 + ((code - 0x10000) >> 10));
        written += 2;
        code = 0xdc00 + (code & 0x3ff);
      }
      store<u16>(written, code);
      at += length;
    }
    if (byteAt(at) === Ascii.Quote) return written;
  }
}

/** The reverse, with the escapes that JavaScript would write. Returns the string's end, or 0 for a lone surrogate. */
export function writeFromUtf16(start: i32, end: i32, target: i32): i32 {
  store<u8>(target, Ascii.Quote);
  let written = target + 1;
  for (let at = start; at < end; ) {
    const bytes = inline.always(narrowed(at));
    v128.store(written, bytes);
    const breaks = v128.or(inline.always(equalTo(bytes, Ascii.Quote)), inline.always(equalTo(bytes, Ascii.Backslash)));
    const plain = min(inline.always(firstLane(v128.or(breaks, inline.always(unprintable(bytes))))), LANES);
    const taken = min(plain, (end - at) >> 1);
    at += 2 * taken;
    written += taken;
    if (plain === LANES || at === end) continue;
    do {
      let code = <i32>load<u16>(at);
      at += 2;
      if (isSurrogate(code)) {
        code = inline.always(codeOfPair(code, at < end ? load<u16>(at) : 0));
        if (code === 0) return 0;
        at += 2;
      }
      written = needsEscape(code) ? writeEscape(code, written) : inline.always(writeUtf8(code, written));
    } while (at < end && load<u16>(at) >= <u16>Ascii.FirstNonAscii);
  }
  store<u8>(written, Ascii.Quote);
  return written + 1;
}

/** Sixteen units as bytes. One that does not fit becomes a byte that is not printable. */
function narrowed(units: i32): v128 {
  return i8x16.narrow_i16x8_u(v128.load(units), v128.load(units, LANES));
}

function needsEscape(code: i32): bool {
  return code < Ascii.Space || code === Ascii.Quote || code === Ascii.Backslash;
}

function isSurrogate(unit: i32): bool {
  return (unit & 0xf800) === 0xd800;
}

/** The character that a surrogate and the next unit stand for, or 0 if they are no pair. */
function codeOfPair(high: i32, low: i32): i32 {
  return high < 0xdc00 && (low & 0xfc00) === 0xdc00 ? 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff) : 0;
}

/** The character of this many bytes in UTF-8, or 0 if they are not its shortest form, or it is none. */
export function codePointAt(start: i32, length: i32): i32 {
  if (length === 2) {
    const isValid = byteAt(start) >= 0xc2 && (byteAt(start + 1) & 0xc0) === 0x80;
    return isValid ? ((byteAt(start) & 0x1f) << 6) | (byteAt(start + 1) & 0x3f) : 0;
  }
  let code = byteAt(start) & (0x7f >> length);
  for (let at = start + 1; at < start + length; at++) {
    if ((byteAt(at) & 0xc0) !== 0x80) return 0;
    code = (code << 6) | (byteAt(at) & 0x3f);
  }
  if (length === 3) return code >= 0x800 && !isSurrogate(code) ? code : 0;
  return length === 4 && code >= 0x10000 && code <= 0x10ffff ? code : 0;
}

/** The end of a string that is all ASCII and has no escape, or else 0. */
export function endOfAscii(quote: i32): i32 {
  const end = inline.always(findAsciiBreak(quote + 1));
  return byteAt(end) === Ascii.Quote ? end + 1 : 0;
}

/** The first quote, backslash or byte beyond ASCII from `start`. */
export function findAsciiBreak(start: i32): i32 {
  let at = start;
  while (true) {
    const plain = inline.always(plainLanes(v128.load(at)));
    if (plain < LANES) return at + plain;
    at += LANES;
  }
}

/** How many bytes stand before the first quote, backslash or byte beyond ASCII. It is 32 if there is none. */
export function plainLanes(bytes: v128): i32 {
  const breaks = v128.or(inline.always(equalTo(bytes, Ascii.Quote)), inline.always(equalTo(bytes, Ascii.Backslash)));
  return inline.always(firstLane(v128.or(breaks, bytes)));
}

/** Copies a valid string's text if it is ASCII and has only short escapes. Returns the end of the copy, or 0. */
export function copyIfAscii(quote: i32, target: i32): i32 {
  let at = quote + 1;
  let written = target;
  while (true) {
    const plain = inline.always(copyUpToBreak(at, written, true));
    at += plain;
    written += plain;
    if (byteAt(at) === Ascii.Quote) return written;
    if (byteAt(at) !== Ascii.Backslash || byteAt(at + 1) === Ascii.LowerU) return 0;
    store<u8>(written++, shortEscape(byteAt(at + 1)));
    at += 2;
  }
}

/** Copies up to a quote or backslash, or with `isAscii` a byte that is not. Returns how many bytes that is. */
function copyUpToBreak(start: i32, target: i32, isAscii: bool): i32 {
  let done = 0;
  while (true) {
    const bytes = v128.load(start + done);
    v128.store(target + done, bytes);
    const breaks = v128.or(inline.always(equalTo(bytes, Ascii.Quote)), inline.always(equalTo(bytes, Ascii.Backslash)));
    const plain = inline.always(firstLane(isAscii ? v128.or(breaks, bytes) : breaks));
    // With a branch, the next load need not wait for this vector's result.
    if (plain < LANES) return done + plain;
    done += LANES;
  }
}

function shortEscape(letter: i32): i32 {
  if (letter === Ascii.LowerN) return Ascii.LineFeed;
  if (letter === Ascii.LowerT) return Ascii.Tab;
  if (letter === Ascii.LowerR) return Ascii.CarriageReturn;
  if (letter === Ascii.LowerB) return 0x08;
  return letter === Ascii.LowerF ? 0x0c : letter;
}

/** Writes a quote, a backslash or a control character as JavaScript escapes it. Returns the end. */
function writeEscape(character: i32, target: i32): i32 {
  const letter = escapeLetterOf(character);
  store<u8>(target, Ascii.Backslash);
  store<u8>(target, letter, 1);
  if (letter !== Ascii.LowerU) return target + 2;
  const low = character & 0xf;
  store<u8>(target, Ascii.Zero, 2);
  store<u8>(target, Ascii.Zero, 3);
  store<u8>(target, Ascii.Zero + (character >> 4), 4);
  store<u8>(target, low < 10 ? Ascii.Zero + low : Ascii.LowerA + low - 10, 5);
  return target + LONGEST_ESCAPE;
}

function escapeLetterOf(character: i32): i32 {
  if (character >= Ascii.Space) return character;
  if (character === Ascii.LineFeed) return Ascii.LowerN;
  if (character === Ascii.Tab) return Ascii.LowerT;
  if (character === Ascii.CarriageReturn) return Ascii.LowerR;
  if (character === 0x08) return Ascii.LowerB;
  return character === 0x0c ? Ascii.LowerF : Ascii.LowerU;
}

/** Reads four hexadecimal digits at once. Bit 6 of each tells a letter from a digit. */
export function hexAt(start: i32): i32 {
  const characters = bswap<i32>(load<i32>(start));
  const digits = (characters & 0x0f0f0f0f) + 9 * ((characters >> 6) & 0x01010101);
  const pairs = (digits | (digits >> 4)) & 0x00ff00ff;
  return (pairs | (pairs >> 8)) & 0xffff;
}

export function writeUtf8(code: i32, target: i32): i32 {
  let at = target;
  if (code < Ascii.FirstNonAscii) store<u8>(at++, code);
  else {
    if (code < 0x800) store<u8>(at++, 0xc0 | (code >> 6));
    else {
      if (code < 0x10000) store<u8>(at++, 0xe0 | (code >> 12));
      else {
        store<u8>(at++, 0xf0 | (code >> 18));
        store<u8>(at++, 0x80 | ((code >> 12) & 0x3f));
      }
      store<u8>(at++, 0x80 | ((code >> 6) & 0x3f));
    }
    store<u8>(at++, 0x80 | (code & 0x3f));
  }
  return at;
}

/** The first byte from `start` that is one of the four in `wanted`, or `end`. */
export function findAnyOf(start: i32, end: i32, wanted: i32): i32 {
  for (let at = start; at < end; at += LANES) {
    const found = inline.always(laneBits(inline.always(anyOf(v128.load(at), wanted)), end - at));
    if (found !== 0) return at + ctz(found);
  }
  return end;
}

/** The first byte from `start` that is not printable ASCII, or `end`. */
export function findUnprintable(start: i32, end: i32): i32 {
  for (let at = start; at < end; at += LANES) {
    const found = inline.always(laneBits(inline.always(unprintable(v128.load(at))), end - at));
    if (found !== 0) return at + ctz(found);
  }
  return end;
}

/**
 * Copies a scalar, without its quotes if it is a string. Returns the end of the copy, or 0 if it is not all printable
 * ASCII, or has an escape or one of the four bytes in `unwanted`. Most need no more than this.
 */
export function copyIfPlain(value: i32, end: i32, target: i32, unwanted: i32): i32 {
  const quotes = i32(byteAt(value) === Ascii.Quote);
  const start = value + quotes;
  const length = end - quotes - start;
  for (let done = 0; done < length; done += LANES) {
    const bytes = v128.load(start + done);
    v128.store(target + done, bytes);
    const odd = v128.or(inline.always(unprintable(bytes)), inline.always(equalTo(bytes, Ascii.Backslash)));
    if (inline.always(laneBits(v128.or(odd, inline.always(anyOf(bytes, unwanted))), length - done)) !== 0) return 0;
  }
  return target + length;
}

function anyOf(bytes: v128, wanted: i32): v128 {
  const low = v128.or(inline.always(equalTo(bytes, wanted)), inline.always(equalTo(bytes, wanted >> 8)));
  return v128.or(
    low,
    v128.or(inline.always(equalTo(bytes, wanted >> 16)), inline.always(equalTo(bytes, wanted >> 24))),
  );
}

function unprintable(bytes: v128): v128 {
  // Adding one makes DEL negative, as all bytes above it are.
  return i8x16.le_s(i8x16.add(bytes, i8x16.splat(1)), i8x16.splat(<i8>Ascii.Space));
}

/** Copies text with each of its quotes doubled. Returns the end of the copy. */
export function copyDoublingQuotes(start: i32, end: i32, target: i32): i32 {
  let written = target;
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    store<u16>(written, byte | (Ascii.Quote << 8));
    written += 1 + i32(byte === Ascii.Quote);
  }
  return written;
}

/**
 * Puts in the place of each string the array of its parts, which takes at most three times its bytes and four more. The
 * separator has no quote or backslash. A string with an escape that has another spelling is left, as any other value is.
 */
export function splitStrings(values: i32, count: i32, separator: i32, length: i32, target: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const end = value > 0 && byteAt(value) === Ascii.Quote ? writeParts(value, separator, length, at) : 0;
    setItem(values, position, end === 0 ? Left.ToProgram : at);
    at = max(at, end);
  }
  return at;
}

function writeParts(quote: i32, separator: i32, length: i32, target: i32): i32 {
  const wanted = Ascii.Quote | (Ascii.Backslash << 8) | (byteAt(separator) * 0x01010000);
  store<u16>(target, Ascii.OpenBracket | (Ascii.Quote << 8));
  let written = target + 2;
  let part = quote + 1;
  // What stands before this belongs to the last separator or escape.
  let next = part;
  let block = part;
  while (true) {
    const low = inline.always(anyOf(v128.load(block), wanted));
    const high = inline.always(anyOf(v128.load(block, LANES), wanted));
    for (let rest = inline.always(bitsOf(low, high)); rest !== 0; rest &= rest - 1) {
      const at = block + ctz(rest);
      if (at < next) continue;
      if (byteAt(at) === Ascii.Backslash) {
        if (byteAt(at + 1) === Ascii.LowerU || byteAt(at + 1) === Ascii.Slash) return 0;
        next = at + 2;
      } else if (byteAt(at) === Ascii.Quote) {
        written = copy(part, at, written);
        store<u16>(written, Ascii.Quote | (Ascii.CloseBracket << 8));
        return written + 2;
      } else if (length === 1 || sameBytes(at, separator, length)) {
        written = inline.always(copy(part, at, written)) + 3;
        store<u32>(written - 3, Ascii.Quote | (Ascii.Comma << 8) | (Ascii.Quote << 16));
        part = next = at + length;
      }
    }
    block += 2 * LANES;
  }
}
