import type { Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import type { Parcel, Parcels } from "../../merging/parcels";
import { appendIdentity } from "../../query/keys/identity";
import { SegmentLevel } from "../../query/keys/segment-level";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { type Aggregator, GroupCounts } from "./aggregators";
import { forEachLine } from "./group-values";

export interface SavedDistinct {
  /** A line for each value. One value may be listed several times. */
  readonly values: Parcel;
  /** The group of each line. */
  readonly groups: Float64Array<ArrayBuffer>;
}

const MORE_BYTES = 0x80;
/** Values are looked up this many at a time, so that their cache misses overlap. */
const BATCH = 256;

/** Seven bits a byte, so that most keys are short enough to be found without a look at the stored ones. */
function appendGroup(key: Builder, group: number): Builder {
  let rest = group;
  for (; rest >= MORE_BYTES; rest >>>= 7) key.byte(rest | MORE_BYTES);
  return key.byte(rest);
}

/** Counts the different values of each group, as `uniqBy` tells them apart. All lie in one table, after their group. */
export class DistinctValues implements Aggregator<SavedDistinct> {
  private table = new KeyTable();
  private counts = new GroupCounts();
  /** A lane only lists its values, because the main thread must look them up in any case. */
  private readonly inSegment: SegmentLevel | undefined;
  private readonly lines = new Builder();
  /** The batch that has yet to be looked up. */
  private readonly keys = new Builder();
  private readonly starts = new Int32Array(BATCH + 1);
  private readonly groups = new Int32Array(BATCH);
  private readonly hashes = new Int32Array(BATCH);
  private waiting = 0;

  constructor(isInLane: boolean) {
    this.inSegment = isInLane ? new SegmentLevel(true, false) : undefined;
  }

  add(group: number, value: Value): void {
    if (this.inSegment) this.inSegment.groupOf(value, group);
    else {
      this.groups[this.waiting++] = group;
      this.starts[this.waiting] = appendIdentity(appendGroup(this.keys, group), value).length;
      if (this.waiting === BATCH) this.lookUp();
    }
  }

  count(group: number): number {
    this.lookUp();
    return this.counts.total(group);
  }

  save(parcels: Parcels): SavedDistinct {
    const listed = this.inSegment?.save(parcels);
    if (listed) return { values: listed.values, groups: listed.parents };
    this.lookUp();
    const [lines, groups] = [this.lines.clear(), new NumberList()];
    for (let entry = 0; entry < this.table.size; entry++) {
      const { start, end } = this.table.keys.appendTo(this.keys, entry);
      let [at, group] = [start, 0];
      do group |= (bytes[at] & ~MORE_BYTES) << (7 * (at - start));
      while (bytes[at++] >= MORE_BYTES);
      groups.push(group);
      lines.copy(at, end).byte(Ascii.LineFeed);
      this.keys.clear();
    }
    [this.table, this.counts] = [new KeyTable(), new GroupCounts()];
    return { values: parcels.takeFrom(lines), groups: groups.save(parcels) };
  }

  merge({ values, groups }: SavedDistinct, ownGroups: Int32Array, parcels: Parcels): void {
    forEachLine(values, this.lines, (value, line) => this.add(ownGroups[groups[line]], value));
    for (const { buffer } of [values, groups]) parcels.recycle(buffer);
  }

  private lookUp(): void {
    const { table, starts, hashes, waiting } = this;
    if (waiting === 0) return;
    const { start } = this.keys;
    for (let key = 0; key < waiting; key++) hashes[key] = table.hashOf(start + starts[key], start + starts[key + 1]);
    table.preload(hashes.subarray(0, waiting));
    for (let key = 0; key < waiting; key++) {
      const known = table.size;
      if (table.add(start + starts[key], start + starts[key + 1]) === known) this.counts.add(this.groups[key]);
    }
    this.keys.clear();
    this.waiting = 0;
  }
}
