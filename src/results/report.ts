import type { Message } from "../base/failure";
import type { Origin } from "../json/record";
import type { TextCounts } from "../tables/text-counts";

/** What `check` found. */
export interface Report {
  readonly ok: boolean;
  readonly records: number;
  readonly results: readonly RuleResult[];
  /** Those of the run, which stderr has shown. */
  readonly warnings: readonly Message[];
  /** How often each failure that a baseline excuses was met, by its key there. */
  readonly known?: TextCounts;
}

export interface RuleResult {
  readonly name: string;
  /** The name of its section in a rules file. */
  readonly check: string | undefined;
  /** A rule that tested no value is skipped. */
  readonly outcome: "ok" | "skip" | "warn" | "fail";
  readonly isWarning: boolean;
  /** What `failed` counts. Undefined for a failure of all the records together. */
  readonly unit: "record" | "file" | undefined;
  /** The failures that are not known. */
  readonly failed: number;
  readonly known: number;
  /** The failures that it allows, as they were written: `10` or `1%`. */
  readonly limit: string | undefined;
  readonly examples: Iterable<Example> & { readonly length: number };
}

/** Only the message is there for a failure of all the records together. */
export interface Example {
  readonly message: string;
  /** That of the value, as a message shows it. */
  readonly place?: string;
  readonly origin?: Pick<Origin, "name" | "label">;
  /** The line on which the record starts. */
  readonly line?: number;
  readonly valueLine?: number;
  readonly index?: number;
  readonly label?: string;
  /** What messages show in the place of a label that would be ambiguous. */
  readonly path?: string;
}

export function isBroken({ outcome }: RuleResult): boolean {
  return outcome === "fail" || outcome === "warn";
}
