import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Evaluate, ValuePool, Vector } from "../batches/vector";
import type { Axis } from "./axis";

/** How a selector with several values moves with others. */
export interface Movement {
  /** The arrays that it goes through, outermost first. */
  readonly axes: readonly Axis[];
  /** Its value at the elements where those axes stand. */
  readonly here: (record: JsonRecord) => Value;
  /** Makes a quicker `here` for whole batches. It gives undefined for a batch that it cannot read. */
  readonly reader?: (pool?: ValuePool) => (batch: Batch) => Vector | undefined;
}

/** Gives values for a record: a path, a formula or a user's function. They last until the selector's next use. */
export interface Selector {
  /** What a column of its values is called. */
  readonly label: string;
  /** It gives one value for each record. */
  readonly isSingle: boolean;
  /** Set if it only reads the member of just this name. */
  readonly memberName?: string;
  /** Absent if it is single. */
  readonly movement?: Movement;
  /** The value, or the first if there are several. */
  get(record: JsonRecord): Value;
  /** Makes what gives `get` for a whole batch, or `movement.here` if it has several values. */
  reader?(): Evaluate;
  /** Moving its axes gives just the values of `all`. */
  readonly isSameAsItsAxes?: boolean;
  /** The same for a formula, which must be asked for each batch, since a field of its name may stand in its place. */
  readonly followsAxesIn?: (batch: Batch) => boolean;
  /** Every value. A record that has none gives one MISSING. */
  all(record: JsonRecord): Value[];
}
