// Sums of doubles, and of their products, without rounding. The methods are those of Shewchuk, "Adaptive precision
// floating-point arithmetic and fast robust geometric predicates" (1997).

/** Doubles that stand for their sum. They grow in size, and no two share a binary place. */
export type ExactSum = number[];

/** Cuts a double into halves of 26 bits, whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

export function addExactly(sum: ExactSum, number: number): void {
  if (number === 0) return;
  let carry = number;
  let kept = 0;
  for (let index = 0; index < sum.length; index++) {
    const part = sum[index];
    const total = carry + part;
    const share = total - carry;
    const error = carry - (total - share) + (part - share);
    if (error !== 0) sum[kept++] = error;
    carry = total;
  }
  sum[kept++] = carry;
  if (kept < sum.length) sum.length = kept;
}

function upperHalf(number: number): number {
  const scaled = SPLITTER * number;
  return scaled - (scaled - number);
}

export function addProduct(sum: ExactSum, left: number, right: number): void {
  const product = left * right;
  const leftHigh = upperHalf(left);
  const rightHigh = upperHalf(right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  addExactly(sum, leftLow * rightLow - (product - leftHigh * rightHigh - leftLow * rightHigh - leftHigh * rightLow));
  addExactly(sum, product);
}

export function addProductOfSums(sum: ExactSum, left: ExactSum, right: ExactSum, sign = 1): void {
  for (const one of left) for (const other of right) addProduct(sum, sign * one, other);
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
