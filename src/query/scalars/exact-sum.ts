// Sums of doubles, and of their products, without rounding. The methods are those of Shewchuk, "Adaptive precision
// floating-point arithmetic and fast robust geometric predicates" (1997).
import { NumberList } from "../../tables/number-list";

/** Doubles that stand for their sum. They grow in size, and no two share a binary place. */
export type ExactSum = number[];

/** Cuts a double into halves of 26 bits, whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `total`, the sum of two doubles. */
function errorOfSum(left: number, right: number, total: number): number {
  const share = total - left;
  return left - (total - share) + (right - share);
}

function upperHalf(number: number): number {
  const scaled = SPLITTER * number;
  return scaled - (scaled - number);
}

/** What rounding takes from the product of two doubles. */
export function errorOfProduct(left: number, right: number): number {
  const leftHigh = upperHalf(left);
  const rightHigh = upperHalf(right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  return leftLow * rightLow - (left * right - leftHigh * rightHigh - leftLow * rightHigh - leftHigh * rightLow);
}

export function addExactly(sum: ExactSum, number: number): void {
  if (number === 0) return;
  let carry = number;
  let kept = 0;
  for (let index = 0; index < sum.length; index++) {
    const total = carry + sum[index];
    const error = errorOfSum(carry, sum[index], total);
    if (error !== 0) sum[kept++] = error;
    carry = total;
  }
  sum[kept++] = carry;
  while (sum.length > kept) sum.pop();
}

export function addProductOfSums(sum: ExactSum, left: ExactSum, right: ExactSum, sign = 1): void {
  for (const one of left) {
    for (const other of right) {
      addExactly(sum, errorOfProduct(sign * one, other));
      addExactly(sum, sign * one * other);
    }
  }
}

/** How many doubles a sum of ExactSums has room for. Each takes what rounding leaves of the one before. */
const PARTS = 3;

export interface ExportedExactSums {
  readonly parts: Float64Array;
  readonly rests: readonly (readonly [index: number, rest: ExactSum])[];
}

/** Many sums in one flat list. Only one of numbers with very different sizes needs more room. */
export class ExactSums {
  private readonly parts = new NumberList();
  private readonly rests = new Map<number, ExactSum>();

  resize(count: number): void {
    this.parts.extend(PARTS * count);
  }

  add(index: number, number: number): void {
    const { items } = this.parts;
    let left = number;
    for (let part = PARTS * index; left !== 0 && part < PARTS * (index + 1); part++) {
      const total = items[part] + left;
      left = errorOfSum(items[part], left, total);
      items[part] = total;
    }
    if (left === 0) return;
    const rest = this.rests.get(index) ?? [];
    addExactly(rest, left);
    this.rests.set(index, rest);
  }

  addProduct(index: number, left: number, right: number): void {
    this.add(index, left * right);
    this.add(index, errorOfProduct(left, right));
  }

  /** Adds one of its sums to another. */
  combine(target: number, source: number): void {
    for (let part = 0; part < PARTS; part++) this.add(target, this.parts.items[PARTS * source + part]);
    if (this.rests.size > 0) for (const part of this.rests.get(source) ?? []) this.add(target, part);
  }

  reset(index: number): void {
    for (let part = 0; part < PARTS; part++) this.parts.items[PARTS * index + part] = 0;
    if (this.rests.size > 0) this.rests.delete(index);
  }

  get(index: number): ExactSum {
    const sum = [...(this.rests.get(index) ?? [])];
    for (let part = 0; part < PARTS; part++) addExactly(sum, this.parts.items[PARTS * index + part]);
    return sum;
  }

  export(): ExportedExactSums {
    return { parts: this.parts.view().slice(), rests: [...this.rests] };
  }

  /** `indexOf` says to which of its sums each exported one is added. */
  import({ parts, rests }: ExportedExactSums, indexOf: (exported: number) => number): void {
    for (let part = 0; part < parts.length; part++)
      if (parts[part] !== 0) this.add(indexOf(Math.floor(part / PARTS)), parts[part]);
    for (const [index, rest] of rests) for (const part of rest) this.add(indexOf(index), part);
  }

  clear(): void {
    this.parts.length = 0;
    this.rests.clear();
  }
}

/** The nearest double, which is the same however the sum is cut into parts. */
export function nearestTo(sum: ExactSum): number {
  let index = sum.length;
  let total = 0;
  let error = 0;
  while (index > 0 && error === 0) {
    const part = sum[--index];
    const next = total + part;
    error = part - (next - total);
    total = next;
  }
  // What looked like a tie is none if the smaller parts pull the same way.
  const isPastTie =
    index > 0 && Math.sign(error) === Math.sign(sum[index - 1]) && total + 2 * error - total === 2 * error;
  return isPastTie ? total + 2 * error : total;
}
