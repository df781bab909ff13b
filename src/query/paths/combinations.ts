import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { type Axis, Empty, Sweep } from "./axis";
import type { Selector } from "./selector";

/** Gets one value for each selector, in an array that is used again. Returns true to stop. */
export type CombinationVisit = (values: readonly Value[], record: JsonRecord) => unknown;

/**
 * Pairs the values of several selectors. Those that go through the same `[]` or `*` take their values from the same
 * element, and those through different arrays combine each with each.
 */
export class Combinations {
  /** Each record has one combination. */
  readonly isSingle: boolean;
  /** The axes that stand at a combination's elements while it is visited. */
  readonly axes: readonly Axis[];
  private readonly values: Value[];
  private readonly sweep: Sweep;
  /** For each selector that moves with another, what reads its value. */
  private readonly readers: (((record: JsonRecord) => Value) | undefined)[];

  /** `followed` are the axes of whatever else the visitor reads, such as the columns of `aggregate`. */
  constructor(
    private readonly selectors: readonly Selector[],
    followed: readonly Axis[] = [],
  ) {
    const roots = selectors.map(({ movement }) => movement?.axes[0].whole);
    const isShared = (root: Axis | undefined) =>
      roots.indexOf(root) !== roots.lastIndexOf(root) || followed.some(({ whole }) => whole === root);
    const movements = selectors.map(({ movement }, index) => (isShared(roots[index]) ? movement : undefined));
    this.isSingle = selectors.every(({ isSingle }) => isSingle);
    this.axes = movements.flatMap((movement) => movement?.axes ?? []);
    this.values = selectors.map(() => MISSING);
    this.sweep = new Sweep(this.axes, Empty.VisitAsMissing);
    this.readers = movements.map((movement) => movement?.here);
  }

  /** Visits each combination, and there is always one. Returns whether `visit` stopped it. */
  visit(record: JsonRecord, visit: CombinationVisit): boolean {
    const { selectors, values } = this;
    if (!this.isSingle) return this.visitSeveral(record, visit);
    for (let index = 0; index < selectors.length; index++) values[index] = selectors[index].get(record);
    return visit(values, record) === true;
  }

  private visitSeveral(record: JsonRecord, visit: CombinationVisit): boolean {
    const { selectors, values, readers } = this;
    const lists = selectors.map((selector, index) => (readers[index] ? [MISSING] : selector.all(record)));
    const combine = (index: number): boolean => {
      if (index === lists.length) return visit(values, record) === true;
      for (const value of lists[index]) {
        values[index] = value;
        if (combine(index + 1)) return true;
      }
      return false;
    };
    if (this.axes.length === 0) return combine(0);
    return this.sweep.run(record, () => {
      for (let index = 0; index < readers.length; index++) {
        const read = readers[index];
        if (read) lists[index][0] = read(record);
      }
      return combine(0);
    });
  }
}
