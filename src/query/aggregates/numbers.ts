// The aggregates of numbers and numeric strings. They skip null and missing values, and refuse all others.

import { BATCH_SIZE, itemsAt, kernelNumbers, kernelPositions, kernelValues } from "../../json/lists";
import type { Numeric } from "../../json/value";
import { Extent, Sum } from "../../kernel/batch-layout";
import { doubles, kernel, unaligned, wordAt, words } from "../../kernel/heap";
import { GroupArray } from "../../tables/group-array";
import { GroupedNumbers } from "../../tables/grouped-numbers";
import type { Vector } from "../batches/vector";
import { type Datum, numberIn, Wrong } from "../formula/values/datum";
import {
  addDecimals,
  type Decimal,
  divideDecimal,
  EXACT_LIMIT,
  isExactInteger,
  narrowed,
  numericFrom,
  POWERS,
  toDecimal,
} from "../scalars/decimal";
import { compareNumbers } from "../scalars/numbers";
import { percentile, ranksIn } from "../scalars/percentiles";
import { RankedNumbers } from "../scalars/ranked-numbers";
import type { Aggregate, Bag, GroupedValues, States } from "./aggregate";
import { ownGroups, ownNumbers } from "./aggregate";

/**
 * Gives the common numbers as doubles, with NaN in the place of any other value. It shows the rare numbers to `addRare`
 * itself, which keeps them out of the aggregate's own loop.
 */
function numbersOf(
  { size, groups, values, refuse }: GroupedValues,
  addRare: (group: number, number: Numeric) => void,
): Float64Array {
  const numbers = values.numbers();
  const hasOthers = kernel.markNumbers(kernelNumbers.putNumbers(numbers, size), size, kernelValues.address) > 0;
  for (let position = 0; hasOthers && position < size; position++) {
    if (!Number.isNaN(numbers[position]) || values.isNothing(position)) continue;
    const datum = values.get(position);
    const number = numberIn(datum);
    if (Number.isNaN(number)) refuse?.(position, new Wrong(datum, "the values must be numbers or numeric strings"));
    else addRare(groups[position], number);
  }
  return numbers;
}

/** The parts of a Sum, each with the power of ten that it counts. */
const PARTS = [
  [Sum.Wholes, 0],
  [Sum.Millionths, -6],
  [Sum.Fine, -22],
] as const;

/** What the kernel's part of a sum cannot hold. */
interface Rest {
  readonly exact: Decimal;
  /** The sum of the infinities, or 0. */
  readonly infinite: number;
  /** It is made of exact integers alone, and so is written in full however large it is. */
  readonly isInteger?: boolean;
}

/** The states as they lie in memory, for another thread. */
interface SentSums {
  readonly states: Uint8Array;
  readonly rests: StoredSums["rests"];
}

interface StoredSums {
  /** Each group's sum is its units divided by ten to the power of its places, plus its rest. -0 says that it had no number. */
  readonly units: Float64Array;
  readonly places: Float64Array;
  readonly rests: readonly (readonly [group: number, rest: Rest])[];
}

/**
 * An exact decimal sum, which therefore does not depend on the order of adding. The kernel adds all but the rare numbers
 * as integers. Only the rest needs a BigInt.
 */
export class Sums implements Aggregate<SentSums | StoredSums> {
  private readonly sums = new GroupArray(Sum.Size);
  private readonly rests = new Map<number, Rest>();
  readonly states: States = {
    reset: (group) => {
      this.sums.reset(group);
      if (this.rests.size > 0) this.rests.delete(group);
    },
    combine: (target, source) => {
      const { sums, rests } = this;
      const hasRest = rests.size > 0 && rests.has(source);
      if (hasRest || !kernel.combineSums(sums.addressOf(target), sums.addressOf(source)))
        this.addRest(target, this.exactTotal(source));
    },
  };

  resize(groupCount: number): void {
    this.sums.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const numbers = numbersOf(input, (group, number) => this.addRare(group, number));
    this.addAll(numbers, input.groups, input.size);
  }

  finalize(group: number): Numeric {
    const total = this.rests.has(group) ? NaN : kernel.totalOf(this.sums.addressOf(group));
    if (!Number.isNaN(total)) return total;
    const { exact, infinite, isInteger } = this.exactTotal(group);
    if (infinite !== 0) return infinite;
    return isInteger && exact.exponent === 0 ? narrowed(exact.digits) : numericFrom(exact);
  }

  finalizeAll(groups: Int32Array, size: number, result: Vector): boolean {
    if (this.rests.size > 0) return false;
    kernel.readSums(this.sums.address, kernelPositions.put(groups, size), size, kernelNumbers.address);
    return result.setNumbers(kernelNumbers, size) === 0;
  }

  /** As `finalizeAll`, for the means that these extents make of them. */
  finalizeMeans(extents: GroupArray, groups: Int32Array, size: number, result: Vector): boolean {
    const list = kernelPositions.put(groups, size);
    if (this.rests.size > 0 || !kernel.readMeans(this.sums.address, extents.address, list, size, kernelNumbers.address))
      return false;
    result.setNumbers(kernelNumbers, size);
    return true;
  }

  hasNumber(group: number): boolean {
    return wordAt(this.sums.addressOf(group) + Sum.HasNumber) !== 0 || this.rests.has(group);
  }

  /** Exact if it is an integer. */
  mean(group: number, count: number): Numeric {
    const total = this.finalize(group);
    const large = Math.abs(Number(total)) > Number.MAX_SAFE_INTEGER ? this.exactTotal(group) : undefined;
    return large?.infinite === 0 ? numericFrom(divideDecimal(large.exact, count)) : Number(total) / count;
  }

  export(isStored: boolean): SentSums | StoredSums {
    return isStored ? this.store() : { states: this.sums.export(), rests: [...this.rests] };
  }

  import(exported: SentSums | StoredSums, groups: Int32Array): void {
    if ("states" in exported)
      this.sums.import(exported.states, groups, (states, part) => this.combineAll(states, part));
    else this.load(exported, groups);
    for (const [line, rest] of exported.rests) this.addRest(groups[line], rest);
  }

  private combineAll(states: number, groups: Int32Array): void {
    const size = groups.length;
    const list = ownGroups.put(groups, size);
    for (let position = 0; position < size; position++) {
      position = kernel.combineAllSums(this.sums.address, list, states, position, size);
      if (position < size) this.addRest(groups[position], exactTotalOf(states + position * Sum.Size));
    }
  }

  store(): StoredSums {
    const count = this.sums.size;
    const [units, places] = [new Float64Array(count), new Float64Array(count)];
    const rests: [number, Rest][] = [];
    for (let group = 0; group < count; group++) {
      const total = this.rests.has(group) ? NaN : kernel.totalOf(this.sums.addressOf(group));
      places[group] = wordAt(this.sums.addressOf(group) + Sum.HasFraction) === 0 ? 0 : 6;
      units[group] = places[group] === 0 ? total : Math.round(total * 1e6);
      if (!this.hasNumber(group)) units[group] = -0;
      if (Math.abs(units[group]) < EXACT_LIMIT) continue;
      units[group] = 0;
      rests.push([group, this.exactTotal(group)]);
    }
    return { units, places, rests };
  }

  private load({ units, places }: StoredSums, groups: Int32Array): void {
    const numbers = new Float64Array(units.length);
    for (let line = 0; line < units.length; line++) {
      if (places[line] > 0) words[(this.sums.addressOf(groups[line]) + Sum.HasFraction) >> 2] = 1;
      if (Object.is(units[line], -0)) numbers[line] = NaN;
      else if (Math.abs(units[line]) < EXACT_LIMIT) numbers[line] = units[line] / POWERS[places[line]];
      else this.addRest(groups[line], restOf(BigInt(units[line]), 0 - places[line]));
    }
    for (let first = 0; first < units.length; first += BATCH_SIZE) {
      this.addAll(numbers.subarray(first), groups.subarray(first), Math.min(BATCH_SIZE, units.length - first));
    }
  }

  clear(): void {
    this.sums.clear();
    this.rests.clear();
  }

  addAll(numbers: Float64Array, groups: Int32Array, size: number): void {
    const lists = [ownGroups.put(groups, size), ownNumbers.putNumbers(numbers, size)] as const;
    for (let position = 0; position < size; position++) {
      position = kernel.addToSums(this.sums.address, ...lists, position, size);
      if (position === size) return;
      // The sum may be full, so all of it becomes its rest.
      const group = groups[position];
      this.rests.set(group, this.exactTotal(group));
      this.sums.reset(group);
      this.addRare(group, numbers[position]);
    }
  }

  addRare(group: number, number: Numeric): void {
    const isOrdinary = typeof number === "bigint" || Number.isFinite(number);
    const exact = toDecimal(isOrdinary ? number : 0);
    this.addRest(group, { exact, infinite: isOrdinary ? 0 : Number(number), isInteger: isExactInteger(number) });
  }

  private addRest(group: number, rest: Rest): void {
    const known = this.rests.get(group);
    this.rests.set(group, known ? addRests(known, rest) : rest);
  }

  private exactTotal(group: number): Rest {
    return exactTotalOf(this.sums.addressOf(group), this.rests.get(group));
  }
}

function exactTotalOf(sum: number, rest = restOf(0n, 0)): Rest {
  const hasFraction = wordAt(sum + Sum.HasFraction) !== 0;
  let total = rest;
  for (const [part, exponent] of PARTS) {
    const digits = unaligned.getBigInt64(sum + part, true);
    if (digits === 0n) continue;
    total = addRests(total, hasFraction ? restOf(digits, exponent) : restOf(digits / 10n ** BigInt(-exponent), 0));
  }
  return hasFraction ? { ...total, isInteger: false } : total;
}

function restOf(digits: bigint, exponent: number): Rest {
  return { exact: { digits, exponent }, infinite: 0, isInteger: exponent === 0 };
}

function addRests(left: Rest, right: Rest): Rest {
  return {
    exact: addDecimals(left.exact, right.exact),
    infinite: left.infinite + right.infinite,
    isInteger: left.isInteger === true && right.isInteger === true,
  };
}

/** Dividing a sum rounds, which must not carry a mean past the numbers that it is the mean of. */
export function clamped(mean: Numeric, least: Numeric, greatest: Numeric): Numeric {
  if (mean < least) return least;
  if (mean > greatest) return greatest;
  return mean;
}

interface SentMeans {
  readonly sums: SentSums | StoredSums;
  readonly extents: Uint8Array;
}

interface StoredMeans {
  readonly sums: StoredSums;
  readonly counts: Float64Array;
  readonly least: Float64Array;
  readonly greatest: Float64Array;
}

export class Means implements Aggregate<SentMeans | StoredMeans> {
  private readonly sums = new Sums();
  private readonly extents = new GroupArray(Extent.Size);
  readonly states: States = {
    reset: (group) => {
      this.sums.states.reset(group);
      this.extents.reset(group);
    },
    combine: (target, source) => {
      const count = this.read(source, Extent.Count);
      if (count === 0) return;
      this.sums.states.combine(target, source);
      kernel.widen(
        this.extents.address,
        target,
        count,
        this.read(source, Extent.Least),
        this.read(source, Extent.Greatest),
      );
    },
  };

  resize(groupCount: number): void {
    this.sums.resize(groupCount);
    this.extents.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups } = input;
    const { address } = this.extents;
    const numbers = numbersOf(input, (group, number) => {
      kernel.widen(address, group, 1, Number(number), Number(number));
      this.sums.addRare(group, number);
    });
    kernel.addToExtents(address, kernelPositions.put(groups, size), size, kernelNumbers.putNumbers(numbers, size));
    this.sums.addAll(numbers, groups, size);
  }

  finalize(group: number): Numeric | undefined {
    const count = this.read(group, Extent.Count);
    if (count === 0) return undefined;
    const mean = this.sums.mean(group, count);
    return typeof mean === "bigint"
      ? mean
      : clamped(mean, this.read(group, Extent.Least), this.read(group, Extent.Greatest));
  }

  finalizeAll(groups: Int32Array, size: number, result: Vector): boolean {
    return this.sums.finalizeMeans(this.extents, groups, size, result);
  }

  hasNumber(group: number): boolean {
    return this.read(group, Extent.Count) > 0;
  }

  export(isStored: boolean): SentMeans | StoredMeans {
    if (!isStored) return { sums: this.sums.export(false), extents: this.extents.export() };
    const [counts, least, greatest] = [0, Infinity, -Infinity].map((none) =>
      new Float64Array(this.extents.size).fill(none),
    );
    for (let group = 0; group < counts.length; group++) {
      counts[group] = this.read(group, Extent.Count);
      if (counts[group] === 0) continue;
      least[group] = this.read(group, Extent.Least);
      greatest[group] = this.read(group, Extent.Greatest);
    }
    return { sums: this.sums.store(), counts, least, greatest };
  }

  import(exported: SentMeans | StoredMeans, groups: Int32Array): void {
    const { address } = this.extents;
    this.sums.import(exported.sums, groups);
    if ("extents" in exported) {
      this.extents.import(exported.extents, groups, (states, part) =>
        kernel.combineExtents(address, kernelPositions.put(part, part.length), part.length, states),
      );
      return;
    }
    const { counts, least, greatest } = exported;
    for (let line = 0; line < counts.length; line++)
      kernel.widen(address, groups[line], counts[line], least[line], greatest[line]);
  }

  clear(): void {
    this.sums.clear();
    this.extents.clear();
  }

  private read(group: number, field: Extent): number {
    return doubles[(this.extents.addressOf(group) + field) >> 3];
  }
}

interface ExportedSamples {
  readonly numbers: Float64Array;
  /** The group of each number. */
  readonly groups: Uint32Array;
  /** The integers that a double cannot hold. */
  readonly large: readonly (readonly [group: number, integers: readonly bigint[]])[];
}

/** The numbers of one group. */
interface Sample {
  readonly count: number;
  /** The number of a rank from 0. Each rank must be at least the one before the last. */
  readonly at: (rank: number) => Numeric;
}

function percentileOf({ count, at }: Sample, setting: Datum): Datum | Wrong {
  const percent = numberIn(setting ?? 50);
  if (!(percent >= 0 && percent <= 100)) return new Wrong(setting, "a percentile lies from 0 to 100");
  return count === 0 ? undefined : percentile(Number(percent), count, at);
}

/** Keeps every number, for percentiles that are exact and interpolated linearly. Without a setting it is the median. */
export class Samples implements Aggregate<ExportedSamples> {
  private readonly numbers = new GroupedNumbers();
  private readonly large = new Map<number, bigint[]>();

  resize(groupCount: number): void {
    this.numbers.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups } = input;
    const numbers = numbersOf(input, (group, number) => this.add(group, number)).subarray(0, size);
    if (!numbers.includes(NaN)) this.numbers.addAll(groups, numbers);
    else
      for (let position = 0; position < size; position++) {
        if (!Number.isNaN(numbers[position])) this.numbers.add(groups[position], numbers[position]);
      }
  }

  finalize(group: number, setting?: Datum): Datum | Wrong {
    return percentileOf(this.sampleOf(group), setting);
  }

  createBag(): Bag {
    const numbers = new RankedNumbers();
    const withNumber = (use: (number: Numeric) => void) => (datum: Datum) => {
      const number = numberIn(datum);
      if (!Number.isNaN(number)) use(number);
    };
    return {
      add: withNumber((number) => numbers.add(number)),
      remove: withNumber((number) => numbers.remove(number)),
      result: (setting) => percentileOf(numbers, setting),
    };
  }

  sampleOf(group: number): Sample {
    const numbers = this.numbers.of(group);
    const large = this.large.get(group);
    if (!large) return { count: numbers.length, at: ranksIn(numbers) };
    const all = [...numbers, ...large].sort(compareNumbers);
    return { count: all.length, at: (rank) => all[rank] };
  }

  export(): ExportedSamples {
    return { ...this.numbers.export(), large: [...this.large] };
  }

  import(exported: ExportedSamples, groups: Int32Array): void {
    const { numbers, large } = exported;
    this.numbers.addAll(itemsAt(groups, exported.groups), numbers);
    for (const [group, integers] of large) for (const integer of integers) this.add(groups[group], integer);
  }

  clear(): void {
    this.numbers.clear();
    this.large.clear();
  }

  private add(group: number, number: Numeric): void {
    if (typeof number === "number") this.numbers.add(group, number);
    else if (!this.large.get(group)?.push(number)) this.large.set(group, [number]);
  }
}
