import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";

/** Gives values for a record: a path, or a user's function. They last until the selector's next use. */
export interface Selector {
  /** What a column of its values is called. */
  readonly label: string;
  /** It gives one value for each record. */
  readonly isSingle: boolean;
  /** The value, or the first if there are several. */
  get(record: JsonRecord): Value;
  /** Every value. A record that has none gives one MISSING. */
  all(record: JsonRecord): Value[];
}
