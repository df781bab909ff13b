// variance, stddev and corr. Their sums are exact, so a small spread among large values is not lost, and the order in
// which threads add makes no difference.

import type { Vector } from "../batches/vector";
import { numberIn, Wrong } from "../formula/values/datum";
import type { ExactSum, ExportedExactSums } from "../scalars/exact-sum";
import { addProductOfSums, ExactSums, errorOfProduct, nearestTo } from "../scalars/exact-sum";
import type { Aggregate, GroupedValues, States } from "./aggregate";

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

/** A number's millionths, as a double and what rounding has left of them. */
class Scaled {
  high = 0;
  low = 0;

  /** Returns whether the value is a number that it can take. */
  read({ refuse }: GroupedValues, values: Vector, position: number): boolean {
    const common = values.numbers()[position];
    if (Number.isNaN(common) && values.isNothing(position)) return false;
    const number = Number.isNaN(common) ? numberIn(values.get(position)) : common;
    const double = Number(number);
    if (!(Math.abs(double) < LARGEST)) {
      refuse?.(
        position,
        new Wrong(values.get(position), `the values must be numbers or numeric strings, below ${LARGEST}`),
      );
      return false;
    }
    const whole = Math.round(double * SCALE);
    const isWhole = Math.abs(whole) <= Number.MAX_SAFE_INTEGER && whole / SCALE === double;
    this.high = isWhole ? whole : double * SCALE;
    this.low = isWhole ? 0 : errorOfProduct(double, SCALE);
    if (typeof number === "bigint") this.low += Number(number - BigInt(double)) * SCALE;
    return true;
  }
}

export class Moments implements Aggregate<ExportedExactSums> {
  private readonly sums = new ExactSums();
  /** How many sums a group has. */
  private readonly width: number;
  private readonly x = new Scaled();
  private readonly y = new Scaled();
  readonly states: States = {
    reset: (group) => {
      for (let place = 0; place < this.width; place++) this.sums.reset(this.width * group + place);
    },
    combine: (target, source) => {
      const { width } = this;
      for (let place = 0; place < width; place++) this.sums.combine(width * target + place, width * source + place);
    },
  };

  constructor(private readonly kind: "variance" | "stddev" | "corr") {
    this.width = (kind === "corr" ? Of.XY : Of.XX) + 1;
  }

  resize(groupCount: number): void {
    this.sums.resize(this.width * groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups, values, partners = values } = input;
    const { x, y, width } = this;
    const hasPairs = this.kind === "corr";
    for (let position = 0; position < size; position++) {
      if (!x.read(input, values, position) || (hasPairs && !y.read(input, partners, position))) continue;
      const first = width * groups[position];
      this.sums.add(first + Of.Count, 1);
      this.addNumber(first + Of.X, x);
      this.addProduct(first + Of.XX, x, x);
      if (!hasPairs) continue;
      this.addNumber(first + Of.Y, y);
      this.addProduct(first + Of.YY, y, y);
      this.addProduct(first + Of.XY, x, y);
    }
  }

  finalize(group: number): number | undefined {
    const sums: ExactSum[] = [];
    for (let place = 0; place < this.width; place++) sums.push(this.sums.get(this.width * group + place));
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

  export(): ExportedExactSums {
    return this.sums.export();
  }

  import(exported: ExportedExactSums, groups: Int32Array): void {
    const { width } = this;
    this.sums.import(exported, (index) => width * groups[Math.floor(index / width)] + (index % width));
  }

  clear(): void {
    this.sums.clear();
  }

  private addNumber(index: number, { high, low }: Scaled): void {
    this.sums.add(index, high);
    this.sums.add(index, low);
  }

  private addProduct(index: number, left: Scaled, right: Scaled): void {
    const { sums } = this;
    sums.addProduct(index, left.high, right.high);
    if (left.low === 0 && right.low === 0) return;
    sums.addProduct(index, left.high, right.low);
    sums.addProduct(index, left.low, right.high);
    sums.addProduct(index, left.low, right.low);
  }
}

/** The sum of the products of the deviations from the two means, times the count. */
function comoment(sums: readonly ExactSum[], products: Of, left: Of, right: Of): number {
  const result: ExactSum = [];
  addProductOfSums(result, sums[Of.Count], sums[products]);
  addProductOfSums(result, sums[left], sums[right], -1);
  return nearestTo(result);
}
