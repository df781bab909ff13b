import type { Numeric } from "../../json/value";
import type { Parcels } from "../../merging/parcels";
import { clamped } from "../../query/scalars/exact-sum";
import { NumberList } from "../../tables/number-list";
import { type Aggregator, GroupCounts } from "./aggregators";
import { type SavedSums, Sums } from "./sums";

export interface SavedMeans {
  readonly sums: SavedSums;
  readonly counts: Float64Array<ArrayBuffer>;
  readonly least: Float64Array<ArrayBuffer>;
  readonly greatest: Float64Array<ArrayBuffer>;
}

/** The mean of each group as `stats` gives it, without keeping the numbers. */
export class Means implements Aggregator<SavedMeans> {
  private readonly sums = new Sums();
  private readonly counts = new GroupCounts();
  private readonly least = new NumberList();
  private readonly greatest = new NumberList();

  add(group: number, number: Numeric): void {
    this.sums.add(group, number);
    this.counts.add(group);
    this.widen(group, Number(number), Number(number));
  }

  total(group: number): Numeric | undefined {
    const count = this.counts.total(group);
    if (count === 0) return undefined;
    const mean = this.sums.mean(group, count);
    return typeof mean === "bigint" ? mean : clamped(mean, this.least.items[group], this.greatest.items[group]);
  }

  save(parcels: Parcels): SavedMeans {
    const [counts, least, greatest] = [this.counts, this.least, this.greatest].map((list) => list.save(parcels));
    return { sums: this.sums.save(parcels), counts, least, greatest };
  }

  merge({ sums, counts, least, greatest }: SavedMeans, groups: Int32Array, parcels: Parcels): void {
    this.sums.merge(sums, groups, parcels);
    this.counts.merge(counts, groups, parcels);
    for (let saved = 0; saved < least.length; saved++) this.widen(groups[saved], least[saved], greatest[saved]);
    for (const { buffer } of [least, greatest]) parcels.recycle(buffer);
  }

  private widen(group: number, low: number, high: number): void {
    const { least, greatest } = this;
    while (least.length <= group) {
      least.push(Infinity);
      greatest.push(-Infinity);
    }
    least.items[group] = Math.min(least.items[group], low);
    greatest.items[group] = Math.max(greatest.items[group], high);
  }
}
