// The source of all chance. A seed must give the same results in every release, so nothing here may change.

import { UsageError } from "../base/failure";
import { Flow } from "../base/flow";
import type { JsonRecord } from "../json/record";
import { Builder } from "../kernel/builder";
import { unaligned } from "../kernel/heap";
import { appendGroupKey, keyValuesOf } from "../query/keys/group-key";
import { hasWindows } from "../query/scope";
import type { Receiver } from "../results/result";
import type { RecordStore } from "../results/store";
import type { Arguments, Flag } from "./arguments";
import type { Context } from "./command";
import { typedKeys } from "./operands";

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

export const SEED: Flag = { name: "seed", value: "N", help: "make the same choices on every run" };

/** Without --seed or `fallback`, each thread gets a seed of its own, so only the main thread may draw. */
export function generatorOf(args: Arguments, fallback = BigInt(Math.floor(Math.random() * 2 ** 53))): Generator {
  return new Generator(args.parsed(SEED.name, requireSeed) ?? fallback);
}

function requireSeed(text: string, flag: string): bigint {
  if (/^-?\d+$/.test(text) && BigInt(text) >= -(2n ** 63n) && BigInt(text) < 2n ** 64n) return BigInt(text);
  throw new UsageError(
    `${flag} needs a whole number of at most 64 bits, not "${text}"`,
    "write it in digits, such as 42",
  );
}

export const SHARE_FLAGS: readonly Flag[] = [
  { name: "ratio", value: "SHARE", help: "let this share of the records pass, by chance: 0.1 or 10%" },
  { name: "by", value: "KEYS", help: "with --ratio, put a key on the same side in every run and file" },
  SEED,
];

/** The test of --ratio, if that was given. It must see every record. */
export function shareOf({ args, scope }: Context): ((record: JsonRecord) => boolean) | undefined {
  const ratio = args.parsed("ratio", requireRatio);
  if (ratio === undefined) {
    const lone = SHARE_FLAGS.find(({ name }) => args.has(name) && !(name === "by" && hasWindows(scope)));
    if (lone) throw new UsageError(`--${lone.name} needs --ratio`, "for a tenth of the records, add --ratio 0.1");
    return undefined;
  }
  if (!args.has("by")) {
    scope.requireOrder();
    const generator = generatorOf(args);
    return () => generator.drawFor(scope.position).fraction < ratio;
  }
  const selectors = typedKeys({ args, scope });
  const [generator, key] = [generatorOf(args, 0n), new Builder()];
  return (record) => generator.drawForKey(appendGroupKey(key.clear(), keyValuesOf(selectors, record))).fraction < ratio;
}

function requireRatio(text: string, flag: string): number {
  const [, digits, percent] = /^(\d+\.?\d*|\.\d+)(%?)$/.exec(text) ?? [];
  const ratio = Number(percent ? `${digits}e-2` : digits);
  if (ratio <= 1) return ratio;
  throw new UsageError(`${flag} needs a share from 0 to 1, not "${text}"`, "write a tenth as 0.1 or 10%");
}

/** The bytes of a draw. In a key, the record's position follows them. */
const DRAW = 8;

/** The records with the lowest draws. A draw goes by the record's position. */
export class Sample {
  private readonly lowest: RecordStore;
  private readonly key = new Builder();
  private position = 0;
  /** The high word of the lowest draw that has been turned away, which settles nearly all later ones. */
  private bar = Infinity;

  constructor(
    private readonly size: number,
    private readonly generator: Generator,
    private readonly createStore: Context["createStore"],
  ) {
    this.lowest = createStore({ limit: size });
  }

  add(record: JsonRecord): void {
    const position = this.position++;
    const high = this.generator.drawFor(position).high >>> 0;
    if (high > this.bar) return;
    if (this.lowest.admits(this.generator.appendTo(this.key.clear()).float64(position)))
      this.lowest.add(record, this.key);
    else this.bar = high;
  }

  /** Gives the chosen records in the order in which they came. */
  passTo(receiver: Receiver): void {
    const inOrder = this.createStore();
    // A store that has spilled gives more records than its limit.
    let left = this.size;
    this.lowest.drain((record, storedKey) => {
      if (left-- === 0) return Flow.Enough;
      const { start, end } = storedKey();
      inOrder.add(record, this.key.clear().copy(start + DRAW, end));
      return Flow.More;
    });
    inOrder.passTo(receiver);
  }
}
