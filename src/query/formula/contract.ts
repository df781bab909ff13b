// What the rest of the program sees of formulas.

import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Axis } from "../paths/axis";
import type { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import type { Zone } from "../time/zone";
import type { Datum, Wrong } from "./values/datum";

/** All that a formula can know beside its record. */
export interface Surroundings {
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
  /** Whether some or every value is truthy. It writes no JSON. */
  holds(record: JsonRecord, quantifier: "some" | "every"): boolean;
  /** What its paths held in the last test, as a message shows it. */
  evidence(): string;
  /** The part of the record that the evidence starts with, if there is one. */
  culprit(): Value;
}

/** The running state of a list function. */
export interface Accumulator {
  /** `partner` is the second of a pair, such as the key to sort by. */
  add(datum: Datum, partner?: Datum): Wrong | undefined;
  /** `setting` is the argument that is no list, such as the separator of `join`. */
  result(setting?: Datum): Datum | Wrong;
}

/** For a function that `aggregate` keeps as one accumulator for each group. */
export interface MergeableAccumulator<State = unknown> extends Accumulator {
  /** All that it holds, as data that JSON can carry. */
  save(): State;
  /** Takes in what another one saved, as if its values came next. */
  merge(state: State): void;
}

/** An outermost list function of a column. */
export interface ListCall {
  readonly name: string;
  start(): Accumulator;
  /** Adds the values that a record has for the function's arguments. */
  feed(accumulator: Accumulator, record: JsonRecord): void;
}

/** A column of `aggregate`: list functions that range over a group's records, and a formula around them. */
export interface Column {
  readonly calls: readonly ListCall[];
  /** For `Combinations`, so that keys through the same arrays move with the column. */
  readonly axes: readonly Axis[];
  /** Takes one accumulator for each call. `row` is the place that a warning names. The value lasts until the next call. */
  result(accumulators: readonly Accumulator[], row: JsonRecord): Value;
}
