// Sorts entries by their keys into runs, and merges runs. Both are stable. No key may be a prefix of another.

import { KeyRange, Packed, PackedBit, SortEntry, ToPack } from "../batch-layout";
import { Row, Trait } from "../layout";
import { itemOf, setItem } from "./columns";
import { compareBytes } from "./compare";
import { copy } from "./copy";
import { pack, textOfPacked } from "./records";
import { indexAny } from "./series";
import { byteAt, leaveCount } from "./state";

const INSERTION_SORT_LIMIT = 32;
const BUCKETS = 256;

export function sizeOf(entry: i32): i32 {
  return load<i32>(entry, SortEntry.Size);
}

function keyLengthOf(entry: i32): i32 {
  return load<i32>(entry, SortEntry.KeyLength);
}

/** Writes an entry for each key and ToPack. Returns the end, and leaves in the workspace the size of the largest. */
export function writeEntries(keys: i32, records: i32, headerSize: i32, count: i32, target: i32): i32 {
  let entry = target;
  let largest = 0;
  for (let position = 0; position < count; position++) {
    const key = load<i32>(keys + position * KeyRange.Size, KeyRange.Start);
    const keyLength = load<i32>(keys + position * KeyRange.Size, KeyRange.Length);
    const payload = inline.always(copy(key, key + keyLength, entry + SortEntry.Key));
    const size = inline.always(pack(records + position * ToPack.Size, headerSize, payload)) + 1 - entry;
    store<i32>(entry, size, SortEntry.Size);
    store<i32>(entry, keyLength, SortEntry.KeyLength);
    largest = max(largest, size);
    entry += size;
  }
  leaveCount(largest);
  return entry;
}

/** Eight bytes of a key as a number that orders as they do, with zeros past the key's end. */
export function wordOf(entry: i32, depth: i32): u64 {
  const left = keyLengthOf(entry) - depth;
  if (left <= 0) return 0;
  const word = bswap<u64>(load<u64>(entry + depth, SortEntry.Key));
  return left >= 8 ? word : word & ~(u64.MAX_VALUE >> <u64>(8 * left));
}

function wordAt(words: i32, position: i32): u64 {
  return load<u64>(words + position * 8);
}

/** Notes a range of positions whose keys are equal up to `depth`. Returns the new top of the stack. */
function pushRange(top: i32, first: i32, last: i32, depth: i32): i32 {
  if (last - first < 2) return top;
  store<i32>(top, first);
  store<i32>(top, last, 4);
  store<i32>(top, depth, 8);
  return top + 12;
}

/**
 * Copies the first `limit` entries in order to `target`, and returns the end there. It is a radix sort that looks at
 * eight bytes at a time, so a long shared prefix costs little. `work` then begins with the entries' old addresses.
 */
export function sortEntries(start: i32, count: i32, limit: i32, work: i32, target: i32): i32 {
  const order = work;
  const spare = order + count * 4;
  const words = spare + count * 4;
  const counts = words + count * 8;
  const stack = counts + BUCKETS * 4;
  for (let position = 0, entry = start; position < count; position++, entry += sizeOf(entry))
    setItem(order, position, entry);

  for (let top = pushRange(stack, 0, count, 0); top > stack; ) {
    top -= 12;
    const first = load<i32>(top);
    const last = load<i32>(top, 4);
    const depth = load<i32>(top, 8);
    if (first >= limit) continue;
    const firstWord = wordOf(itemOf(order, first), depth);
    let differing: u64 = 0;
    let longest = 0;
    for (let position = first; position < last; position++) {
      const entry = itemOf(order, position);
      const word = inline.always(wordOf(entry, depth));
      store<u64>(words + position * 8, word);
      differing |= word ^ firstWord;
      longest = max(longest, keyLengthOf(entry));
    }
    const goesOn = longest > depth + 8;
    if (differing === 0) top = goesOn ? pushRange(top, first, last, depth + 8) : top;
    else if (last - first <= INSERTION_SORT_LIMIT) {
      sortByInsertion(order, words, first, last);
      if (goesOn) top = pushTies(top, words, first, last, depth + 8);
    } else {
      distribute(order, spare, words, counts, first, last, max(0, 56 - <i32>clz(differing)));
      for (let bucket = 0, from = first; bucket < BUCKETS; from = itemOf(counts, bucket++))
        top = inline.always(pushRange(top, from, itemOf(counts, bucket), depth));
    }
  }

  let at = target;
  for (let position = 0; position < min(count, limit); position++) {
    const entry = itemOf(order, position);
    at = inline.always(copy(entry, entry + sizeOf(entry), at));
  }
  return at;
}

function sortByInsertion(order: i32, words: i32, first: i32, last: i32): void {
  for (let next = first + 1; next < last; next++) {
    const entry = itemOf(order, next);
    const word = wordAt(words, next);
    let position = next;
    for (; position > first && wordAt(words, position - 1) > word; position--) {
      setItem(order, position, itemOf(order, position - 1));
      store<u64>(words + position * 8, wordAt(words, position - 1));
    }
    setItem(order, position, entry);
    store<u64>(words + position * 8, word);
  }
}

function pushTies(stackTop: i32, words: i32, first: i32, last: i32, depth: i32): i32 {
  let top = stackTop;
  for (let tie = first, next = first + 1; tie < last; tie = next++) {
    while (next < last && wordAt(words, next) === wordAt(words, tie)) next++;
    top = inline.always(pushRange(top, tie, next, depth));
  }
  return top;
}

function bucketOf(words: i32, position: i32, shift: i32): i32 {
  return <i32>(wordAt(words, position) >> <u64>shift) & (BUCKETS - 1);
}

/** Orders a range by the eight bits from `shift`. `counts` then holds where each bucket ends. */
function distribute(order: i32, spare: i32, words: i32, counts: i32, first: i32, last: i32, shift: i32): void {
  memory.fill(counts, 0, BUCKETS * 4);
  for (let position = first; position < last; position++) {
    const bucket = inline.always(bucketOf(words, position, shift));
    setItem(counts, bucket, itemOf(counts, bucket) + 1);
  }
  for (let bucket = 0, from = first; bucket < BUCKETS; bucket++) {
    const size = itemOf(counts, bucket);
    setItem(counts, bucket, from);
    from += size;
  }
  for (let position = first; position < last; position++) {
    const bucket = inline.always(bucketOf(words, position, shift));
    const place = itemOf(counts, bucket);
    setItem(spare, place, itemOf(order, position));
    setItem(counts, bucket, place + 1);
  }
  memory.copy(order + first * 4, spare + first * 4, (last - first) * 4);
}

export function compareEntries(left: i32, right: i32): i32 {
  return inline.always(
    compareBytes(left + SortEntry.Key, keyLengthOf(left), right + SortEntry.Key, keyLengthOf(right)),
  );
}

// A merge is a tournament. `heads` lists each run's next entry, or 0 after its last. In `tree`, node n holds the winner
// among the runs of nodes 2n and 2n + 1, and the runs themselves are the nodes from `size`.

/** Plays again the matches of a run whose head has changed. */
export function replay(tree: i32, heads: i32, size: i32, run: i32): void {
  let winner = run;
  setItem(tree, size + run, run);
  for (let node = size + run; node > 1; node >>= 1) {
    const other = itemOf(tree, node ^ 1);
    const own = itemOf(heads, winner);
    const rival = itemOf(heads, other);
    const order = own === 0 || rival === 0 ? rival - own : inline.always(compareEntries(own, rival));
    winner = select(other, winner, i32(order > 0) | (i32(order === 0) & i32(other < winner)));
    setItem(tree, node >> 1, winner);
  }
}

/**
 * Copies the next entries in order. It stops where the winner's next entry would pass `limit`, or does not lie whole
 * before its item in `ends`. Returns the end of the copies.
 */
export function mergeEntries(tree: i32, heads: i32, ends: i32, size: i32, target: i32, limit: i32): i32 {
  let at = target;
  while (true) {
    const run = itemOf(tree, 1);
    const entry = itemOf(heads, run);
    if (entry === 0 || sizeOf(entry) > limit - at) return at;
    const next = entry + sizeOf(entry);
    const left = itemOf(ends, run) - next;
    at = inline.always(copy(entry, next, at));
    setItem(heads, run, next);
    if (left < SortEntry.Key || left < sizeOf(next)) return at;
    // With the same key again, the same run wins.
    if (inline.always(compareEntries(entry, next)) !== 0) replay(tree, heads, size, run);
  }
}

/**
 * Lists up to `capacity` entries whose payloads are packed records, and gives each a row. Its slots are filled only with
 * `isIndexed`. Returns where the next entry begins, and leaves in the workspace how many it listed.
 */
export function indexEntries(
  start: i32,
  end: i32,
  headerSize: i32,
  isIndexed: bool,
  names: i32,
  table: i32,
  rowSize: i32,
  list: i32,
  capacity: i32,
): i32 {
  let entry = start;
  let count = 0;
  for (; entry < end && count < capacity; count++, entry += sizeOf(entry)) {
    const packed = entry + SortEntry.Key + keyLengthOf(entry);
    const text = inline.always(textOfPacked(packed, headerSize));
    const row = table + count * rowSize;
    if (isIndexed) inline.always(indexAny(text, names, row, rowSize));
    const found = isIndexed ? load<i32>(row, Row.Traits) : Trait.IrregularNames;
    store<i32>(row, found | (byteAt(packed + Packed.Traits) & PackedBit.Traits), Row.Traits);
    store<i32>(row, text, Row.Start);
    store<i32>(row, entry + sizeOf(entry) - 1, Row.End);
    setItem(list, count, entry);
  }
  leaveCount(count);
  return entry;
}
