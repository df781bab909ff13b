// Copies bytes. JavaScript's own ways cost more for one call than these do for a whole record.

import { LANES } from "./vectors";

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

/** The same towards lower addresses, where the bytes between the two regions are no longer needed. */
export function moveDown(start: i32, length: i32, target: i32): void {
  if (start - target >= 2 * LANES) inline.always(copy(start, start + length, target));
  else memory.copy(target, start, length);
}
