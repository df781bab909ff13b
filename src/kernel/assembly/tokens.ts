// Validates single tokens. Each `scan` function returns the address after its token, or 0 for a fault.

import { Ascii } from "../ascii";
import { Fault, ScanOption } from "../layout";
import { byteAt, endsLine, fail, Scan } from "./state";
import { equalTo, LANES } from "./vectors";

// Words as little-endian loads see them.
const TRUE = 0x65757274;
const NULL = 0x6c6c756e;
const ALSE = 0x65736c61;
const NAN = 0x4e614e;
const INFI = 0x69666e49;
const NITY = 0x7974696e;

/** With the byte after it, it must fit into the padding of a region. */
const CODED_BLOCK = 3 * LANES;

export function skipSpace(start: i32): i32 {
  const byte = byteAt(start);
  if (byte > Ascii.Space) return start;
  if (byte === Ascii.Space) {
    if (byteAt(start + 1) > Ascii.Space) {
      Scan.lastSpace = start;
      return start + 1;
    }
  }
  return skipLongSpace(start);
}

function skipLongSpace(start: i32): i32 {
  let at = start;
  for (let byte = byteAt(at); byte <= Ascii.Space; byte = byteAt(++at)) {
    if (byte !== Ascii.Space && byte !== Ascii.Tab) {
      if (byte !== Ascii.LineFeed && byte !== Ascii.CarriageReturn) break;
      if (Scan.options & ScanOption.SingleLine) break;
      if (endsLine(byte, at)) Scan.lines++;
    }
    Scan.lastSpace = at;
  }
  return at;
}

/**
 * The first quote, backslash or control character from `start`. Most strings end within one vector. For the rest, two
 * at a time make the number of rounds easier to predict.
 */
export function findStringBreak(start: i32): i32 {
  let at = start;
  let found = inline.always(stringBreaks(at));
  if (found !== 0) return at + ctz(found);
  at += LANES;
  do {
    found = inline.always(stringBreaks(at)) | (inline.always(stringBreaks(at + LANES)) << LANES);
    at += 2 * LANES;
  } while (found === 0);
  return at - 2 * LANES + ctz(found);
}

function stringBreaks(at: i32): i32 {
  const bytes = v128.load(at);
  // Flipping bit 1 puts the quote next to the controls, and flipping bit 7 lets a signed comparison find them all.
  const quoteOrControl = i8x16.lt_s(v128.xor(bytes, i8x16.splat(<i8>0x82)), i8x16.splat(<i8>0xa1));
  return i8x16.bitmask(v128.or(quoteOrControl, i8x16.eq(bytes, i8x16.splat(<i8>Ascii.Backslash))));
}

/** Scans the rest of a string from a result of `findStringBreak`. */
export function scanStringFrom(stringBreak: i32): i32 {
  let at = stringBreak;
  while (byteAt(at) !== Ascii.Quote) {
    if (byteAt(at) !== Ascii.Backslash) return fail(Fault.ControlInString, at);
    at++;
    if (byteAt(at) === Ascii.LowerU) {
      const digits = ctz(~inline.always(hexDigits(v128.load32_zero(at + 1))));
      if (digits < 4) return fail(Fault.BadEscape, at + 1 + digits);
      at = skipCodedText(at + 5) - 1;
    } else if (!isShortEscape(byteAt(at))) return fail(Fault.BadEscape, at);
    at++;
    if (byteAt(at) !== Ascii.Backslash) at = inline.always(findStringBreak(at));
  }
  return at + 1;
}

/**
 * Passes over plain characters and valid `\u` escapes, a block at a time. Python writes whole languages in those, and a
 * branch for each would often be mispredicted.
 */
function skipCodedText(start: i32): i32 {
  let at = start;
  while (true) {
    let breaks: u64 = 0;
    let openers: u64 = 0;
    let digits: u64 = 0;
    for (let lane = 0; lane < CODED_BLOCK; lane += LANES) {
      const bytes = v128.load(at + lane);
      const opens = v128.and(equalTo(bytes, Ascii.Backslash), equalTo(v128.load(at + lane, 1), Ascii.LowerU));
      breaks |= (<u64>inline.always(stringBreaks(at + lane))) << lane;
      openers |= (<u64>i8x16.bitmask(opens)) << lane;
      digits |= (<u64>inline.always(hexDigits(bytes))) << lane;
    }
    // An escape that the block cuts off counts as a break.
    const others = breaks & ~(openers & (digits >> 2) & (digits >> 3) & (digits >> 4) & (digits >> 5));
    if (others !== 0) return at + <i32>ctz(others);
    at += CODED_BLOCK;
  }
}

function isShortEscape(byte: i32): bool {
  if (byte === Ascii.Quote || byte === Ascii.LowerN || byte === Ascii.Backslash || byte === Ascii.Slash) return true;
  return byte === Ascii.LowerT || byte === Ascii.LowerR || byte === Ascii.LowerB || byte === Ascii.LowerF;
}

export function isDigit(byte: i32): bool {
  return <u32>(byte - Ascii.Zero) < 10;
}

/** A bit for each lane that holds one. It has no branch, since digits and letters come in no order. */
function hexDigits(bytes: v128): i32 {
  const digits = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(<i8>Ascii.Zero)), i8x16.splat(10));
  const folded = v128.or(bytes, i8x16.splat(<i8>Ascii.CaseBit));
  const letters = i8x16.lt_u(i8x16.sub(folded, i8x16.splat(<i8>Ascii.LowerA)), i8x16.splat(6));
  return i8x16.bitmask(v128.or(digits, letters));
}

/** Takes eight bytes at a time, because a loop over digits would mispredict each number's length. */
export function skipDigits(start: i32): i32 {
  let at = start;
  while (true) {
    const offsets = load<u64>(at) ^ 0x3030303030303030;
    const others = ((offsets + 0x0606060606060606) | offsets) & 0xf0f0f0f0f0f0f0f0;
    if (others !== 0) return at + (<i32>ctz(others) >> 3);
    at += 8;
  }
}

/** Scans a number whose first digit is at `start`. */
export function scanNumber(start: i32): i32 {
  let at = byteAt(start) === Ascii.Zero ? start + 1 : inline.always(skipDigits(start));
  if (byteAt(at) === Ascii.Dot) {
    if (!isDigit(byteAt(++at))) return fail(Fault.ExpectedDigit, at);
    at = inline.always(skipDigits(at));
  }
  if ((byteAt(at) | Ascii.CaseBit) === Ascii.LowerE) {
    at++;
    if (byteAt(at) === Ascii.Plus || byteAt(at) === Ascii.Minus) at++;
    if (!isDigit(byteAt(at))) return fail(Fault.ExpectedDigit, at);
    at = skipDigits(at);
  }
  return at;
}

/** Scans true, false, null, NaN, Infinity or -Infinity. */
export function scanWord(start: i32): i32 {
  const letters = load<i32>(start);
  if (letters === TRUE || letters === NULL) return start + 4;
  if (byteAt(start) === Ascii.LowerF && load<i32>(start, 1) === ALSE) return start + 5;

  const unsigned = byteAt(start) === Ascii.Minus ? start + 1 : start;
  let end = 0;
  if ((letters & 0xffffff) === NAN) end = start + 3;
  else if (load<i32>(unsigned) === INFI && load<i32>(unsigned, 4) === NITY) end = unsigned + 8;
  else return fail(Fault.ExpectedValue, start);
  return Scan.options & ScanOption.RefuseNonFinite ? fail(Fault.NonFinite, start) : end;
}
