import type { JsonRecord } from "../../json/record";
import type { Mergeable } from "../../merging/mergeable";
import type { Explanation } from "../../query/conditions/explanation";
import type { NamedPath } from "../../query/findings/error-body";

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
  /** What is wrong with the record that has just failed. */
  explain(record: JsonRecord): Explanation;
  /** What is wrong with the records taken together, if anything. */
  conclude?(): string | undefined;
}
