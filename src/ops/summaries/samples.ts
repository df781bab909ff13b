import type { Numeric } from "../../json/value";
import type { Parcels } from "../../merging/parcels";
import { compareNumbers } from "../../query/scalars/numbers";
import { ranksIn } from "../../query/scalars/percentiles";
import type { Aggregator } from "./aggregators";

const LARGEST_CHUNK = 65_536;

interface Chunk {
  readonly numbers: Float64Array<ArrayBuffer>;
  /** The group of each number. */
  readonly groups: Uint32Array<ArrayBuffer>;
}

export interface SavedSamples extends Chunk {
  readonly large: readonly (readonly [group: number, integers: readonly bigint[]])[];
}

function createChunk(length: number): Chunk {
  return { numbers: new Float64Array(length), groups: new Uint32Array(length) };
}

/** The numbers of one group. */
export interface Sample {
  readonly count: number;
  /** The number of a rank from 0. Each rank must be at least the one before the last. */
  readonly at: (rank: number) => Numeric;
}

/** Every number of every group. They lie in one list, so that a group costs nothing beside its numbers. */
export class Samples implements Aggregator<SavedSamples> {
  private full: Chunk[] = [];
  private last = createChunk(64);
  private used = 0;
  /** The integers that a double cannot hold. */
  private large = new Map<number, bigint[]>();

  add(group: number, number: Numeric): void {
    if (typeof number === "bigint") {
      this.addLarge(group, number);
      return;
    }
    if (this.used === this.last.numbers.length) {
      this.full.push(this.last);
      this.last = createChunk(Math.min(this.used * 4, LARGEST_CHUNK));
      this.used = 0;
    }
    this.last.numbers[this.used] = number;
    this.last.groups[this.used++] = group;
  }

  /** Brings each group's numbers together. */
  byGroup(groupCount: number): (group: number) => Sample {
    const chunks = this.chunks();
    const starts = new Uint32Array(groupCount + 1);
    for (const { groups } of chunks) for (let index = 0; index < groups.length; index++) starts[groups[index] + 1]++;
    for (let group = 0; group < groupCount; group++) starts[group + 1] += starts[group];
    const [sorted, next] = [new Float64Array(starts[groupCount]), starts.slice()];
    for (const { numbers, groups } of chunks) {
      for (let index = 0; index < groups.length; index++) sorted[next[groups[index]]++] = numbers[index];
    }
    return (group) => {
      const [start, end, large] = [starts[group], starts[group + 1], this.large.get(group)];
      if (!large) return { count: end - start, at: ranksIn(sorted, start, end) };
      const all = [...sorted.subarray(start, end), ...large].sort(compareNumbers);
      return { count: all.length, at: (rank) => all[rank] };
    };
  }

  save(parcels: Parcels): SavedSamples {
    const chunks = this.chunks();
    const count = chunks.reduce((total, { groups }) => total + groups.length, 0);
    const numbers = new Float64Array(parcels.create(count * 8).buffer, 0, count);
    const groups = new Uint32Array(parcels.create(count * 4).buffer, 0, count);
    let copied = 0;
    for (const chunk of chunks) {
      numbers.set(chunk.numbers, copied);
      groups.set(chunk.groups, copied);
      copied += chunk.groups.length;
    }
    const large = [...this.large];
    [this.full, this.used, this.large] = [[], 0, new Map()];
    return { numbers, groups, large };
  }

  merge({ numbers, groups, large }: SavedSamples, ownGroups: Int32Array, parcels: Parcels): void {
    for (let index = 0; index < groups.length; index++) this.add(ownGroups[groups[index]], numbers[index]);
    for (const [group, integers] of large) for (const integer of integers) this.addLarge(ownGroups[group], integer);
    for (const { buffer } of [numbers, groups]) parcels.recycle(buffer);
  }

  private chunks(): Chunk[] {
    const { last, used } = this;
    return [...this.full, { numbers: last.numbers.subarray(0, used), groups: last.groups.subarray(0, used) }];
  }

  private addLarge(group: number, integer: bigint): void {
    const known = this.large.get(group);
    if (known) known.push(integer);
    else this.large.set(group, [integer]);
  }
}
