import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import { gather, NO_ROOM, POSITIONS, withRoom } from "../../json/lists";
import { MISSING, type Value } from "../../json/value";
import { inTurn } from "../batches/evaluation";
import { Expansion, eitherWay, readerOf, spread } from "../batches/expansion";
import type { Evaluate } from "../batches/vector";
import { type Axis, Empty } from "../paths/axis";
import { Combinations } from "../paths/combinations";
import { within } from "../paths/lockstep";
import type { Selector } from "../paths/selector";
import type { Bucketing } from "./bucket";
import { GroupTable } from "./group-table";

/**
 * Is given records and the group of each. A record that is in several groups comes once for each. `positionOf` tells
 * where one stands in the batch that was assigned.
 */
export type GroupVisit = (batch: Batch, groups: Int32Array, positionOf: (position: number) => number) => void;

/** Sorts the records of batches into groups by their keys. */
export class Grouping {
  readonly table: GroupTable;
  /** The groups that stand for a bucket that no record is in. */
  readonly gaps = new Set<number>();
  /** Those of the keys that move with another key, or with what is read for each group. */
  private readonly sharedAxes: readonly Axis[];
  private readonly readingFor: (batch: Batch) => { expansion: Expansion; readers: readonly Evaluate[] };
  private readonly columns: Int32Array[];
  private groups = NO_ROOM;

  /** `followed` are the axes of what the command reads for each group. */
  constructor(
    readonly keys: readonly Selector[],
    private readonly bucket: Bucketing | undefined,
    followed: readonly Axis[] = [],
  ) {
    const shared = keys.length > 1 || followed.length > 0 ? new Combinations(keys, followed).axes : [];
    const isShared = ({ movement }: Selector) =>
      shared.length > 0 && movement?.axes.some((axis) => shared.includes(axis));
    this.table = new GroupTable(keys.length);
    this.sharedAxes = shared;
    // Beside another key with several values, a formula would be computed again for each of those.
    const several = keys.filter(({ isSingle }) => !isSingle);
    this.readingFor = eitherWay(several.length === 1 ? several : [], (formulasFollowAxes) => {
      const spreads = keys.map((key) =>
        isShared(key) ? { axes: [], read: readerOf(key) } : spread(key, formulasFollowAxes),
      );
      const expansion = new Expansion([...shared, ...spreads.flatMap(({ axes }) => axes)], Empty.VisitAsMissing);
      return { expansion, readers: spreads.map(({ read }) => read) };
    });
    this.columns = keys.map(() => NO_ROOM);
  }

  get isBucketed(): boolean {
    return this.bucket !== undefined;
  }

  get labels(): string[] {
    return this.keys.map(({ label }) => label);
  }

  assign(batch: Batch, visit: GroupVisit): void {
    const { expansion, readers } = this.readingFor(batch);
    const read = (depth: number, part: Batch) => this.read(readers, depth, part);
    // A key with one value is read once for a record, however many groups the other keys put that in.
    const readSingles = (part: Batch) =>
      this.keys.map(({ isSingle }, depth) => (isSingle ? read(depth, part) : undefined));
    inTurn(batch, readSingles, (singles, part, offset) =>
      expansion.run(part, (chunk, parents) => {
        const columns = singles.map((single, depth) =>
          single ? this.repeated(depth, single, part.size, parents, chunk.size) : read(depth, chunk),
        );
        visit(chunk, this.groupsOf(columns, chunk.size), (position) => offset + parents[position]);
        return Flow.More;
      }),
    );
  }

  /** For keys that each have one value. The groups last until the next call. */
  groupsOfEach(batch: Batch): Int32Array {
    const { readers } = this.readingFor(batch);
    return this.groupsOf(
      readers.map((_, depth) => this.read(readers, depth, batch)),
      batch.size,
    );
  }

  /** The selector as `assign`'s visitor must read it: within the elements that gave the keys. */
  following(selector: Selector): Selector {
    return this.sharedAxes.length > 0 ? within(selector, this.sharedAxes) : selector;
  }

  /** Adds a group for a bucket that no record is in. Its other keys are missing. */
  addGap(bucket: Value): number {
    const group = this.table.groupOf(this.keys.map((_, depth) => (depth === 0 ? bucket : MISSING)));
    this.gaps.add(group);
    return group;
  }

  private read(readers: readonly Evaluate[], depth: number, batch: Batch): Int32Array {
    const values = readers[depth](batch);
    return depth === 0 && this.bucket ? this.bucket(values, batch) : values.json(batch.size);
  }

  private groupsOf(columns: readonly Int32Array[], size: number): Int32Array {
    this.groups = withRoom(this.groups, size);
    this.table.assign(columns, size, this.groups);
    return this.groups;
  }

  private repeated(depth: number, values: Int32Array, length: number, parents: Int32Array, size: number): Int32Array {
    if (parents === POSITIONS) return values;
    this.columns[depth] = gather(values, length, parents, size, this.columns[depth]);
    return this.columns[depth];
  }
}
