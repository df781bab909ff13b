// A command that replaces one member need not write its records for the next to read their values. It gives copies of
// their rows with another value in that slot, and puts a record's bytes together only if that is asked for.

import { BATCH_SIZE, kernelPositions, kernelResults, kernelValues } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import { MISSING } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { IndexedName, NameIndex } from "../../kernel/name-index";
import { ValuePool } from "../../query/batches/vector";

export class ChangedRows {
  private readonly table = new Builder();
  private readonly rows = new Int32Array(BATCH_SIZE);

  constructor(private readonly names: NameIndex) {}

  /**
   * Gives rows that last until the next call. One whose value is missing stays as it is. The slots below the member
   * must be empty, as they are unless it is an object.
   */
  with({ slot, ancestors, node }: IndexedName, rows: Int32Array, values: Int32Array, size: number): Int32Array {
    const { rowSize } = this.names;
    this.table.reserve(size * rowSize);
    const [list, given] = [kernelPositions.put(rows, size), kernelValues.put(values, size)];
    const around = kernelResults.put(Int32Array.from(ancestors), ancestors.length);
    kernel.changeRows(list, given, size, slot, node, around, ancestors.length, this.table.start, rowSize);
    return kernelPositions.copyTo(this.rows, size);
  }
}

/** The bytes of those records of a batch that have been asked for. They stay where they are while it lasts. */
export class LateRecords {
  count = 0;
  private readonly starts = new Int32Array(BATCH_SIZE);
  private readonly ends = new Int32Array(BATCH_SIZE);
  private readonly pool = new ValuePool();

  clear(): void {
    if (this.count > 0) this.starts.fill(MISSING);
    this.count = 0;
    this.pool.clear();
  }

  has(position: number): boolean {
    return this.starts[position] !== MISSING;
  }

  add(position: number, { start, end }: { readonly start: number; readonly end: number }): void {
    this.starts[position] = this.pool.add(start, end);
    this.ends[position] = this.starts[position] + end - start;
    this.count++;
  }

  show(position: number, view: JsonRecord): JsonRecord {
    view.start = this.starts[position];
    view.end = this.ends[position];
    return view;
  }
}
