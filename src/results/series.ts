import type { Flow } from "../base/flow";
import type { Emit } from "./result";

/** Files that a pattern names, written one after the other. They replace the old ones when the run succeeds. */
export interface FileSeries {
  /** `values` go where the pattern has their names. */
  begin(values: readonly string[]): void;
  readonly write: Emit;
  end(): Flow;
}
