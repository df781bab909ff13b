// Reads a selector's values within the elements at which other selectors stand.

import type { JsonRecord } from "../../json/record";
import { MISSING } from "../../json/value";
import { readerOf } from "../batches/expansion";
import { type Axis, Empty, Sweep, type Visit } from "./axis";
import { Gathering } from "./gathering";
import type { Selector } from "./selector";

export function axesOf(selectors: readonly Selector[]): Axis[] {
  return selectors.flatMap(({ movement }) => movement?.axes ?? []);
}

/** The selector's values at the elements where the `held` axes stand. It is unchanged if it goes through none of them. */
export function within(selector: Selector, held: readonly Axis[]): Selector {
  const { label, movement } = selector;
  if (!movement?.axes.some((own) => held.some((axis) => axis === own || axis.whole === own))) return selector;
  const { axes, here } = movement;
  const sweep = new Sweep(axes, Empty.VisitAsMissing, held);
  const values = new Gathering();
  const gather: Visit = (record) => void values.add(here(record), record);
  const all = (record: JsonRecord) => {
    sweep.run(record, gather);
    return values.take();
  };
  if (axes.every((axis) => held.includes(axis)))
    return { label, isSingle: true, get: here, all, reader: () => readerOf(selector) };
  return { label, isSingle: sweep.isSingle, get: (record) => all(record)[0] ?? MISSING, all };
}

/** Steps through the elements that several selectors share. Arrays that only one goes through stay whole. */
export class Lockstep {
  /** The selectors, each for the current step. */
  readonly selectors: readonly Selector[];
  /** Some of them share an array. Otherwise there is one step. */
  readonly isShared: boolean;
  private readonly sweep: Sweep;

  constructor(selectors: readonly Selector[]) {
    const moving = selectors.length > 1 ? selectors : [];
    const shared = moving.flatMap((selector, index) => {
      const others = axesOf(moving.toSpliced(index, 1));
      return axesOf([selector]).filter((axis) => others.includes(axis) || others.includes(axis.whole));
    });
    this.isShared = shared.length > 0;
    this.selectors = this.isShared ? selectors.map((selector) => within(selector, shared)) : selectors;
    this.sweep = new Sweep(shared, Empty.VisitAsMissing);
  }

  /** Returns whether `visit` ended it. */
  run(record: JsonRecord, visit: Visit): boolean {
    return this.sweep.run(record, visit);
  }
}
