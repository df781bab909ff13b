const LARGEST_CHUNK = 65_536;

interface Chunk {
  readonly numbers: Float64Array;
  /** The group of each number. */
  readonly groups: Uint32Array;
}

function createChunk(length: number): Chunk {
  return { numbers: new Float64Array(length), groups: new Uint32Array(length) };
}

/** A list of numbers for each group. They all lie in one list, so that a group costs nothing beside its numbers. */
export class GroupedNumbers {
  private full: Chunk[] = [];
  private last = createChunk(64);
  private used = 0;
  private groupCount = 0;
  /** The numbers with each group's together, once they have been asked for. */
  private sorted: { starts: Uint32Array; numbers: Float64Array } | undefined;

  resize(groupCount: number): void {
    if (groupCount > this.groupCount) [this.groupCount, this.sorted] = [groupCount, undefined];
  }

  add(group: number, number: number): void {
    if (this.used === this.last.numbers.length) {
      this.full.push(this.last);
      this.last = createChunk(Math.min(this.used * 4, LARGEST_CHUNK));
      this.used = 0;
    }
    this.last.numbers[this.used] = number;
    this.last.groups[this.used++] = group;
    this.sorted = undefined;
  }

  /** In the order in which they were added, unless a caller has changed that. */
  of(group: number): Float64Array {
    this.sorted ??= this.sortByGroup();
    return this.sorted.numbers.subarray(this.sorted.starts[group], this.sorted.starts[group + 1]);
  }

  /** How many numbers the groups before this one have. */
  countBefore(group: number): number {
    this.sorted ??= this.sortByGroup();
    return this.sorted.starts[group];
  }

  export(): Chunk {
    const chunks = this.chunks();
    const all = createChunk(chunks.reduce((total, { groups }) => total + groups.length, 0));
    let copied = 0;
    for (const { numbers, groups } of chunks) {
      all.numbers.set(numbers, copied);
      all.groups.set(groups, copied);
      copied += groups.length;
    }
    return all;
  }

  clear(): void {
    [this.full, this.used, this.groupCount, this.sorted] = [[], 0, 0, undefined];
  }

  private sortByGroup(): { starts: Uint32Array; numbers: Float64Array } {
    const chunks = this.chunks();
    const { groupCount } = this;
    const starts = new Uint32Array(groupCount + 1);
    for (const { groups } of chunks) for (let index = 0; index < groups.length; index++) starts[groups[index] + 1]++;
    for (let group = 0; group < groupCount; group++) starts[group + 1] += starts[group];
    const sorted = new Float64Array(starts[groupCount]);
    const next = starts.slice();
    for (const { numbers, groups } of chunks) {
      for (let index = 0; index < groups.length; index++) sorted[next[groups[index]]++] = numbers[index];
    }
    return { starts, numbers: sorted };
  }

  private chunks(): Chunk[] {
    const { last, used } = this;
    return [...this.full, { numbers: last.numbers.subarray(0, used), groups: last.groups.subarray(0, used) }];
  }
}
