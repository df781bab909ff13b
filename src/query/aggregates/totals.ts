// `sum` and `mean` as users call them. In a group that has no number, true counts as 1 and false as 0.

import { counted } from "../../base/wording";
import { Kind, type Numeric } from "../../json/value";
import { FirstTime, Tally } from "../../merging/tally";
import { NumberList } from "../../tables/number-list";
import { FALSE, TRUE, type Vector } from "../batches/vector";
import { showExample } from "../findings/finding";
import { counting } from "../findings/watch";
import type { Scope } from "../scope";
import type { Aggregate, GroupedValues, States } from "./aggregate";
import { Means, Sums } from "./numbers";

/** Beside what the numbers' own aggregate exports: for each group up to the last with a boolean, its trues and its falses. */
type ExportedTotals = object & { readonly booleans?: Float64Array };

interface OfNumbers extends Aggregate<object> {
  finalize(group: number): Numeric | undefined;
  hasNumber(group: number): boolean;
  readonly states: States;
}

export class Totals implements Aggregate<ExportedTotals> {
  private readonly numbers: OfNumbers;
  private readonly booleans = new NumberList();
  private readonly anyBoolean = new FirstTime();
  private firstBoolean = "";
  private readonly skipped = new Tally(0);
  readonly states: States = {
    reset: (group) => {
      this.numbers.states.reset(group);
      if (2 * group < this.booleans.length) this.booleans.items.fill(0, 2 * group, 2 * group + 2);
    },
    combine: (target, source) => {
      this.numbers.states.combine(target, source);
      if (2 * source >= this.booleans.length) return;
      for (let side = 0; side < 2; side++) this.add(target, side, this.booleans.items[2 * source + side]);
    },
  };

  /** `source` is what messages call it. */
  constructor(
    private readonly kind: "sum" | "mean",
    scope: Scope,
    source: string,
    /** Its groups are frames, which overlap, so the booleans that it skips cannot be counted. */
    private readonly isOverFrames = false,
  ) {
    this.numbers = kind === "sum" ? new Sums() : new Means();
    const warning = () => ({
      text: `${source} skipped ${isOverFrames ? "booleans" : counted(this.skipped.count, "boolean")} among numbers${this.firstBoolean}`,
      hint: "to count true as 1 there too, put toNumber( ) around the value",
    });
    scope.watchChosen(counting(this.anyBoolean));
    scope.watchChosen({ clues: this.skipped, finding: () => (this.skipped.count > 0 ? warning() : undefined) });
  }

  get hasBooleans(): boolean {
    return this.booleans.length > 0;
  }

  resize(groupCount: number): void {
    this.numbers.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, refuse } = input;
    // A column that begins with a boolean is mostly all booleans, which need not be tried as numbers.
    let first = 0;
    while (first < size && this.addIfBoolean(input, first)) first++;
    if (first === size) return;
    this.numbers.update({
      ...input,
      refuse: (position, wrong) => {
        if (position >= first && !this.addIfBoolean(input, position)) refuse?.(position, wrong);
      },
    });
  }

  /** Counts the booleans that it skips, so each group is to be finalized once before the warnings are given. */
  finalize(group: number): Numeric | undefined {
    const { items, length } = this.booleans;
    const [trues, falses] = 2 * group < length ? [items[2 * group], items[2 * group + 1]] : [0, 0];
    if (trues + falses === 0) return this.numbers.finalize(group);
    if (!this.numbers.hasNumber(group)) return this.kind === "sum" ? trues : trues / (trues + falses);
    for (let left = this.isOverFrames ? 1 : trues + falses; left > 0; left--) this.skipped.add();
    return this.numbers.finalize(group);
  }

  finalizeAll(groups: Int32Array, size: number, result: Vector): boolean {
    return !this.hasBooleans && (this.numbers.finalizeAll?.(groups, size, result) ?? false);
  }

  export(isStored: boolean): ExportedTotals {
    const { items, length } = this.booleans;
    return { ...this.numbers.export(isStored), ...(length > 0 ? { booleans: items.slice(0, length) } : {}) };
  }

  import(exported: ExportedTotals, groups: Int32Array): void {
    this.numbers.import(exported, groups);
    for (const [index, count] of exported.booleans?.entries() ?? []) this.add(groups[index >> 1], index & 1, count);
  }

  clear(): void {
    this.numbers.clear();
    this.booleans.length = 0;
  }

  private addIfBoolean({ groups, values, at }: GroupedValues, position: number): boolean {
    if (values.kindAt(position) !== Kind.Boolean) return false;
    const isTrue = values.isTruthy(position);
    if (at && this.anyBoolean.addOnce())
      this.firstBoolean = `; the first boolean is ${showExample(at(position), isTrue ? TRUE : FALSE)}`;
    this.add(groups[position], isTrue ? 0 : 1, 1);
    return true;
  }

  private add(group: number, side: number, count: number): void {
    this.booleans.extend(2 * group + 2, 0);
    this.booleans.items[2 * group + side] += count;
  }
}
