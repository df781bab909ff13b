import { Batch } from "../../json/batch";
import { NO_ROOM } from "../../json/lists";
import type { Vector } from "./vector";

/**
 * Computed records whose numbers are still columns. Their bytes are written only when a record or a row is asked for,
 * so the groups that `sortBy n then take 3` turns away never become JSON.
 */
export class ColumnBatch extends Batch {
  private written: Batch | undefined;

  constructor(
    size: number,
    /** By the member's name. */
    readonly numbers: ReadonlyMap<string, Vector>,
    private readonly write: () => Batch,
  ) {
    super(size, NO_ROOM, (position) => this.records.record(position));
  }

  override get rows(): Int32Array {
    return this.records.rows;
  }

  private get records(): Batch {
    this.written ??= this.write();
    return this.written;
  }
}
