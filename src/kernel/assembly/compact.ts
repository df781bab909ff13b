// Removes the white space between tokens, without a branch for each space.

import { Ascii } from "../ascii";
import { Workspace } from "../layout";
import { Scan } from "./state";
import { blanks, equalTo, LANES } from "./vectors";

/** For each set of eight lanes, writes the shuffle that moves those lanes to the front. */
export function prepareShuffles(): void {
  for (let lanes = 0; lanes < 256; lanes++) {
    let entry = Scan.workspace + Workspace.Shuffles + lanes * 8;
    for (let left = lanes; left !== 0; left &= left - 1) store<u8>(entry++, ctz(left));
  }
}

/** Copies those of eight bytes that have a bit in `lanes`. Returns the end of the copy. */
function copyLanes(start: i32, lanes: i32, target: i32): i32 {
  const shuffle = v128.load64_zero(Scan.workspace + lanes * 8, Workspace.Shuffles);
  v128.store(target, i8x16.swizzle(v128.load64_zero(start), shuffle));
  return target + popcnt(lanes);
}

/** The lanes that follow a backslash which is not itself escaped. The last may be that of the next vector. */
function escapedLanes(backslashes: i32, carried: i32): i32 {
  let escaped = carried;
  for (let left = backslashes; left !== 0; left &= left - 1) escaped |= (left & -left & ~escaped) << 1;
  return escaped;
}

/** Copies whole tokens without the white space between them. Returns the end of the copy. */
export function compact(start: i32, end: i32, target: i32): i32 {
  let written = target;
  let escaped = 0;
  let inString = 0;
  for (let at = start; at < end; at += LANES) {
    const bytes = v128.load(at);
    escaped = inline.always(
      escapedLanes(i8x16.bitmask(inline.always(equalTo(bytes, Ascii.Backslash))), escaped >> LANES),
    );
    // A lane is in a string if an odd number of quotes stand up to it.
    const quotes = i8x16.bitmask(inline.always(equalTo(bytes, Ascii.Quote))) & ~escaped;
    inString = quotes ^ ((inString >> (LANES - 1)) & 1);
    inString ^= inString << 1;
    inString ^= inString << 2;
    inString ^= inString << 4;
    inString ^= inString << 8;
    const kept = (inString | ~i8x16.bitmask(inline.always(blanks(bytes)))) & ((1 << min(end - at, LANES)) - 1);
    written = inline.always(copyLanes(at, kept & 0xff, written));
    written = inline.always(copyLanes(at + 8, kept >> 8, written));
  }
  return written;
}
