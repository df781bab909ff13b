// Finds and counts lines in bytes that need not be JSON. A line ends with LF, CR LF or CR.

import { Ascii } from "../ascii";
import { byteAt } from "./state";
import { equalTo, LANES, laneBits, lineBreaks } from "./vectors";

/** The first line break from `start`, or `end`. */
export function findLineEnd(start: i32, end: i32): i32 {
  for (let at = start; at < end; at += LANES) {
    const found = laneBits(lineBreaks(v128.load(at)), end - at);
    if (found !== 0) return at + ctz(found);
  }
  return end;
}

/** The address after the last line break before `end`, or 0 if there is none from `start`. */
export function findLineStart(start: i32, end: i32): i32 {
  for (let stop = end; stop > start; stop -= LANES) {
    const at = max(start, stop - LANES);
    const found = laneBits(lineBreaks(v128.load(at)), stop - at);
    if (found !== 0) return at + 32 - clz(found);
  }
  return 0;
}

/** Counts line breaks. It looks at the byte before `start`, which may be the CR of a CR LF. */
export function countLines(start: i32, end: i32): i32 {
  let count = 0;
  for (let at = start; at < end; at += LANES) {
    const bytes = v128.load(at);
    const afterReturn = equalTo(v128.load(at - 1), Ascii.CarriageReturn);
    const secondHalves = v128.and(afterReturn, equalTo(bytes, Ascii.LineFeed));
    count += popcnt(laneBits(v128.andnot(lineBreaks(bytes), secondHalves), end - at));
  }
  return count;
}

/** Counts the lines that end in the range and are not blank. The line at `start` must be there whole. */
export function countFilledLines(start: i32, end: i32): i32 {
  let count = 0;
  for (let at = start; at < end; at += 4 * LANES) {
    // Most of a line holds no control character, and four vectors at a time show that soonest.
    const least = i8x16.min_u(
      i8x16.min_u(v128.load(at), v128.load(at, 16)),
      i8x16.min_u(v128.load(at, 32), v128.load(at, 48)),
    );
    if (!v128.any_true(i8x16.le_u(least, i8x16.splat(<i8>Ascii.CarriageReturn)))) continue;
    for (let breaks = inline.always(breaksInFour(at)); breaks !== 0; breaks &= breaks - 1) {
      const lineEnd = at + <i32>ctz(breaks);
      if (lineEnd < end && inline.always(isFilled(start, lineEnd))) count++;
    }
  }
  return count;
}

/** A bit for each line break in four vectors. */
function breaksInFour(at: i32): u64 {
  const low = inline.always(breakBits(at)) | (inline.always(breakBits(at + 16)) << 16);
  return low | (inline.always(breakBits(at + 32)) << 32) | (inline.always(breakBits(at + 48)) << 48);
}

function breakBits(at: i32): u64 {
  return i8x16.bitmask(inline.always(lineBreaks(v128.load(at))));
}

function isFilled(start: i32, lineEnd: i32): bool {
  let at = lineEnd - 1;
  while (at >= start && (byteAt(at) === Ascii.Space || byteAt(at) === Ascii.Tab)) at--;
  return at >= start && byteAt(at) > Ascii.Space;
}

/** Counts characters of UTF-8, which is every byte that does not continue one. */
export function countCharacters(start: i32, end: i32): i32 {
  let count = end - start;
  for (let at = start; at < end; at += LANES) {
    count -= popcnt(laneBits(i8x16.lt_s(v128.load(at), i8x16.splat(<i8>0xc0)), end - at));
  }
  return count;
}

/** Lists where each of `count` lines starts, with 0 for an empty one. Each ends in a line feed. Returns their end. */
export function listLines(start: i32, end: i32, count: i32, list: i32): i32 {
  let lineStart = start;
  let line = 0;
  // Lines are mostly short, so one look finds the ends of many.
  for (let at = start; at < end && line < count; at += 4 * LANES) {
    for (let breaks = inline.always(breaksInFour(at)); breaks !== 0 && line < count; breaks &= breaks - 1) {
      const lineEnd = at + <i32>ctz(breaks);
      store<i32>(list + 4 * line++, lineEnd === lineStart ? 0 : lineStart);
      lineStart = lineEnd + 1;
    }
  }
  return lineStart;
}
