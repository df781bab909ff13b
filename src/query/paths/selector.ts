import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Axis } from "./axis";

/** How a selector with several values moves with others. */
export interface Movement {
  /** The arrays that it goes through, outermost first. */
  readonly axes: readonly Axis[];
  /** Its value at the elements where those axes stand. */
  readonly here: (record: JsonRecord) => Value;
}

/** Gives values for a record: a path, a formula or a user's function. They last until the selector's next use. */
export interface Selector {
  /** What a column of its values is called. */
  readonly label: string;
  /** It gives one value for each record. */
  readonly isSingle: boolean;
  /** Absent if it is single. */
  readonly movement?: Movement;
  /** The value, or the first if there are several. */
  get(record: JsonRecord): Value;
  /** The array whose elements are all its values, if that is known without a search. Otherwise MISSING. */
  arrayIn?(record: JsonRecord): Value;
  /** Every value. A record that has none gives one MISSING. */
  all(record: JsonRecord): Value[];
}
