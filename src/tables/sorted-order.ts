import type { Builder } from "../kernel/builder";
import { kernel } from "../kernel/heap";
import type { ByteList } from "./byte-list";

const INSERTION_SORT_LIMIT = 24;

export function compareKeys(left: Builder, right: Builder): number {
  return kernel.compareBytes(left.start, left.length, right.start, right.length);
}

/**
 * The entries' numbers in the order of their bytes, equal ones in their own order. No entry may be a prefix of
 * another. It sorts by four bytes at a time, each paired with its entry's number, so no comparison runs in JavaScript.
 */
export function sortedOrder(keys: ByteList): Uint32Array {
  const count = keys.length;
  // Seen as 64-bit numbers, the four bytes are the high half of a pair, and the entry's number breaks ties.
  const pairs = new Uint32Array(count * 2);
  for (let entry = 0; entry < count; entry++) pairs[entry * 2] = entry;

  const pending = count > 1 ? [0, count, 0] : [];
  while (pending.length > 0) {
    const top = pending.length - 3;
    const first = pending[top];
    const last = pending[top + 1];
    const depth = firstDifference(keys, pairs, first, last, pending[top + 2]);
    pending.length = top;
    const hasMore = loadWords(keys, pairs, first, last, depth);
    sortPairs(pairs, first, last);
    for (let tie = first, next = first + 1; hasMore && tie < last; tie = next++) {
      while (next < last && pairs[next * 2 + 1] === pairs[tie * 2 + 1]) next++;
      if (next - tie > 1) pending.push(tie, next, depth + 4);
    }
  }
  for (let position = 0; position < count; position++) pairs[position] = pairs[position * 2];
  return pairs.subarray(0, count);
}

/** Four bytes of the entry that `seek` has found, with zeros past its end. */
function wordOf({ page, start, end }: ByteList, depth: number): number {
  const left = end - start - depth;
  const word = left <= 0 ? 0 : page.getInt32(start + depth);
  return left >= 4 ? word : word & ~(-1 >>> (8 * left));
}

/** Passes over the words from `depth` that all these keys share, each of which would otherwise take a pass. */
function firstDifference(keys: ByteList, pairs: Uint32Array, first: number, last: number, depth: number): number {
  const { page, start, end } = keys.seek(pairs[first * 2]);
  let shared = (end - start) & ~3;
  for (let position = first + 1; position < last && shared > depth; position++) {
    keys.seek(pairs[position * 2]);
    let same = depth;
    while (same < shared && wordOf(keys, same) === page.getInt32(start + same)) same += 4;
    shared = same;
  }
  return Math.max(shared, depth);
}

/** Returns whether the keys may still differ after these four bytes. */
function loadWords(keys: ByteList, pairs: Uint32Array, first: number, last: number, depth: number): boolean {
  // A look at the word after, while it is in the cache, often saves a whole pass.
  const wordAfter = wordOf(keys.seek(pairs[first * 2]), depth + 4);
  let hasMore = false;
  for (let position = first; position < last; position++) {
    pairs[position * 2 + 1] = wordOf(keys.seek(pairs[position * 2]), depth);
    hasMore ||= keys.end - keys.start > depth + 8 || wordOf(keys, depth + 4) !== wordAfter;
  }
  return hasMore;
}

function sortPairs(pairs: Uint32Array, first: number, last: number): void {
  let sorted = first + 1;
  while (sorted < last && pairs[sorted * 2 - 1] <= pairs[sorted * 2 + 1]) sorted++;
  if (sorted < last && last - first > INSERTION_SORT_LIMIT) {
    new BigUint64Array(pairs.buffer, first * 8, last - first).sort();
    return;
  }
  for (; sorted < last; sorted++) {
    const entry = pairs[sorted * 2];
    const word = pairs[sorted * 2 + 1];
    let at = sorted * 2;
    for (; at > first * 2 && pairs[at - 1] > word; at -= 2) {
      pairs[at] = pairs[at - 2];
      pairs[at + 1] = pairs[at - 1];
    }
    pairs[at] = entry;
    pairs[at + 1] = word;
  }
}
