import { type Batch, LazyBatch } from "../../json/batch";
import type { Vector } from "./vector";

/**
 * Records whose members are still columns. Their bytes are written only when a record or a row is asked for, so the
 * groups that `sortBy n then take 3` turns away never become JSON.
 */
export class ColumnBatch extends LazyBatch {
  constructor(
    size: number,
    /** By the member's name. Some may be left out. */
    readonly columns: ReadonlyMap<string, Vector>,
    write: () => Batch,
    /** Records in which all other members are the same, and can be read without writing these. */
    private readonly sources?: Batch,
  ) {
    super(size, write);
  }

  /** The batch in which to read the members with these names. Undefined names stand for all members. */
  holding(names: readonly string[] | undefined): Batch {
    const mayReadColumn = !names || names.some((name) => this.columns.has(name));
    return mayReadColumn ? this : (this.sources ?? this);
  }

  override watched(onRecord: (position: number) => void): Batch {
    return new ColumnBatch(this.size, this.columns, () => super.watched(onRecord));
  }
}
