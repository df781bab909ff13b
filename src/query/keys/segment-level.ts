import { isContainer, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import { type Parcels, requireRoom } from "../../merging/parcels";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { appendGroupName, type SavedLevel } from "./key-level";

/** Few enough to stay in the processor's cache. Looking up more would only do the main thread's work twice. */
const MOST_GROUPS_LOOKED_UP = 2048;

/** Takes the place of a KeyLevel in a lane. It needs no exact groups, because merging joins those that are the same. */
export class SegmentLevel {
  private table = new KeyTable();
  private readonly values = new Builder();
  private readonly parents = new NumberList();
  private readonly key = new Builder();
  private size = 0;

  /** With `keepsOrder`, the records of one group come in their order if its listings are taken in theirs. */
  constructor(
    private readonly hasParents: boolean,
    private readonly keepsOrder: boolean,
  ) {}

  groupOf(value: Value, parent: number): number {
    const { table, values } = this;
    let start = value;
    let end = value && kernel.endOf(value);
    const valueEnd = end;
    if (this.keepsOrder) ({ start, end } = this.nameOf(value, parent));
    else if (this.hasParents) ({ start, end } = this.key.clear().uint32(parent).copy(value, end));
    const known = table.size < MOST_GROUPS_LOOKED_UP ? table.add(start, end) : table.numberOf(start, end);
    if (known !== -1 && known < this.size) return known;
    if (this.hasParents) this.parents.push(parent);
    requireRoom(
      (isContainer(value) ? values.compact(value, valueEnd) : values.copy(value, valueEnd)).byte(Ascii.LineFeed),
    );
    return this.size++;
  }

  /** Two spellings of one key would be two listings, whose records interleave. */
  private nameOf(value: Value, parent: number): Builder {
    const key = this.hasParents ? this.key.clear().uint32(parent) : this.key.clear();
    return appendGroupName(key, value);
  }

  save(parcels: Parcels): SavedLevel {
    this.table = new KeyTable();
    this.size = 0;
    return { values: parcels.takeFrom(this.values), parents: this.parents.save(parcels) };
  }
}
