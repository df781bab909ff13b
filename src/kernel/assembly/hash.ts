// Hash tables. No result depends on a hash, so the function may change.
import { Ascii } from "../ascii";
import { HashEntry, HashHeader, HashSlot, KeyRange, KeySource, Left } from "../batch-layout";
import { Workspace } from "../layout";
import { itemOf, setItem } from "./columns";
import { copy } from "./copy";
import { setKey } from "./keys";
import { Scan } from "./state";
import { sameBytes } from "./vectors";

const WORD = 8;
const STRIPE = 4 * WORD;
const ODD_FACTOR: u64 = 0x2545f4914f6cdd1d;
/** With more slots than this, a table no longer stays in the processor's cache. */
const CACHED_SLOTS = 16384;
/** The pages of this many keys stay in the processor's table of addresses until they are probed. */
const TOUCHED_KEYS = 256;

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * ODD_FACTOR;
  return product ^ (product >> 32);
}

export function hashOf(seed: i32, start: i32, end: i32): i32 {
  let hash = <u64>(seed + end - start);
  let at = start;
  if (end - start >= 2 * STRIPE) {
    hash = hashOfStripes(hash, start, end);
    at = end - ((end - start) % STRIPE);
  }
  for (; at + WORD <= end; at += WORD) hash = inline.always(mix(hash, load<u64>(at)));
  const rest = load<u64>(at) & (((<u64>1) << (8 * (end - at))) - 1);
  return <i32>((inline.always(mix(hash, rest)) * ODD_FACTOR) >> 32);
}

/** Each word of a stripe goes into a hash of its own, so that the multiplications need not wait for each other. */
function hashOfStripes(seed: u64, start: i32, end: i32): u64 {
  let first = seed;
  let second = seed;
  let third = seed;
  let fourth = seed;
  for (let at = start; at + STRIPE <= end; at += STRIPE) {
    first = inline.always(mix(first, load<u64>(at)));
    second = inline.always(mix(second, load<u64>(at, WORD)));
    third = inline.always(mix(third, load<u64>(at, 2 * WORD)));
    fourth = inline.always(mix(fourth, load<u64>(at, 3 * WORD)));
  }
  return mix(mix(mix(mix(seed, first), second), third), fourth);
}

/** Writes the number of each key to `numbers`. A new key gets the next number, if the table takes more. */
export function addKeys(table: i32, keys: i32, count: i32, numbers: i32): void {
  const keysEnd = keys + count * KeyRange.Size;
  const seed = load<i32>(table, HashHeader.Seed);
  const slots = load<i32>(table, HashHeader.Slots);
  const mask = load<i32>(table, HashHeader.Mask);
  for (let key = keys; key < keysEnd; key += KeyRange.Size) {
    const start = load<i32>(key, KeyRange.Start);
    store<i32>(key, inline.always(hashOf(seed, start, start + load<i32>(key, KeyRange.Length))), KeyRange.Hash);
  }
  for (let first = 0; first < count; first += TOUCHED_KEYS) {
    const end = min(first + TOUCHED_KEYS, count);
    if (mask >= CACHED_SLOTS) touchAll(slots, mask, keys + first * KeyRange.Size, keys + end * KeyRange.Size);
    for (let index = first; index < end; index++) {
      setItem(numbers, index, inline.always(numberOf(table, slots, mask, keys + index * KeyRange.Size, index)));
    }
  }
}

function slotAt(slots: i32, mask: i32, position: i32): i32 {
  return slots + (position & mask) * HashSlot.Size;
}

/** Loads each key's slot and then its likely entry. Here the cache misses overlap, where a search would wait for each. */
function touchAll(slots: i32, mask: i32, keys: i32, keysEnd: i32): void {
  let touched = 0;
  for (let key = keys; key < keysEnd; key += KeyRange.Size) {
    touched |= load<i32>(inline.always(slotAt(slots, mask, load<i32>(key, KeyRange.Hash))));
  }
  for (let key = keys; key < keysEnd; key += KeyRange.Size) {
    const hash = load<i32>(key, KeyRange.Hash);
    const first = inline.always(slotAt(slots, mask, hash));
    const slot = load<i32>(first, HashSlot.Hash) === hash ? first : inline.always(slotAt(slots, mask, hash + 1));
    const entry = load<i32>(slot, HashSlot.Entry) * i32(load<i32>(slot, HashSlot.Hash) === hash);
    touched |= load<i32>(entry) | load<u8>(entry + min(load<i32>(key, KeyRange.Length), 64), HashEntry.Key);
  }
  store<i32>(Scan.workspace, touched, Workspace.Touched);
}

function numberOf(table: i32, slots: i32, mask: i32, key: i32, index: i32): i32 {
  const hash = load<i32>(key, KeyRange.Hash);
  const start = load<i32>(key, KeyRange.Start);
  const length = load<i32>(key, KeyRange.Length);
  let position = hash;
  while (true) {
    const slot = inline.always(slotAt(slots, mask, position++));
    const entry = load<i32>(slot, HashSlot.Entry);
    if (entry === 0) return insert(table, slot, key, index);
    if (load<i32>(slot, HashSlot.Hash) !== hash) continue;
    if (load<i32>(entry, HashEntry.Length) !== length) continue;
    if (inline.always(sameBytes(start, entry + HashEntry.Key, length))) return load<i32>(entry, HashEntry.Number);
  }
}

function insert(table: i32, slot: i32, key: i32, index: i32): i32 {
  const entry = load<i32>(table, HashHeader.Free);
  if (entry === 0) return Left.ToProgram;
  const number = load<i32>(table, HashHeader.Count);
  const start = load<i32>(key, KeyRange.Start);
  const length = load<i32>(key, KeyRange.Length);
  store<i32>(entry, number, HashEntry.Number);
  store<i32>(entry, length, HashEntry.Length);
  store<u8>(entry + HashEntry.Key - 1, Ascii.Quote);
  const end = inline.always(copy(start, start + length, entry + HashEntry.Key));
  store<u8>(end, Ascii.Quote);

  store<i32>(slot, load<i32>(key, KeyRange.Hash), HashSlot.Hash);
  store<i32>(slot, entry, HashSlot.Entry);
  store<i32>(load<i32>(table, HashHeader.Entries) + number * 4, entry);
  store<i32>(table, number + 1, HashHeader.Count);
  const firsts = load<i32>(table, HashHeader.Firsts);
  store<i32>(firsts, index);
  store<i32>(table, firsts + 4, HashHeader.Firsts);
  store<i32>(table, (end + 4) & ~3, HashHeader.Free);
  return number;
}

/** Clears the table's slots, and moves the old ones into them. */
export function rehash(table: i32, oldSlots: i32, oldCount: i32): void {
  const slots = load<i32>(table, HashHeader.Slots);
  const mask = load<i32>(table, HashHeader.Mask);
  memory.fill(slots, 0, (mask + 1) * HashSlot.Size);
  for (let old = oldSlots; old < oldSlots + oldCount * HashSlot.Size; old += HashSlot.Size) {
    if (load<i32>(old, HashSlot.Entry) === 0) continue;
    let position = load<i32>(old, HashSlot.Hash);
    while (load<i32>(inline.always(slotAt(slots, mask, position)), HashSlot.Entry) !== 0) position++;
    store<i64>(inline.always(slotAt(slots, mask, position)), load<i64>(old));
  }
}

/** Gives each of these entries its key as a JSON string. */
export function listStrings(table: i32, numbers: i32, count: i32, values: i32): void {
  const entries = load<i32>(table, HashHeader.Entries);
  for (let position = 0; position < count; position++) {
    setItem(values, position, itemOf(entries, itemOf(numbers, position)) + HashEntry.Key - 1);
  }
}

/** For keys that `joinKeys` made with lengths. Lists the part of each that has `later` parts after it. */
export function listParts(table: i32, numbers: i32, count: i32, later: i32, keys: i32): void {
  const entries = load<i32>(table, HashHeader.Entries);
  for (let position = 0; position < count; position++) {
    const entry = itemOf(entries, itemOf(numbers, position));
    let start = entry + HashEntry.Key + load<i32>(entry, HashEntry.Length);
    let end = start;
    for (let part = 0; part <= later; part++) {
      end = start - 4;
      start = end - <i32>bswap<u32>(load<u32>(end));
    }
    inline.always(setKey(keys + position * KeyRange.Size, start, end, KeySource.String));
  }
}
