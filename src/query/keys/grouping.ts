import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Parcels } from "../../merging/parcels";
import type { Selector } from "../paths/selector";
import type { Bucketing } from "./bucket";
import { KeyLevel } from "./key-level";
import type { SavedLevel } from "./segment-level";
import { SegmentLevel } from "./segment-level";

/** Sorts records into nested groups, one level for each key. A group of the last level is a leaf. */
export class Grouping {
  readonly levels: readonly KeyLevel[];
  private readonly inSegment: readonly SegmentLevel[] | undefined;

  constructor(
    readonly keys: readonly Selector[],
    private readonly bucket: Bucketing | undefined,
    isInLane: boolean,
  ) {
    this.levels = keys.map((_, depth) => new KeyLevel(depth > 0));
    this.inSegment = isInLane ? keys.map((_, depth) => new SegmentLevel(depth > 0)) : undefined;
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
  assign(record: JsonRecord, visit: (leaf: number, record: JsonRecord) => void, from = 0, parent = 0): void {
    const { keys } = this;
    let group = parent;
    for (let depth = from; depth < keys.length; depth++) {
      if (keys[depth].isSingle) {
        group = this.groupOf(depth, keys[depth].get(record), group, record);
        continue;
      }
      for (const value of keys[depth].all(record)) {
        this.assign(record, visit, depth + 1, this.groupOf(depth, value, group, record));
      }
      return;
    }
    visit(group, record);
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
