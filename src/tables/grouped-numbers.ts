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
    this.makeRoom();
    this.last.numbers[this.used] = number;
    this.last.groups[this.used++] = group;
  }

  addAll(groups: Int32Array, numbers: Float64Array): void {
    for (let done = 0; done < numbers.length; ) {
      const end = Math.min(numbers.length, done + this.makeRoom());
      this.last.numbers.set(numbers.subarray(done, end), this.used);
      this.last.groups.set(groups.subarray(done, end), this.used);
      this.used += end - done;
      done = end;
    }
  }

  /** In the order in which they were added, unless a caller has changed that. */
  of(group: number): Float64Array {
    return this.all.subarray(this.countBefore(group), this.countBefore(group + 1));
  }

  /** The numbers of all groups, with each group's together. */
  get all(): Float64Array {
    this.sorted ??= this.sortByGroup();
    return this.sorted.numbers;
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

  /** Returns how many more numbers the last chunk takes. */
  private makeRoom(): number {
    if (this.used === this.last.numbers.length) {
      this.full.push(this.last);
      this.last = createChunk(Math.min(this.used * 4, LARGEST_CHUNK));
      this.used = 0;
    }
    this.sorted = undefined;
    return this.last.numbers.length - this.used;
  }

  private sortByGroup(): { starts: Uint32Array; numbers: Float64Array } {
    const chunks = this.chunks();
    const starts = new Uint32Array(this.groupCount + 1);
    for (const { groups } of chunks) countGroups(groups, starts.subarray(1));
    for (let group = 1; group < starts.length; group++) starts[group] += starts[group - 1];
    const [numbers, next] = [new Float64Array(starts[this.groupCount]), starts.slice()];
    for (const chunk of chunks) distribute(chunk, next, numbers);
    return { starts, numbers };
  }

  private chunks(): Chunk[] {
    const { last, used } = this;
    return [...this.full, { numbers: last.numbers.subarray(0, used), groups: last.groups.subarray(0, used) }];
  }
}

function countGroups(groups: Uint32Array, counts: Uint32Array): void {
  for (let index = 0; index < groups.length; index++) counts[groups[index]]++;
}

/** `next` has the place in `target` of each group's next number. */
function distribute({ numbers, groups }: Chunk, next: Uint32Array, target: Float64Array): void {
  for (let index = 0; index < groups.length; index++) target[next[groups[index]]++] = numbers[index];
}
