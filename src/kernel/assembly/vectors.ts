// Tests on 16 bytes at a time. Each gives a vector whose lanes are all ones where the test holds.

import { Ascii } from "../ascii";

export const LANES = 16;

export function equalTo(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

export function lineBreaks(bytes: v128): v128 {
  return v128.or(equalTo(bytes, Ascii.LineFeed), equalTo(bytes, Ascii.CarriageReturn));
}

/** White space and control characters. */
export function blanks(bytes: v128): v128 {
  return i8x16.le_u(bytes, i8x16.splat(<i8>Ascii.Space));
}

/** The index of the first lane that is set, or 32. */
export function firstLane(lanes: v128): i32 {
  return ctz(i8x16.bitmask(lanes));
}

/** A bit for each lane that is set, among the first `length`. */
export function laneBits(lanes: v128, length: i32): i32 {
  return i8x16.bitmask(lanes) & ((1 << min(length, LANES)) - 1);
}

/** A bit for each lane that is set, in two vectors in a row. */
export function bitsOf(low: v128, high: v128): i32 {
  return i8x16.bitmask(low) | (i8x16.bitmask(high) << LANES);
}

/** A bit for each lane in which the bytes at two addresses are equal. */
export function equalBits(left: i32, right: i32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(left), v128.load(right)));
}

export function sameBytes(left: i32, right: i32, length: i32): bool {
  let done = 0;
  while (true) {
    const same = ctz(~inline.always(equalBits(left + done, right + done)));
    if (done + same >= length) return true;
    if (same < LANES) return false;
    done += LANES;
  }
}
