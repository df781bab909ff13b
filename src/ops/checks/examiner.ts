import type { JsonRecord } from "../../json/record";
import type { NamedPath } from "../../query/findings/error-body";

/** The test behind one kind of rule. */
export interface Examiner {
  /** It compares records with each other. */
  readonly needsOrder?: boolean;
  /** The paths that its condition names. */
  readonly paths?: readonly NamedPath[];
  passes(record: JsonRecord): boolean;
  /** What is wrong with the record that has just failed. */
  explain(record: JsonRecord): string;
  /** What is wrong with the records taken together, if anything. */
  conclude?(): string | undefined;
}
