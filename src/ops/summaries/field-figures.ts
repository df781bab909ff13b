// What `fields --stats` adds for each path. A field is a group here.

import { endOf, isNil, type Value } from "../../json/value";
import { type Aggregate, ValueQueue } from "../../query/aggregates/aggregate";
import { Extremes } from "../../query/aggregates/choices";
import { Counts, DistinctCounts } from "../../query/aggregates/counts";
import { ColumnTest, FALSE } from "../../query/batches/vector";
import { Raw } from "../../query/formula/values/datum";
import type { Zone } from "../../query/time/zone";
import type { DocumentWriter } from "../../results/document";
import { KeyTable } from "../../tables/key-table";

/** Most fields have few values, and one that was seen before changes nothing. So many are remembered. */
const FIELDS_REMEMBERED = 256;
const SPELLINGS_REMEMBERED = 256;

export class FieldFigures {
  private readonly aggregates: ReadonlyMap<string, Aggregate>;
  private readonly queue = new ValueQueue((input) => {
    for (const aggregate of this.resized()) aggregate.update(input);
  });
  private spellings: (KeyTable | undefined)[] = [];
  private fieldCount = 0;

  constructor(zone: Zone) {
    this.aggregates = new Map<string, Aggregate>([
      ["nulls", new Counts((values) => values.test(ColumnTest.IsSomething), FALSE)],
      ["distinct", new DistinctCounts()],
      ["min", new Extremes(-1, zone)],
      ["max", new Extremes(1, zone)],
    ]);
  }

  /** The value must last until `flush`. */
  add(field: number, value: Value): void {
    this.fieldCount = Math.max(this.fieldCount, field + 1);
    if (isNil(value) || !this.isRepeat(field, value)) this.queue.addValue(field, value);
  }

  flush(): void {
    this.queue.flush();
  }

  save(): unknown[] {
    const exported = this.resized().map((aggregate) => aggregate.export(true));
    for (const aggregate of this.aggregates.values()) aggregate.clear();
    [this.spellings, this.fieldCount] = [[], 0];
    return exported;
  }

  merge(exported: readonly unknown[], fields: Int32Array): void {
    this.fieldCount = fields.reduce((count, field) => Math.max(count, field + 1), this.fieldCount);
    for (const [index, aggregate] of this.resized().entries()) aggregate.import(exported[index], fields);
  }

  write(field: number, row: DocumentWriter): void {
    for (const [name, aggregate] of this.aggregates) {
      const datum = aggregate.finalize(field);
      row.name(name);
      if (datum instanceof Raw) row.value(datum.value);
      else row.scalar(typeof datum === "number" || typeof datum === "boolean" ? datum : null);
    }
  }

  private resized(): Aggregate[] {
    const aggregates = [...this.aggregates.values()];
    for (const aggregate of aggregates) aggregate.resize(this.fieldCount);
    return aggregates;
  }

  private isRepeat(field: number, value: Value): boolean {
    if (field >= FIELDS_REMEMBERED) return false;
    const seen = this.spellings[field] ?? new KeyTable();
    this.spellings[field] = seen;
    const known = seen.size;
    return known < SPELLINGS_REMEMBERED && seen.add(value, endOf(value)) < known;
  }
}
