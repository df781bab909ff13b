import { kernel, unaligned } from "../kernel/heap";
import { type Shareable, sharedCopy } from "../merging/shareable";
import { ByteList, type SharedBytes } from "./byte-list";

const FIRST_CAPACITY = 64;
/** A key this short fits into its tag beside its length, so finding it needs no look at the stored bytes. */
const SHORT_KEY = 7;
const LONG_KEY_MARK = 0x80 << 24;
// Differs from run to run, so that no input can be made to collide. Numbers go by first sight, so results never vary.
export const HASH_SEED = (Math.random() * 2 ** 32) | 0;

enum Slot {
  TagLow,
  TagHigh,
  /** The key's number plus one, or 0 if the slot is free. */
  Id,
  Size,
}

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** The first `length` bytes at `at`, up to four. */
function leadingBytes(at: number, length: number): number {
  const word = unaligned.getInt32(at, true);
  return length >= 4 ? word : length <= 0 ? 0 : word & ((1 << (8 * length)) - 1);
}

interface SharedKeys {
  readonly seed: number;
  readonly slots: Int32Array;
  readonly keys: SharedBytes;
}

/** Numbers byte strings in the order of first sight, one at a time. It lies outside the heap, so threads can share it. */
export class KeyTable implements Shareable<SharedKeys> {
  readonly keys = new ByteList();
  /** Open addressing with linear probing. */
  private slots: Int32Array = new Int32Array(FIRST_CAPACITY * Slot.Size);
  private mask = FIRST_CAPACITY - 1;
  private seed = HASH_SEED;
  private tagLow = 0;
  private tagHigh = 0;

  get size(): number {
    return this.keys.length;
  }

  /** The number of the key in a range of the heap. A new key gets the old `size`. */
  add(start: number, end: number): number {
    const slot = this.find(start, end);
    const known = this.slots[slot + Slot.Id];
    return known === 0 ? this.insert(slot, start, end) : known - 1;
  }

  /** The number of a key, or -1. */
  numberOf(start: number, end: number): number {
    return this.slots[this.find(start, end) + Slot.Id] - 1;
  }

  has(start: number, end: number): boolean {
    return this.numberOf(start, end) !== -1;
  }

  /** Decides where the search for a key starts. It leaves the key's tag in `tagLow` and `tagHigh`. */
  private hashOf(start: number, end: number): number {
    const length = end - start;
    const isShort = length <= SHORT_KEY;
    this.tagLow = isShort ? leadingBytes(start, length) : kernel.hashOf(this.seed, start, end);
    this.tagHigh = isShort ? leadingBytes(start + 4, length - 4) | (length << 24) : LONG_KEY_MARK | length;
    return hashOfTag(this.seed, this.tagLow, this.tagHigh);
  }

  share(): SharedKeys {
    this.slots = new Int32Array(sharedCopy(this.slots));
    return { seed: this.seed, slots: this.slots, keys: this.keys.share() };
  }

  useShared({ seed, slots, keys }: SharedKeys): void {
    this.seed = seed;
    this.slots = slots;
    this.mask = slots.length / Slot.Size - 1;
    this.keys.useShared(keys);
  }

  /** The key's slot, or the free one where it belongs. */
  private find(start: number, end: number): number {
    let position = this.hashOf(start, end) & this.mask;
    const { slots, mask, tagLow, tagHigh } = this;
    while (true) {
      const slot = (position++ & mask) * Slot.Size;
      const id = slots[slot + Slot.Id];
      if (id === 0) return slot;
      const hasTag = slots[slot + Slot.TagLow] === tagLow && slots[slot + Slot.TagHigh] === tagHigh;
      if (hasTag && (end - start <= SHORT_KEY || this.keys.equals(id - 1, start, end))) return slot;
    }
  }

  private insert(slot: number, start: number, end: number): number {
    const id = this.keys.add(start, end);
    this.slots[slot + Slot.TagLow] = this.tagLow;
    this.slots[slot + Slot.TagHigh] = this.tagHigh;
    this.slots[slot + Slot.Id] = id + 1;
    if (this.size * 3 > this.mask * 2) this.grow();
    return id;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = this.mask * 2 + 1;
    for (let from = 0; from < old.length; from += Slot.Size) {
      if (old[from + Slot.Id] === 0) continue;
      let position = hashOfTag(this.seed, old[from + Slot.TagLow], old[from + Slot.TagHigh]) & mask;
      while (slots[position * Slot.Size + Slot.Id] !== 0) position = (position + 1) & mask;
      for (let field = 0; field < Slot.Size; field++) slots[position * Slot.Size + field] = old[from + field];
    }
    this.slots = slots;
    this.mask = mask;
  }
}

function hashOfTag(seed: number, tagLow: number, tagHigh: number): number {
  return mix(mix(mix(seed, tagLow), tagHigh), 0);
}
