import type { Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import type { Parcel, Parcels } from "../../merging/parcels";
import { appendIdentity } from "../../query/keys/identity";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { type Aggregator, GroupCounts } from "./aggregators";
import { forEachLine } from "./group-values";

export interface SavedDistinct {
  /** A line for each value, in the one spelling that equal values share. */
  readonly values: Parcel;
  /** The group of each line. */
  readonly groups: Float64Array<ArrayBuffer>;
}

const MORE_BYTES = 0x80;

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
  private readonly keys = new Builder();
  private readonly lines = new Builder();
  private readonly ends = new NumberList();

  add(group: number, value: Value): void {
    const { start, end } = appendIdentity(appendGroup(this.keys.clear(), group), value);
    this.addKey(group, start, end);
  }

  count(group: number): number {
    return this.counts.total(group);
  }

  save(parcels: Parcels): SavedDistinct {
    const [lines, groups] = [this.lines.clear(), new NumberList()];
    for (let entry = 0; entry < this.table.size; entry++) {
      const { start, end } = this.table.keys.appendTo(this.keys.clear(), entry);
      let [at, group] = [start, 0];
      do group |= (bytes[at] & ~MORE_BYTES) << (7 * (at - start));
      while (bytes[at++] >= MORE_BYTES);
      groups.push(group);
      lines.copy(at, end).byte(Ascii.LineFeed);
    }
    [this.table, this.counts] = [new KeyTable(), new GroupCounts()];
    return { values: parcels.takeFrom(lines), groups: groups.save(parcels) };
  }

  merge({ values, groups }: SavedDistinct, ownGroups: Int32Array, parcels: Parcels): void {
    const { keys, ends, table } = this;
    keys.clear();
    ends.length = 0;
    ends.push(0);
    forEachLine(values, this.lines, (value, line, end) => {
      ends.push(appendGroup(keys, ownGroups[groups[line]]).copy(value, end).length);
    });
    const startOf = (line: number) => (keys.start + ends.items[line]) | 0;
    const homes = new Int32Array(ends.length - 1);
    for (let line = 0; line < homes.length; line++) homes[line] = table.homeOf(startOf(line), startOf(line + 1));
    table.preload(homes);
    for (let line = 0; line < homes.length; line++)
      this.addKey(ownGroups[groups[line]], startOf(line), startOf(line + 1));
    for (const { buffer } of [values, groups]) parcels.recycle(buffer);
  }

  private addKey(group: number, start: number, end: number): void {
    const known = this.table.size;
    if (this.table.add(start, end) === known) this.counts.add(group);
  }
}
