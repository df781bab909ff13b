import { Builder } from "../kernel/builder";
import { kernel, wordAt } from "../kernel/heap";
import { Row } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import { Batch, type RecordAt, trustedRow } from "./batch";
import { countUp, kernelValues, NO_ROOM, withRoom } from "./lists";
import { JsonRecord } from "./record";
import { endOf } from "./value";

/** Makes batches of values that lie in the heap, such as the elements of arrays. The kernel indexes their names. */
export class ValueBatches {
  private readonly table = new Builder();
  private readonly view = new JsonRecord();
  private rows = NO_ROOM;
  private last: { readonly owner: object; readonly batch: Batch } | undefined;

  constructor(readonly names: NameIndex) {}

  private index(values: Int32Array, size: number): Int32Array {
    const { root, rowSize } = this.names;
    return this.rowsFrom(size, (table) =>
      kernel.indexValues(kernelValues.put(values, size), size, root, table, rowSize),
    );
  }

  private rowsOfLines(starts: Int32Array, size: number, isIndexed: boolean): Int32Array {
    const { names } = this;
    return this.rowsFrom(size, (table) => {
      const list = kernelValues.put(starts, size + 1);
      if (isIndexed) kernel.indexLines(list, size, names.root, table, names.rowSize);
      else kernel.spanLines(list, size, table, names.rowSize);
    });
  }

  private rowsFrom(size: number, fill: (table: number) => void): Int32Array {
    const { table } = this;
    const { rowSize } = this.names;
    table.reserve(size * rowSize);
    fill(table.start);
    this.rows = countUp(withRoom(this.rows, size), 0, size, table.start, rowSize);
    return this.rows;
  }

  /**
   * The lines of compact JSON that begin at `starts`. `describe` says where a record came from, and gives its view or one
   * that stands for it. If it may do the latter, the batch is not `isInRows`.
   */
  ofLines(
    starts: Int32Array,
    size: number,
    isIndexed: boolean,
    describe: (view: JsonRecord, position: number) => JsonRecord,
    isInRows = true,
  ): Batch {
    const { view } = this;
    const rows = this.rowsOfLines(starts, size, isIndexed);
    const recordAt: RecordAt = (position) => {
      const record = describe(view, position);
      view.start = starts[position];
      view.end = starts[position + 1] - 1;
      view.row = trustedRow(rows[position]);
      return record;
    };
    return new Batch(size, rows, recordAt, isInRows);
  }

  /** As `ofLines`, where each line of `json` is a changed form of the record at its position. */
  derived(sources: Batch, json: Builder, starts: Int32Array, isIndexed: boolean): Batch {
    return this.ofLines(starts, sources.size, isIndexed, (view, position) =>
      view.derive(sources.record(position), json),
    );
  }

  /** It is made only once for one `owner`. */
  of(values: Int32Array, size: number, owner: object): Batch {
    if (this.last?.owner === owner) return this.last.batch;
    const { view } = this;
    const rows = this.index(values, size);
    const recordAt: RecordAt = (position) => {
      view.start = values[position];
      view.traits = wordAt(rows[position] + Row.Traits);
      view.row = trustedRow(rows[position]);
      view.end = view.row === 0 ? endOf(view.start) : wordAt(view.row + Row.End);
      view.index = position;
      return view;
    };
    this.last = { owner, batch: new Batch(size, rows, recordAt) };
    return this.last.batch;
  }
}
