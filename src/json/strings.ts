// Decoding a string costs much the same however short it is, so the short ones of a batch are decoded as one.

import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes, kernel } from "../kernel/heap";
import { BATCH_SIZE } from "./lists";
import { appendIfPlain } from "./raw-text";
import { stringOf } from "./value";

const LONGEST_JOINED = 200;
const joined = new Builder();
/** Where each string's text ends in `joined`, or NOT_JOINED. */
const ends = new Int32Array(BATCH_SIZE);
const NOT_JOINED = -1;

/** Puts the text of each value that is a string into `texts`, and undefined for any other, also for an address below 0. */
export function decodeStrings(values: Int32Array, size: number, texts: (string | undefined)[]): void {
  joined.clear();
  for (let position = 0; position < size; position++) {
    const value = values[position];
    const isString = value > 0 && bytes[value] === Ascii.Quote;
    const end = isString && size > 1 ? kernel.endOfPlain(value) : 0;
    const isJoined = end !== 0 && end - value <= LONGEST_JOINED && appendIfPlain(joined, value, end, 0);
    ends[position] = isJoined ? joined.length : NOT_JOINED;
    texts[position] = isString && !isJoined ? stringOf(value) : undefined;
  }
  const all = joined.length > 0 ? bytes.toString("latin1", joined.start, joined.end) : "";
  for (let position = 0, start = 0; start < all.length; position++) {
    if (ends[position] === NOT_JOINED) continue;
    texts[position] = all.slice(start, ends[position]);
    start = ends[position];
  }
}
