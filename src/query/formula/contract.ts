// What the rest of the program sees of formulas.

import type { Batch } from "../../json/batch";
import type { Measures } from "../aggregates/aggregate";
import type { Vector } from "../batches/vector";
import type { Axis } from "../paths/axis";
import type { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import type { Zone } from "../time/zone";

/** All that a formula can know beside its record. */
export interface FormulaSettings {
  readonly ignoreCase: boolean;
  /** The zone of times without an offset. */
  readonly zone: Zone;
  /** When the run began, in milliseconds. */
  readonly now: number;
  /** Absent where it may not be read. */
  readonly environment: Readonly<Record<string, string | undefined>> | undefined;
}

export interface Formula extends Selector {
  readonly paths: readonly Path[];
}

/** The columns of `aggregate`: list functions that range over a group's records, and formulas around them. */
export interface GroupColumns extends Measures {
  /** Keys through the same arrays move with these. */
  readonly axes: readonly Axis[];
  /** Each column's values, for a batch whose `rows` are the numbers of groups. */
  results(groups: Batch): Vector[];
}
