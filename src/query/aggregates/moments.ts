// variance, stddev and corr. Their sums are exact, so a small spread among large values is not lost, and the order in
// which threads add makes no difference.

import type { Numeric } from "../../json/value.js";
import type { Vector } from "../batches/vector.js";
import { numberIn, Wrong } from "../formula/values/datum.js";
import type { ExactSum } from "../scalars/exact-sum.js";
import { addExactly, addProduct, addProductOfSums, nearestTo } from "../scalars/exact-sum.js";
import type { Aggregate, GroupedValues, States } from "./aggregate.js";

/** Numbers count in millionths, in which most decimals are whole. */
const SCALE = 1e6;

/** The sums of squares of larger numbers could leave the range of doubles. */
const LARGEST = 1e130;

/** The places of a group's sums. Without pairs it has only the first three. */
enum Of {
  Count = 0,
  X = 1,
  XX = 2,
  Y = 3,
  YY = 4,
  XY = 5,
}

/** Puts a number's millionths into `target`. */
function scale(number: Numeric, target: ExactSum): void {
  const double = Number(number);
  const whole = Math.round(double * SCALE);
  if (Number.isSafeInteger(whole) && whole / SCALE === double) {
    if (target.length !== 1) target.length = 1;
    target[0] = whole;
    return;
  }
  target.length = 0;
  addProduct(target, double, SCALE);
  if (typeof number === "bigint") addProduct(target, Number(number - BigInt(double)), SCALE);
}

function addSum(target: ExactSum, source: ExactSum): void {
  for (const part of source) addExactly(target, part);
}

/** It exports the sums of each group. */
export class Moments implements Aggregate<ExactSum[][]> {
  private groups: ExactSum[][] = [];
  private readonly x: ExactSum = [];
  private readonly y: ExactSum = [];
  readonly states: States = {
    reset: (group) => {
      for (const sum of this.groups[group]) sum.length = 0;
    },
    combine: (target, source) => this.addSums(target, this.groups[source]),
  };

  constructor(private readonly kind: "variance" | "stddev" | "corr") {}

  resize(groupCount: number): void {
    while (this.groups.length < groupCount)
      this.groups.push(this.kind === "corr" ? [[], [], [], [], [], []] : [[], [], []]);
  }

  update(input: GroupedValues): void {
    const { size, groups, values, partners = values } = input;
    const { x, y } = this;
    const hasPairs = this.kind === "corr";
    for (let position = 0; position < size; position++) {
      if (!read(input, values, position, x) || (hasPairs && !read(input, partners, position, y))) continue;
      const sums = this.groups[groups[position]];
      addExactly(sums[Of.Count], 1);
      addSum(sums[Of.X], x);
      addProductOfSums(sums[Of.XX], x, x);
      if (!hasPairs) continue;
      addSum(sums[Of.Y], y);
      addProductOfSums(sums[Of.YY], y, y);
      addProductOfSums(sums[Of.XY], x, y);
    }
  }

  finalize(group: number): number | undefined {
    const sums = this.groups[group];
    const count = nearestTo(sums[Of.Count]);
    if (count < 2) return undefined;
    const spreadOfX = Math.max(0, comoment(sums, Of.XX, Of.X, Of.X));
    if (this.kind === "variance") return spreadOfX / (count * (count - 1) * SCALE ** 2);
    if (this.kind === "stddev") return Math.sqrt(spreadOfX / (count * (count - 1))) / SCALE;

    const spreadOfY = comoment(sums, Of.YY, Of.Y, Of.Y);
    if (spreadOfX === 0 || spreadOfY <= 0) return undefined;
    const shared = comoment(sums, Of.XY, Of.X, Of.Y);
    // One root rounds less than two, and so gives a perfect correlation as 1.
    const root = Math.sqrt(spreadOfX * spreadOfY);
    const scaleOfBoth = root > 0 && root < Infinity ? root : Math.sqrt(spreadOfX) * Math.sqrt(spreadOfY);
    return Math.max(-1, Math.min(1, shared / scaleOfBoth));
  }

  export(): ExactSum[][] {
    return this.groups;
  }

  import(exported: ExactSum[][], groups: Int32Array): void {
    for (const [line, sums] of exported.entries()) this.addSums(groups[line], sums);
  }

  clear(): void {
    this.groups = [];
  }

  private addSums(group: number, sums: readonly ExactSum[]): void {
    for (let place = 0; place < sums.length; place++) addSum(this.groups[group][place], sums[place]);
  }
}

/** Scales a value into `target`, and returns whether it could. */
function read({ refuse }: GroupedValues, values: Vector, position: number, target: ExactSum): boolean {
  const common = values.numbers()[position];
  if (Number.isNaN(common) && values.isNothing(position)) return false;
  const number = Number.isNaN(common) ? numberIn(values.get(position)) : common;
  const isUsable = Math.abs(Number(number)) < LARGEST;
  if (isUsable) scale(number, target);
  else
    refuse?.(
      position,
      new Wrong(values.get(position), `the values must be numbers or numeric strings, below ${LARGEST}`),
    );
  return isUsable;
}

/** The sum of the products of the deviations from the two means, times the count. */
function comoment(sums: readonly ExactSum[], products: Of, left: Of, right: Of): number {
  const result: ExactSum = [];
  addProductOfSums(result, sums[Of.Count], sums[products]);
  addProductOfSums(result, sums[left], sums[right], -1);
  return nearestTo(result);
}
