// The aggregates of numbers and numeric strings. They skip null and missing values, and refuse all others.

import { kernelNumbers, kernelValues } from "../../json/lists";
import type { Numeric } from "../../json/value";
import { kernel } from "../../kernel/heap";
import { GroupedNumbers } from "../../tables/grouped-numbers";
import { NumberList } from "../../tables/number-list";
import { type Datum, numberIn, Wrong } from "../formula/values/datum";
import {
  addDecimals,
  type Decimal,
  divideDecimal,
  isExactInteger,
  narrowed,
  numericFrom,
  toDecimal,
} from "../scalars/decimal";
import { compareNumbers } from "../scalars/numbers";
import { percentile, ranksIn } from "../scalars/percentiles";
import type { Aggregate, GroupedValues } from "./aggregate";
import { Counts } from "./counts";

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

const MOST_PLACES = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_PLACES + 1 }, (_, power) => Number(`1e${power}`));
/** Up to here, no two decimals of the same length read as one double. */
const LARGEST_UNITS = 1e15;

/** Adds numbers from `first` on, up to one that does not fit its group's units. Returns that position. */
function addFitting(
  numbers: Float64Array,
  groups: Int32Array,
  first: number,
  size: number,
  sums: Float64Array,
  places: Float64Array,
): number {
  for (let position = first; position < size; position++) {
    const group = groups[position];
    const number = numbers[position];
    const power = POWERS_OF_TEN[places[group] | 0];
    const units = Math.floor(number * power + 0.5);
    if (units / power === number && Math.abs(units) + Math.abs(sums[group]) <= LARGEST_UNITS) sums[group] += units;
    else if (!Number.isNaN(number)) return position;
  }
  return size;
}

/** What did not fit a sum's units. */
interface Rest {
  readonly exact: Decimal;
  /** The sum of the infinities, or 0. */
  readonly infinite: number;
  /** It is made of exact integers alone, and so is written in full however large it is. */
  readonly isInteger?: boolean;
}

interface ExportedSums {
  /** Each group's sum is its units divided by ten to the power of its places, plus its rest. */
  readonly units: Float64Array;
  readonly places: Float64Array;
  readonly rests: readonly (readonly [group: number, rest: Rest])[];
}

/**
 * An exact decimal sum, which therefore does not depend on the order of adding. A sum is a whole number of units, such
 * as hundredths, for as long as a double can hold that. Only the rest needs a BigInt.
 */
export class Sums implements Aggregate<ExportedSums> {
  private readonly units = new NumberList();
  private readonly places = new NumberList();
  private readonly rests = new Map<number, Rest>();

  resize(groupCount: number): void {
    this.units.extend(groupCount);
    this.places.extend(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups } = input;
    const numbers = numbersOf(input, (group, number) => this.add(group, number));
    for (let position = 0; position < size; position++) {
      position = addFitting(numbers, groups, position, size, this.units.items, this.places.items);
      if (position < size) this.add(groups[position], numbers[position]);
    }
  }

  finalize(group: number): Numeric {
    const rest = this.rests.get(group);
    if (!rest) return this.units.items[group] / POWERS_OF_TEN[this.places.items[group]];
    if (rest.infinite !== 0) return rest.infinite;
    const exact = this.exactTotal(group);
    return rest.isInteger && exact.exponent === 0 ? narrowed(exact.digits) : numericFrom(exact);
  }

  /** Exact if it is an integer. */
  mean(group: number, count: number): Numeric {
    const total = this.finalize(group);
    const isRough = Math.abs(Number(total)) > Number.MAX_SAFE_INTEGER && this.rests.get(group)?.infinite === 0;
    return isRough ? numericFrom(divideDecimal(this.exactTotal(group), count)) : Number(total) / count;
  }

  export(): ExportedSums {
    return { units: this.units.view().slice(), places: this.places.view().slice(), rests: [...this.rests] };
  }

  import({ units, places, rests }: ExportedSums, groups: Int32Array): void {
    for (let group = 0; group < units.length; group++) this.addUnits(groups[group], units[group], places[group]);
    for (const [group, rest] of rests) this.addRest(groups[group], rest);
  }

  clear(): void {
    this.units.length = this.places.length = 0;
    this.rests.clear();
  }

  private add(group: number, number: Numeric): void {
    if (typeof number === "number") {
      for (let places = this.places.items[group]; places <= MOST_PLACES; places++) {
        const units = Math.round(number * POWERS_OF_TEN[places]);
        if (!(Math.abs(units) <= LARGEST_UNITS)) break;
        if (units / POWERS_OF_TEN[places] !== number) continue;
        this.addUnits(group, units, places);
        return;
      }
    }
    const isOrdinary = typeof number === "bigint" || Number.isFinite(number);
    const exact = toDecimal(isOrdinary ? number : 0);
    const infinite = isOrdinary ? 0 : Number(number);
    this.addRest(group, { exact, infinite, isInteger: isExactInteger(number) });
  }

  private addUnits(group: number, units: number, places: number): void {
    const ownPlaces = this.places.items[group];
    const common = Math.max(places, ownPlaces);
    const own = this.units.items[group] * POWERS_OF_TEN[common - ownPlaces];
    const added = units * POWERS_OF_TEN[common - places];
    if (Math.abs(own) + Math.abs(added) <= Number.MAX_SAFE_INTEGER) {
      this.units.items[group] = own + added;
      this.places.items[group] = common;
      return;
    }
    this.addRest(group, { exact: this.unitsOf(group), infinite: 0, isInteger: ownPlaces === 0 });
    this.units.items[group] = units;
    this.places.items[group] = places;
  }

  private addRest(group: number, rest: Rest): void {
    const known = this.rests.get(group);
    const sum = known && {
      exact: addDecimals(known.exact, rest.exact),
      infinite: known.infinite + rest.infinite,
      isInteger: known.isInteger === true && rest.isInteger === true,
    };
    this.rests.set(group, sum ?? rest);
  }

  private unitsOf(group: number): Decimal {
    return { digits: BigInt(this.units.items[group]), exponent: 0 - this.places.items[group] };
  }

  private exactTotal(group: number): Decimal {
    return addDecimals(this.unitsOf(group), this.rests.get(group)?.exact ?? toDecimal(0));
  }
}

/** Dividing a sum rounds, which must not carry a mean past the numbers that it is the mean of. */
export function clamped(mean: Numeric, least: Numeric, greatest: Numeric): Numeric {
  if (mean < least) return least;
  if (mean > greatest) return greatest;
  return mean;
}

interface ExportedMeans {
  readonly sums: ExportedSums;
  readonly counts: Float64Array;
  readonly least: Float64Array;
  readonly greatest: Float64Array;
}

export class Means implements Aggregate<ExportedMeans> {
  private readonly sums = new Sums();
  private readonly counts = new Counts();
  private readonly least = new NumberList();
  private readonly greatest = new NumberList();

  resize(groupCount: number): void {
    this.sums.resize(groupCount);
    this.counts.resize(groupCount);
    this.least.extend(groupCount, Infinity);
    this.greatest.extend(groupCount, -Infinity);
  }

  update(input: GroupedValues): void {
    const { size, groups } = input;
    const numbers = numbersOf(input, (group, number) => this.see(group, Number(number)));
    for (let position = 0; position < size; position++) {
      if (!Number.isNaN(numbers[position])) this.see(groups[position], numbers[position]);
    }
    this.sums.update({ size, groups, values: input.values });
  }

  finalize(group: number): Numeric | undefined {
    const count = this.counts.finalize(group);
    if (count === 0) return undefined;
    const mean = this.sums.mean(group, count);
    return typeof mean === "bigint" ? mean : clamped(mean, this.least.items[group], this.greatest.items[group]);
  }

  export(): ExportedMeans {
    const least = this.least.view().slice();
    const greatest = this.greatest.view().slice();
    return { sums: this.sums.export(), counts: this.counts.export(), least, greatest };
  }

  import({ sums, counts, least, greatest }: ExportedMeans, groups: Int32Array): void {
    this.sums.import(sums, groups);
    this.counts.import(counts, groups);
    for (let group = 0; group < least.length; group++) this.widen(groups[group], least[group], greatest[group]);
  }

  clear(): void {
    this.sums.clear();
    this.counts.clear();
    this.least.length = this.greatest.length = 0;
  }

  private see(group: number, number: number): void {
    this.counts.add(group);
    this.widen(group, number, number);
  }

  private widen(group: number, low: number, high: number): void {
    if (low < this.least.items[group]) this.least.items[group] = low;
    if (high > this.greatest.items[group]) this.greatest.items[group] = high;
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

/** Keeps every number, for percentiles that are exact and interpolated linearly. Without a setting it is the median. */
export class Samples implements Aggregate<ExportedSamples> {
  private readonly numbers = new GroupedNumbers();
  private readonly large = new Map<number, bigint[]>();

  resize(groupCount: number): void {
    this.numbers.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups } = input;
    const numbers = numbersOf(input, (group, number) => this.add(group, number));
    for (let position = 0; position < size; position++) {
      if (!Number.isNaN(numbers[position])) this.numbers.add(groups[position], numbers[position]);
    }
  }

  finalize(group: number, setting?: Datum): Datum | Wrong {
    const percent = numberIn(setting ?? 50);
    if (!(percent >= 0 && percent <= 100)) return new Wrong(setting, "a percentile lies from 0 to 100");
    const { count, at } = this.sampleOf(group);
    return count === 0 ? undefined : percentile(Number(percent), count, at);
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
    for (let index = 0; index < numbers.length; index++)
      this.numbers.add(groups[exported.groups[index]], numbers[index]);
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
