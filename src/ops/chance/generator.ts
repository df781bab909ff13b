// The source of all chance. A seed must give the same results in every release, so nothing here may change.

import type { Builder } from "../../kernel/builder";
import { unaligned } from "../../kernel/heap";

const WORD = 2 ** 32;
const BLOCK = 8;
const PARITY = 0x1bd11bda;

function rotated(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/**
 * Threefry-2x32 with 20 rounds (Salmon and others, "Parallel random numbers: as easy as 1, 2, 3"), keyed by the seed.
 * A draw depends only on what it is for, and not on the draws before it. No two positions get the same draw.
 */
export class Generator {
  /** The 64 bits of the last draw. */
  high = 0;
  low = 0;
  private readonly key: Int32Array;

  constructor(seed: bigint) {
    const [low, high] = [seed, seed >> 32n].map((word) => Number(BigInt.asIntN(32, word)));
    this.key = Int32Array.of(low, high, low ^ high ^ PARITY);
  }

  /** The last draw as a number from 0 up to 1, which is left out. */
  get fraction(): number {
    return ((this.high >>> 0) * 2 ** 21 + (this.low >>> 11)) / 2 ** 53;
  }

  drawFor(position: number): this {
    return this.encipher(position | 0, (position / WORD) | 0);
  }

  /** Chains the blocks of a key, after its length. The key is padded with zeros. */
  drawForKey(key: Builder): this {
    this.drawFor(key.length);
    const { start, end } = key.repeat(0, -key.length & (BLOCK - 1));
    for (let at = start; at < end; at += BLOCK) {
      this.encipher(this.high ^ unaligned.getInt32(at, true), this.low ^ unaligned.getInt32(at + 4, true));
    }
    return this;
  }

  /** Appends the last draw as a key, so that sorting by it gives a random order. */
  appendTo(key: Builder): Builder {
    return key.uint32(this.high).uint32(this.low);
  }

  private encipher(first: number, second: number): this {
    const { key } = this;
    let left = (first + key[0]) | 0;
    let right = (second + key[1]) | 0;
    for (let group = 1; group <= 5; group++) {
      const isOdd = (group & 1) === 1;
      left = (left + right) | 0;
      right = rotated(right, isOdd ? 13 : 17) ^ left;
      left = (left + right) | 0;
      right = rotated(right, isOdd ? 15 : 29) ^ left;
      left = (left + right) | 0;
      right = rotated(right, isOdd ? 26 : 16) ^ left;
      left = (left + right) | 0;
      right = rotated(right, isOdd ? 6 : 24) ^ left;
      left = (left + key[group % 3]) | 0;
      right = (right + key[(group + 1) % 3] + group) | 0;
    }
    this.high = left;
    this.low = right;
    return this;
  }
}
