import { Builder } from "../kernel/builder";
import { kernel, wordAt } from "../kernel/heap";
import { Row, Trait } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import { Batch, NO_ROOM, type RecordAt, withRoom } from "./batch";
import { kernelValues } from "./kernel-lists";
import { JsonRecord } from "./record";
import { endOf } from "./value";

/** Makes batches of values that lie in the heap, such as the elements of arrays. The kernel indexes their names. */
export class ValueBatches {
  private readonly table = new Builder();
  private readonly view = new JsonRecord();
  private rows = NO_ROOM;
  private last: { readonly owner: object | undefined; readonly batch: Batch } | undefined;

  constructor(readonly names: NameIndex) {}

  /** It is made only once for one `owner`. The records are numbered from `firstIndex`. */
  of(values: Int32Array, size: number, owner?: object, firstIndex = 0): Batch {
    if (owner && this.last?.owner === owner) return this.last.batch;
    const { table, view } = this;
    const { root, rowSize } = this.names;
    const rows = withRoom(this.rows, size);
    table.reserve(size * rowSize);
    kernel.indexValues(kernelValues.put(values, size), size, root, table.start, rowSize);
    for (let position = 0; position < size; position++) rows[position] = table.start + position * rowSize;
    const recordAt: RecordAt = (position) => {
      const row = rows[position];
      view.start = values[position];
      view.traits = wordAt(row + Row.Traits);
      view.row = view.traits & Trait.IrregularNames ? 0 : row;
      view.end = view.row === 0 ? endOf(view.start) : wordAt(row + Row.End);
      view.index = firstIndex + position;
      return view;
    };
    this.rows = rows;
    this.last = { owner, batch: new Batch(size, rows, recordAt) };
    return this.last.batch;
  }
}
