import { isEmptyContainer, nextElement, skipBlanks } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { Parcels } from "../../merging/parcels";
import type { Axis } from "../paths/axis";
import { Combinations } from "../paths/combinations";
import { within } from "../paths/lockstep";
import type { Selector } from "../paths/selector";
import type { Bucketing } from "./bucket";
import type { SavedLevel } from "./key-level";
import { KeyLevel } from "./key-level";
import { SegmentLevel } from "./segment-level";

type LeafVisit = (leaf: number, record: JsonRecord) => void;

export interface GroupingNeeds {
  /** The axes of what the command reads for each group, which the keys move with. */
  readonly followed?: readonly Axis[];
  /** What it keeps for a group depends on the order of the group's records. */
  readonly keepsOrder?: boolean;
}

/** Sorts records into nested groups, one level for each key. A group of the last level is a leaf. */
export class Grouping {
  readonly levels: readonly KeyLevel[];
  readonly gaps = new Set<number>();
  private readonly inSegment: readonly SegmentLevel[] | undefined;
  /** Set if a key moves with another key, or with what is read for each group. */
  private readonly combinations: Combinations | undefined;

  constructor(
    readonly keys: readonly Selector[],
    private readonly bucket: Bucketing | undefined,
    isInLane: boolean,
    { followed = [], keepsOrder = false }: GroupingNeeds = {},
  ) {
    const combinations = keys.length > 1 || followed.length > 0 ? new Combinations(keys, followed) : undefined;
    this.combinations = combinations?.axes.length ? combinations : undefined;
    this.levels = keys.map((_, depth) => new KeyLevel(depth > 0));
    this.inSegment = isInLane ? keys.map((_, depth) => new SegmentLevel(depth > 0, keepsOrder)) : undefined;
  }

  get isBucketed(): boolean {
    return this.bucket !== undefined;
  }

  get labels(): string[] {
    return this.keys.map(({ label }) => label);
  }

  /** With no keys there is the one leaf 0. */
  get leafCount(): number {
    return this.levels.at(-1)?.size ?? 1;
  }

  /** Calls `visit` with each leaf that the record belongs to. A new leaf has the next number. */
  assign(record: JsonRecord, visit: LeafVisit): void {
    if (!this.combinations) this.assignEach(record, visit, 0, 0);
    else {
      this.combinations.visit(record, (values) => {
        let group = 0;
        for (let depth = 0; depth < values.length; depth++) group = this.groupOf(depth, values[depth], group, record);
        visit(group, record);
      });
    }
  }

  /** The selector as `assign`'s visitor must read it: within the elements that gave the keys. */
  following(selector: Selector): Selector {
    return this.combinations ? within(selector, this.combinations.axes) : selector;
  }

  private assignEach(record: JsonRecord, visit: LeafVisit, from: number, parent: number): void {
    const { keys } = this;
    let group = parent;
    for (let depth = from; depth < keys.length; depth++) {
      if (keys[depth].isSingle) {
        group = this.groupOf(depth, keys[depth].get(record), group, record);
        continue;
      }
      const array = keys[depth].arrayIn?.(record) ?? MISSING;
      if (array === MISSING)
        for (const value of keys[depth].all(record)) this.descend(record, visit, depth, group, value);
      else if (isEmptyContainer(array)) this.descend(record, visit, depth, group, MISSING);
      else
        for (let at = skipBlanks(array + 1); at !== MISSING; at = nextElement(at))
          this.descend(record, visit, depth, group, at);
      return;
    }
    visit(group, record);
  }

  private descend(record: JsonRecord, visit: LeafVisit, depth: number, parent: number, value: Value): void {
    this.assignEach(record, visit, depth + 1, this.groupOf(depth, value, parent, record));
  }

  /** Adds a leaf for a bucket that no record is in. Its other keys are missing. */
  addGap(bucket: Value): number {
    const leaf = this.levels.reduce((parent, level, depth) => level.groupOf(depth === 0 ? bucket : MISSING, parent), 0);
    this.gaps.add(leaf);
    return leaf;
  }

  /** The groups that lead to a leaf, one for each level. */
  lineage(leaf: number): number[] {
    const groups = new Array<number>(this.levels.length);
    for (let depth = groups.length - 1, group = leaf; depth >= 0; group = this.levels[depth--].parentOf(group)) {
      groups[depth] = group;
    }
    return groups;
  }

  save(parcels: Parcels): SavedLevel[] {
    return (this.inSegment ?? this.levels).map((level) => level.save(parcels));
  }

  /** Returns, for each saved leaf, the leaf that it is here. */
  merge(saved: readonly SavedLevel[], parcels: Parcels): Int32Array {
    let groups: Int32Array = new Int32Array(1);
    for (const [depth, { values, parents }] of saved.entries()) {
      groups = this.levels[depth].merge(values, parents, groups);
      for (const { buffer } of [values, parents]) parcels.recycle(buffer);
    }
    return groups;
  }

  private groupOf(depth: number, value: Value, parent: number, record: JsonRecord): number {
    const key = depth === 0 && this.bucket ? this.bucket(value, record) : value;
    return this.inSegment ? this.inSegment[depth].groupOf(key, parent) : this.levels[depth].groupOf(key, parent);
  }
}
