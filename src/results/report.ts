import type { Origin } from "../json/record";

/** What `check` found. */
export interface Report {
  readonly ok: boolean;
  readonly records: number;
  readonly results: readonly RuleResult[];
}

export interface RuleResult {
  readonly name: string;
  readonly isWarning: boolean;
  readonly failed: number;
  readonly examples: readonly Example[];
}

export interface Example {
  readonly message: string;
  /** Absent for a rule about all the records. */
  readonly record?: { readonly place: string; readonly index: number; readonly origin?: Origin; readonly line: number };
}
