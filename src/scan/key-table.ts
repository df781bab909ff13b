import { ByteList } from "./byte-list";
import { bytes, unaligned } from "./heap";

const FIRST_CAPACITY = 64;
// Differs from run to run, so that no input can be made to collide. Numbers go by first sight, so results never vary.
const SEED = (Math.random() * 2 ** 32) | 0;

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function hashOf(start: number, end: number): number {
  let hash = SEED + end - start;
  let at = start;
  for (; at + 4 < end; at += 4) hash = mix(hash, unaligned.getInt32(at, true));
  const lastWord = at === end ? 0 : unaligned.getInt32(at, true) << (32 - 8 * (end - at));
  return mix(mix(hash, lastWord), 0);
}

/** Numbers byte strings in the order of first sight. It has none of a Map's limits, and makes no string. */
export class KeyTable {
  readonly keys = new ByteList();
  /** Open addressing, in pairs: a key's hash, and its number plus one. */
  private slots = new Int32Array(FIRST_CAPACITY * 2);

  get size(): number {
    return this.keys.length;
  }

  /** The number of the key in a range of the heap. A new key gets the old `size`. */
  add(start: number, end: number): number {
    const hash = hashOf(start, end);
    const slot = this.slotOf(hash, start, end);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;
    const id = this.keys.add(start, end);
    this.slots[slot] = hash;
    this.slots[slot + 1] = id + 1;
    if (this.size * 3 > this.slots.length) this.grow();
    return id;
  }

  has(start: number, end: number): boolean {
    return this.slots[this.slotOf(hashOf(start, end), start, end) + 1] !== 0;
  }

  private slotOf(hash: number, start: number, end: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && this.holds(slots[slot + 1] - 1, start, end))) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private holds(id: number, start: number, end: number): boolean {
    const { buffer, start: keyStart, end: keyEnd } = this.keys.seek(id);
    if (keyEnd - keyStart !== end - start) return false;
    for (let offset = 0; offset < end - start; offset++) {
      if (buffer[keyStart + offset] !== bytes[start + offset]) return false;
    }
    return true;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
