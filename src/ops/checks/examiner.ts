import type { JsonRecord } from "../../json/record";

/** The test behind one kind of rule. */
export interface Examiner {
  prepare?(): Promise<void>;
  passes(record: JsonRecord): boolean;
  /** What is wrong with the record that has just failed. */
  explain(record: JsonRecord): string;
  /** What is wrong with the records taken together, if anything. */
  conclude?(): string | undefined;
}
