// The two ways to a row's cells: all fields of the record, or those that --columns names.

import { Flattener } from "../../../json/flatten";
import type { JsonRecord } from "../../../json/record";
import type { Value } from "../../../json/value";
import { endOf, Kind, kindOf, MISSING } from "../../../json/value";
import { asOneValue } from "../../../query/paths/gathering";
import type { Scope } from "../../../query/scope";
import type { Cells, Column } from "./grid-format";

export interface RowMaker {
  /** In the order of their ids. */
  readonly columns: readonly Column[];
  /** Finds a record's cells, and with them any new columns. */
  read(record: JsonRecord): void;
  /** By column id. A cell that the record lacks is MISSING. */
  readonly cells: Cells;
  /** Makes these the columns, in a lane. */
  reset(names: readonly string[]): void;
}

export class AllFields implements RowMaker {
  readonly columns: Column[] = [];
  readonly cells = { starts: [] as Value[], ends: [] as number[] };
  private readonly byName = new Map<string, Column>();
  private readonly flattener = new Flattener((name) => this.columnNamed(name));

  read(record: JsonRecord): void {
    const { starts, ends } = this.cells;
    const { flattener } = this;
    const count = flattener.flatten(record.start);
    for (let id = 0; id < this.columns.length; id++) starts[id] = ends[id] = MISSING;
    for (let cell = 0; cell < count; cell++) {
      const { id } = flattener.columns[cell];
      starts[id] = flattener.starts[cell];
      ends[id] = flattener.ends[cell];
    }
  }

  reset(names: readonly string[]): void {
    const isPrefix = this.columns.every(({ name }, id) => name === names[id]);
    if (!isPrefix) {
      this.columns.length = 0;
      this.byName.clear();
      this.flattener.forget();
    }
    for (const name of names) this.columnNamed(name);
  }

  private columnNamed(name: string): Column {
    const known = this.byName.get(name);
    if (known) return known;
    const column = { name, id: this.columns.length };
    this.columns.push(column);
    this.byName.set(name, column);
    return column;
  }
}

export class NamedFields implements RowMaker {
  readonly columns: readonly Column[];
  readonly cells = { starts: [] as Value[], ends: [] as number[] };
  private readonly readers: readonly ((record: JsonRecord) => Value)[];

  constructor(names: readonly string[], scope: Scope) {
    this.columns = names.map((name, id) => ({ name: name === "." ? "value" : name, id }));
    this.readers = names.map((name) => {
      if (name !== "value") return asOneValue(scope.selector(name));
      const field = scope.optionalPath(name);
      return (record) => (kindOf(record.start) === Kind.Object ? field.get(record) : record.start);
    });
  }

  read(record: JsonRecord): void {
    const { starts, ends } = this.cells;
    for (let id = 0; id < this.readers.length; id++) {
      starts[id] = this.readers[id](record);
      ends[id] = starts[id] && endOf(starts[id]);
    }
  }

  reset(): void {}
}
