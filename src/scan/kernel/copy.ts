// Copies bytes. JavaScript's own ways cost more for one call than these do for a whole record.

import { Ascii } from "../ascii";
import { endOfString } from "./navigate";
import { byteAt } from "./state";
import { blanks, equalTo, firstLane, LANES } from "./vectors";

/** Copies between regions that do not overlap. Returns the end of the copy. */
export function copy(start: i32, end: i32, target: i32): i32 {
  for (let done = 0; done < end - start; done += 2 * LANES) {
    v128.store(target + done, v128.load(start + done));
    v128.store(target + done, v128.load(start + done, LANES), LANES);
  }
  return target + end - start;
}

/** Copies between regions that may overlap, and writes nothing past the end. */
export function move(start: i32, end: i32, target: i32): void {
  memory.copy(target, start, end - start);
}

/** Copies whole tokens without the white space between them. Returns the end of the copy. */
export function compact(start: i32, end: i32, target: i32): i32 {
  let at = start;
  let written = target;
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(written, bytes);
    const lane = firstLane(v128.or(blanks(bytes), equalTo(bytes, Ascii.Quote)));
    const taken = min(min(lane, LANES), end - at);
    at += taken;
    written += taken;
    if (taken !== lane || at === end) continue;
    if (byteAt(at) === Ascii.Quote) {
      const stringEnd = endOfString(at);
      written = copy(at, stringEnd, written);
      at = stringEnd;
    } else at++;
  }
  return written;
}
