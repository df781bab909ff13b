// What `fields --stats` adds for each path.

import { endOf, isNil, MISSING, type Value } from "../../json/value";
import type { Parcels } from "../../merging/parcels";
import type { Zone } from "../../query/time/zone";
import type { DocumentWriter } from "../../results/document";
import { KeyTable } from "../../tables/key-table";
import { type Aggregator, GroupCounts } from "./aggregators";
import { DistinctValues } from "./distinct-values";
import { Extremes } from "./extremes";

/** Most fields have few values, and one that was seen before changes no figure. So many are remembered. */
const FIELDS_REMEMBERED = 256;
const SPELLINGS_REMEMBERED = 256;

/** A field is a group here. */
export class FieldFigures implements Aggregator<readonly unknown[]> {
  private readonly aggregators: readonly Aggregator[];
  private spellings: (KeyTable | undefined)[] = [];
  private readonly nulls = new GroupCounts();
  private readonly distinct: DistinctValues;
  private readonly min: Extremes;
  private readonly max: Extremes;

  constructor(zone: Zone, isInLane: boolean) {
    this.distinct = new DistinctValues(isInLane);
    this.min = new Extremes(-1, zone);
    this.max = new Extremes(1, zone);
    this.aggregators = [this.nulls, this.distinct, this.min, this.max];
  }

  add(field: number, value: Value): void {
    if (isNil(value)) this.nulls.add(field);
    else if (!this.isRepeat(field, value)) {
      this.distinct.add(field, value);
      this.min.add(field, value, this.max);
    }
  }

  save(parcels: Parcels): unknown[] {
    this.spellings = [];
    return this.aggregators.map((each) => each.save(parcels));
  }

  merge(saved: readonly unknown[], fields: Int32Array, parcels: Parcels): void {
    for (const [index, each] of this.aggregators.entries()) each.merge(saved[index], fields, parcels);
  }

  private isRepeat(field: number, value: Value): boolean {
    if (field >= FIELDS_REMEMBERED) return false;
    const seen = this.spellings[field] ?? new KeyTable();
    this.spellings[field] = seen;
    const known = seen.size;
    return known < SPELLINGS_REMEMBERED && seen.add(value, endOf(value)) < known;
  }

  write(field: number, row: DocumentWriter): void {
    row.name("nulls");
    row.scalar(this.nulls.total(field));
    row.name("distinct");
    row.scalar(this.distinct.count(field));
    for (const name of ["min", "max"] as const) {
      const value = this[name].of(field);
      row.name(name);
      if (value === MISSING) row.scalar(null);
      else row.value(value);
    }
  }
}
