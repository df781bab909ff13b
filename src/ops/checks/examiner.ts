import type { JsonRecord } from "../../json/record";
import type { Mergeable } from "../../merging/mergeable";
import type { Evaluate } from "../../query/batches/vector";
import type { Explanation } from "../../query/conditions/condition";
import type { NamedPath } from "../../query/findings/error-body";

/** One of the ways in which a record fails a schema. */
export interface Violation {
  /** That of the value, or of the member that is lacking. It is empty for the record itself. */
  readonly path: string;
  readonly keyword: string;
  explain(): Explanation;
}

/** The test behind one kind of rule. */
export interface Examiner {
  /** It compares records with each other. */
  readonly needsOrder?: boolean;
  /** What it remembers, if it can do so on any thread. */
  readonly state?: Mergeable;
  /** The paths that its condition names. */
  readonly paths?: readonly NamedPath[];
  /** Whether the record gives it anything to test. By default, one that has any of the rule's paths does. */
  findsValueIn?(record: JsonRecord): boolean;
  passes(record: JsonRecord): boolean;
  /** The same for a whole batch, if it remembers nothing. */
  readonly test?: Evaluate;
  /** What is wrong with the record that has just failed. */
  explain(record: JsonRecord): Explanation;
  /** All that is wrong with that record, if a baseline is to know each part by itself. */
  violations?(record: JsonRecord): readonly Violation[];
  /** What is wrong with the records taken together, if anything. */
  conclude?(): string | undefined;
}
