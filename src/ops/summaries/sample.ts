import type { Numeric } from "../../json/value";
import { NumberList } from "../../tables/number-list";

export const SUMMARY_NAMES = ["count", "skipped", "sum", "min", "mean", "p50", "p95", "p99", "max"];
const PERCENTILES = [50, 95, 99];

/** The numbers of one group and path. */
export class Sample {
  private readonly numbers = new NumberList();
  private skipped = 0;
  private min: Numeric = Infinity;
  private max: Numeric = -Infinity;
  /** What integers beyond 2^53 lost when they were stored as doubles. */
  private roundedOff = 0n;

  add(number: Numeric): void {
    if (Number.isNaN(number)) {
      this.skipped++;
      return;
    }
    if (number < this.min) this.min = number;
    if (number > this.max) this.max = number;
    const double = Number(number);
    if (typeof number === "bigint" && Number.isFinite(double)) this.roundedOff += number - BigInt(double);
    this.numbers.push(double);
  }

  /** In the order of SUMMARY_NAMES. */
  summary(): (Numeric | null)[] {
    const numbers = this.numbers.view();
    const count = numbers.length;
    if (count === 0) return [0, this.skipped, 0, null, null, null, null, null, null];
    const sum = this.sum(numbers);
    return [count, this.skipped, sum, this.min, Number(sum) / count, ...percentiles(numbers), this.max];
  }

  /** Exact for integers. Fractions are summed with Neumaier's compensation. */
  private sum(numbers: Float64Array): Numeric {
    let [sum, lost] = [0, 0];
    for (let index = 0; index < numbers.length; index++) {
      const number = numbers[index];
      const next = sum + number;
      lost += Math.abs(sum) >= Math.abs(number) ? sum - next + number : number - next + sum;
      sum = next;
    }
    if (!Number.isFinite(sum)) return sum;
    const isLarge = this.roundedOff !== 0n || Math.abs(sum) > Number.MAX_SAFE_INTEGER;
    if (!isLarge || Math.abs(sum) >= 1e30 || !numbers.every(Number.isInteger)) return sum + lost;
    return numbers.reduce((total, number) => total + BigInt(number), this.roundedOff);
  }
}

function percentiles(numbers: Float64Array): number[] {
  let settled = 0;
  return PERCENTILES.map((percent) => {
    const position = ((numbers.length - 1) * percent) / 100;
    const rank = Math.floor(position);
    const below = select(numbers, settled, rank);
    settled = rank;
    if (position === rank) return below;
    let above = Infinity;
    for (let index = rank + 1; index < numbers.length; index++) above = Math.min(above, numbers[index]);
    return above === below || below === -Infinity ? below : below + (above - below) * (position - rank);
  });
}

/** Quickselect: puts the number of this rank in its place, with none larger before it. Those before `from` already are. */
function select(numbers: Float64Array, from: number, rank: number): number {
  let [low, high] = [from, numbers.length - 1];
  while (low < high) {
    const pivot = numbers[low + Math.floor(Math.random() * (high - low + 1))];
    let [left, right] = [low, high];
    while (left <= right) {
      while (numbers[left] < pivot) left++;
      while (numbers[right] > pivot) right--;
      if (left > right) break;
      const swapped = numbers[left];
      numbers[left++] = numbers[right];
      numbers[right--] = swapped;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else break;
  }
  return numbers[rank];
}
