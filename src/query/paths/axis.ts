// Paths through the same `[]` or `*` move together, because they share the axis that stands for it.

import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { ReadJson } from "../batches/vector";
import type { ElementsTest } from "./steps";

/** The elements that the start of a path, up to a wildcard or condition, leads to. */
export class Axis {
  /** The element that a sweep has reached. MISSING stands in if there are none. */
  current: Value = MISSING;
  /** Differs for each sweep, so that what does not depend on the element is computed only once in it. */
  sweep = 0;

  /** For `a[k=1]`, the axis of `a[]`. */
  readonly whole: Axis;
  /** How many axes it lies within. */
  readonly depth: number;
  /** A row from countBy has no array, but may have a member named as a path through it. These read such members. */
  readonly columns: ((row: JsonRecord) => Value)[] = [];

  /** Makes what reads the arrays for a whole batch, if its elements are those of an array in the record that pass `test`. */
  arrayReader: (() => ReadJson) | undefined;
  test: ElementsTest | undefined;
  /** The batch that an expansion is handing on, and the element at each of its positions. */
  column: { readonly batch: Batch; readonly elements: Int32Array } | undefined;

  constructor(
    readonly text: string,
    readonly parent: Axis | undefined,
    /** Those within the parent's current element. */
    readonly elementsIn: (record: JsonRecord) => Value[],
    whole?: Axis,
  ) {
    this.whole = whole ?? this;
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

/** Returns true to end the sweep. */
export type Visit = (record: JsonRecord) => boolean | undefined;

/** What a sweep does about an axis with no elements. */
export enum Empty {
  Skip,
  VisitAsMissing,
}

let sweepsBegun = 0;

/** Gives the first of this many numbers that no sweep has had. */
export function numberSweeps(count: number): number {
  sweepsBegun += count;
  return sweepsBegun - count + 1;
}

/** Moves axes through every combination of their elements. */
export class Sweep {
  /** Each after its parent. */
  readonly axes: readonly Axis[];
  /** For each axis, the one that it follows: beside `a[k=1]`, `a[]` means the same elements. */
  private readonly leaders: (Axis | undefined)[];

  /** The `held` axes are moved by another sweep, around this one. */
  constructor(
    axes: readonly Axis[],
    private readonly empty: Empty,
    held: readonly Axis[] = [],
  ) {
    const leaderOf = (axis: Axis) => [...held, ...axes].find((other) => other !== axis && other.whole === axis);
    const ordered = axes.flatMap((axis) => [leaderOf(axis) ?? axis, axis]);
    this.axes = [...new Set(ordered)].filter((axis) => !held.includes(axis));
    this.leaders = this.axes.map(leaderOf);
  }

  /** It visits once, because every axis is held or follows one that is. */
  get isSingle(): boolean {
    return !this.leaders.includes(undefined);
  }

  /** Puts the axes back where they stood before `work`. */
  restoring<Result>(work: () => Result): Result {
    const before = this.axes.map(({ current, sweep, column }) => ({ current, sweep, column }));
    const result = work();
    for (const [index, axis] of this.axes.entries()) {
      axis.current = before[index].current;
      axis.sweep = before[index].sweep;
      axis.column = before[index].column;
    }
    return result;
  }

  /** Returns whether `visit` ended it. */
  run(record: JsonRecord, visit: Visit, depth = 0): boolean {
    if (depth === this.axes.length) return visit(record) === true;
    const axis = this.axes[depth];
    const leader = this.leaders[depth];
    const elements = leader ? [leader.current] : axis.elementsIn(record);
    if (elements.length === 0) {
      if (this.empty === Empty.VisitAsMissing || axis.columns.some((read) => read(record))) elements.push(MISSING);
    }

    const { current, sweep } = axis;
    axis.sweep = numberSweeps(1);
    let isEnded = false;
    for (let index = 0; index < elements.length && !isEnded; index++) {
      axis.current = elements[index];
      isEnded = this.run(record, visit, depth + 1);
    }
    axis.current = current;
    axis.sweep = sweep;
    return isEnded;
  }
}

/** Two axes that go through different arrays, so that neither lies within the other. */
export function findUnrelated(axes: readonly Axis[]): [Axis, Axis] | undefined {
  const isWithin = (inner: Axis | undefined, outer: Axis): boolean =>
    inner !== undefined &&
    (inner === outer || inner === outer.whole || inner.whole === outer || isWithin(inner.parent, outer));
  for (const [index, axis] of axes.entries()) {
    const other = axes.slice(index + 1).find((later) => !isWithin(axis, later) && !isWithin(later, axis));
    if (other) return [axis, other];
  }
  return undefined;
}
