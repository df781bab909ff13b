import { type Batch, LazyBatch } from "../../json/batch";
import type { Vector } from "./vector";

/**
 * Computed records whose numbers are still columns. Their bytes are written only when a record or a row is asked for,
 * so the groups that `sortBy n then take 3` turns away never become JSON.
 */
export class ColumnBatch extends LazyBatch {
  constructor(
    size: number,
    /** By the member's name. */
    readonly numbers: ReadonlyMap<string, Vector>,
    write: () => Batch,
  ) {
    super(size, write);
  }
}
