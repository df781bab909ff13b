// A window gives each record a value that depends on the other records of its group.

import type { Batch } from "../../json/batch";
import type { Aggregate, Finalizing, Measure } from "../aggregates/aggregate";
import type { ValueList } from "../batches/expansion";
import type { Evaluate, ValuePool, Vector } from "../batches/vector";

export interface Window {
  /** Looks at a batch before `advance` does. It changes nothing that lasts, so it can be given up and done again. */
  prepare?(batch: Batch): void;
  /** Takes the next records, and gives their values. */
  advance(batch: Batch, groups: RecordGroups): Vector;
}

/** A window that must see all records before it can give a value for the first. */
export interface WholeWindow extends Window {
  learn(batch: Batch, groups: RecordGroups): void;
}

export interface RecordGroups {
  /** The group at each position of a batch. */
  readonly of: Int32Array;
  /** How many groups there are so far. */
  readonly count: number;
}

/** A list function whose values come from several records. */
export interface Aggregation {
  readonly aggregate: Aggregate;
  readonly values: ValueList;
  /** Feeds those values to the aggregate. */
  readonly measure: Measure;
  /** For each position, the result of the group that `groups` has there: by default, the aggregate's. */
  results(batch: Batch, groups: Int32Array, source?: Finalizing): Vector;
}

/** Where the formulas of a command put their windows. What it returns may be evaluated for any of the current records. */
export interface WindowList {
  readonly isEmpty: boolean;
  /** For the values that copies are made of. They last until the next batch. */
  readonly pool: ValuePool;
  /** Has an argument computed ahead, on any thread. */
  addArgument(evaluate: Evaluate, isForWhole: boolean): Evaluate;
  add(window: Window | WholeWindow): Evaluate;
}

/** Why there can be no window in some place. */
export interface NoWindows {
  readonly problem: string;
  readonly hint: string;
}
