import { isContainer, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { Parcel } from "../../merging/parcels";
import { type Parcels, requireRoom } from "../../merging/parcels";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";

/** Few enough to stay in the processor's cache. Looking up more would only do the main thread's work twice. */
const MOST_GROUPS_LOOKED_UP = 2048;

/** The groups of one key in a segment, in the order of first sight. One group may be listed several times. */
export interface SavedLevel {
  /** The first value of each, with a line feed after it. A missing one is an empty line. */
  readonly values: Parcel;
  /** Empty for the first key. */
  readonly parents: Float64Array<ArrayBuffer>;
}

/** Takes the place of a KeyLevel in a lane. It needs no exact groups, because merging joins those that are the same. */
export class SegmentLevel {
  private table = new KeyTable();
  private readonly values = new Builder();
  private readonly parents = new NumberList();
  private readonly key = new Builder();
  private size = 0;

  constructor(private readonly hasParents: boolean) {}

  groupOf(value: Value, parent: number): number {
    const { table, values } = this;
    let start = value;
    let end = value && kernel.endOf(value);
    const valueEnd = end;
    if (this.hasParents) ({ start, end } = this.key.clear().uint32(parent).copy(value, end));
    const known = table.size < MOST_GROUPS_LOOKED_UP ? table.add(start, end) : table.numberOf(start, end);
    if (known !== -1 && known < this.size) return known;
    if (this.hasParents) this.parents.push(parent);
    requireRoom(
      (isContainer(value) ? values.compact(value, valueEnd) : values.copy(value, valueEnd)).byte(Ascii.LineFeed),
    );
    return this.size++;
  }

  save(parcels: Parcels): SavedLevel {
    this.table = new KeyTable();
    this.size = 0;
    return { values: parcels.takeFrom(this.values), parents: this.parents.save(parcels) };
  }
}
