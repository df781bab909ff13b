// What is to be checked, as plain data.

import { CONDITION_KINDS } from "../../query/conditions/lowering";
import type { RuleSource } from "../../query/second-input";

const RULE_KINDS = [
  ...CONDITION_KINDS,
  "unique",
  "sorted",
  "schema",
  "no-duplicate-keys",
  "min-records",
  "max-records",
] as const;
export type RuleKind = (typeof RULE_KINDS)[number];

export function isRuleKind(name: string): name is RuleKind {
  return RULE_KINDS.some((kind) => kind === name);
}

export interface RuleSpec {
  readonly kind: RuleKind;
  readonly text: string;
  readonly name?: string;
  readonly when?: string;
  readonly isWarning?: boolean;
  /** A number of records, or a share of them such as `1%`. */
  readonly maxFailures?: string;
  /** What it means if there are records and it tests no value. By default the rule is skipped, with a warning. */
  readonly ifUntested?: "fail" | "skip quietly";
  readonly source?: RuleSource;
}

/** Rules that are applied together to one input. */
export interface Checklist {
  /** That of its section in a rules file. */
  readonly name?: string;
  readonly rules: readonly RuleSpec[];
  /** The names of its inputs, before directories and globs gave their files. */
  readonly inputs?: readonly string[];
  readonly label?: string;
  readonly baseline?: Baseline;
}

export interface Baseline {
  readonly file: string;
  /** That of the file, or the one that the run writes. */
  readonly version: number;
  /** How many failures of each kind are known, by `failureKey`. */
  readonly counts: ReadonlyMap<string, number>;
  /** The run writes the file, so every failure counts as known. */
  readonly isUpdated: boolean;
}

export function ruleName({ kind, text, name }: RuleSpec): string {
  return name ?? (text === "" ? kind : `${kind} ${text}`);
}
