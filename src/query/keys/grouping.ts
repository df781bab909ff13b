import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Selector } from "../paths/selector";
import type { Bucketing } from "./bucket";
import { KeyLevel } from "./key-level";

/** Sorts records into nested groups, one level for each key. A group of the last level is a leaf. */
export class Grouping {
  readonly levels: readonly KeyLevel[];

  constructor(
    readonly keys: readonly Selector[],
    private readonly bucket: Bucketing | undefined,
  ) {
    this.levels = keys.map((_, depth) => new KeyLevel(depth > 0));
  }

  get isBucketed(): boolean {
    return this.bucket !== undefined;
  }

  /** Calls `visit` with each leaf that the record belongs to. With no keys there is the one leaf 0. */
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

  private groupOf(depth: number, value: Value, parent: number, record: JsonRecord): number {
    return this.levels[depth].groupOf(depth === 0 && this.bucket ? this.bucket(value, record) : value, parent);
  }

  /** The groups that lead to a leaf, one for each level. */
  lineage(leaf: number): number[] {
    const groups = new Array<number>(this.levels.length);
    for (let depth = groups.length - 1, group = leaf; depth >= 0; group = this.levels[depth--].parentOf(group)) {
      groups[depth] = group;
    }
    return groups;
  }
}
