// Small states that hold one figure for each group, and can be merged. Commands that summarise are made of them.

import type { Mergeable } from "../../merging/mergeable";
import type { Parcels } from "../../merging/parcels";
import type { Grouping } from "../../query/keys/grouping";
import type { SavedLevel } from "../../query/keys/key-level";
import { NumberList } from "../../tables/number-list";

/** Groups are numbered from 0, and each is first seen after those before it. */
export interface Aggregator<Saved = unknown> {
  /** Gives all that has been gathered since the last call, and forgets it. */
  save(parcels: Parcels): Saved;
  /** `groups` has, for each saved group, the group that it is here. */
  merge(saved: Saved, groups: Int32Array, parcels: Parcels): void;
}

export class GroupCounts implements Aggregator<Float64Array<ArrayBuffer>> {
  private readonly counts = new NumberList();

  add(group: number, amount = 1): void {
    while (this.counts.length <= group) this.counts.push(0);
    this.counts.items[group] += amount;
  }

  total(group: number): number {
    return group < this.counts.length ? this.counts.items[group] : 0;
  }

  save(parcels: Parcels): Float64Array<ArrayBuffer> {
    return this.counts.save(parcels);
  }

  merge(saved: Float64Array<ArrayBuffer>, groups: Int32Array, parcels: Parcels): void {
    for (let group = 0; group < saved.length; group++) this.add(groups[group], saved[group]);
    parcels.recycle(saved.buffer);
  }
}

export interface SavedGroups {
  readonly keys: readonly SavedLevel[];
  readonly figures: readonly unknown[];
}

/** The state of a command that groups its records and keeps these aggregators. */
export function groupedState(grouping: Grouping, aggregators: readonly Aggregator[]): Mergeable<SavedGroups> {
  return {
    save: (parcels) => ({ keys: grouping.save(parcels), figures: aggregators.map((each) => each.save(parcels)) }),
    merge({ keys, figures }, { parcels }) {
      const groups = grouping.merge(keys, parcels);
      for (const [index, aggregator] of aggregators.entries()) aggregator.merge(figures[index], groups, parcels);
    },
  };
}
