// Compares ranges of bytes, eight at a time.

import { byteAt } from "./state";

/** How many bytes two ranges have in common at their starts, up to `most`. */
export function commonStart(left: i32, right: i32, most: i32): i32 {
  for (let done = 0; done < most; done += 8) {
    const difference = load<u64>(left + done) ^ load<u64>(right + done);
    if (difference !== 0) return min(done + (<i32>ctz(difference) >> 3), most);
  }
  return most;
}

/** The same at their ends. */
export function commonEnd(leftEnd: i32, rightEnd: i32, most: i32): i32 {
  for (let done = 0; done < most; done += 8) {
    const difference = load<u64>(leftEnd - done - 8) ^ load<u64>(rightEnd - done - 8);
    if (difference !== 0) return min(done + (<i32>clz(difference) >> 3), most);
  }
  return most;
}

/** Negative if the first range sorts before the second, and positive if after. */
export function compareBytes(left: i32, leftLength: i32, right: i32, rightLength: i32): i32 {
  const length = min(leftLength, rightLength);
  const same = inline.always(commonStart(left, right, length));
  return same < length ? byteAt(left + same) - byteAt(right + same) : leftLength - rightLength;
}
