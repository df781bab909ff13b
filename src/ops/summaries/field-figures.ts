// What `fields --stats` adds for each path.

import { isNil, MISSING, type Value } from "../../json/value";
import type { Zone } from "../../query/time/zone";
import type { DocumentWriter } from "../../results/document";
import { type Aggregator, GroupCounts } from "./aggregators";
import { DistinctValues } from "./distinct-values";
import { Extremes } from "./extremes";

/** A field is a group here. */
export class FieldFigures {
  readonly aggregators: readonly Aggregator[];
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
    else {
      this.distinct.add(field, value);
      this.min.add(field, value, this.max);
    }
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
