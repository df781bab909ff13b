// The list functions that must keep their values.

import { type Numeric, parseNumeric } from "../../../json/value";
import { add, divide, multiply, subtract } from "../../scalars/decimal";
import { compareNumbers } from "../../scalars/numbers";
import type { Accumulator } from "../contract";
import type { ListSurroundings } from "../functions/entry";
import { compareRanks, identityOf, type Rank, rankOf } from "../values/comparing";
import { type Datum, datumOfJson, elementsOf, isNothing, numberIn, Wrong } from "../values/datum";
import { jsonOf, textOf } from "../values/writing";
import { notANumber } from "./accumulators";

/** Keeps every value, and gives them to `finish`. */
export class Collector implements Accumulator<string[]> {
  private readonly values: Datum[] = [];

  constructor(
    private readonly surroundings: ListSurroundings,
    private readonly finish: (values: readonly Datum[], setting: Datum) => Datum | Wrong = (values) => [...values],
  ) {}

  add(datum: Datum): undefined {
    this.values.push(this.surroundings.hold(datum));
  }

  result(setting: Datum): Datum | Wrong {
    return this.finish(this.values, setting);
  }

  save(): string[] {
    return this.values.map(jsonOf);
  }

  merge(values: string[]): void {
    for (const json of values) this.add(datumOfJson(json));
  }
}

export class UniqueCollector extends Collector {
  private readonly seen = new Set<string | number>();

  override add(datum: Datum): undefined {
    const { size } = this.seen;
    if (this.seen.add(identityOf(datum)).size > size) super.add(datum);
  }
}

/** Orders the values as sortBy does, by their keys or else by themselves. */
export class Sorter implements Accumulator<[value: string, key: string][]> {
  private readonly entries: { value: Datum; key: Datum; rank: Rank }[] = [];

  constructor(
    private readonly surroundings: ListSurroundings,
    private readonly hasKeys: boolean,
  ) {}

  add(datum: Datum, partner: Datum): undefined {
    const { hold, zone } = this.surroundings;
    const value = hold(datum);
    const rank = rankOf(this.hasKeys ? partner : datum, zone, false);
    this.entries.push({ value, key: hold(partner), rank });
  }

  result(): Datum {
    return this.entries.sort((left, right) => compareRanks(left.rank, right.rank)).map(({ value }) => value);
  }

  save(): [string, string][] {
    return this.entries.map(({ value, key }) => [jsonOf(value), jsonOf(key)]);
  }

  merge(entries: [string, string][]): void {
    for (const [value, key] of entries) this.add(datumOfJson(value), datumOfJson(key));
  }
}

/** Builds an object. The last value for a name wins, in the place of the first. */
export class Members implements Accumulator<[name: string, json: string][]> {
  private readonly members = new Map<string, Datum>();

  constructor(
    private readonly surroundings: ListSurroundings,
    private readonly takesPairs: boolean,
  ) {}

  add(datum: Datum, partner: Datum): Wrong | undefined {
    const pair = this.takesPairs ? elementsOf(datum) : [datum, partner];
    if (pair?.length !== 2) return new Wrong(datum, "each must be a [name, value]; or write fromPairs(names, values)");
    const [name, value] = pair;
    if (!isNothing(name) && value !== undefined) this.members.set(textOf(name), this.surroundings.hold(value));
    return undefined;
  }

  result(): Datum {
    return this.members;
  }

  save(): [string, string][] {
    return Array.from(this.members, ([name, value]) => [name, jsonOf(value)]);
  }

  merge(members: [string, string][]): void {
    for (const [name, json] of members) this.members.set(name, datumOfJson(json));
  }
}

/** Exact, and interpolated linearly. Without a setting it is the median. */
export class Percentile implements Accumulator<(number | string)[]> {
  private readonly numbers: Numeric[] = [];

  add(datum: Datum): Wrong | undefined {
    const number = numberIn(datum);
    if (Number.isNaN(number)) return notANumber(datum);
    this.numbers.push(number);
    return undefined;
  }

  result(setting: Datum = 50): Datum | Wrong {
    const percent = numberIn(setting);
    if (!(percent >= 0 && percent <= 100)) return new Wrong(setting, "a percentile lies from 0 to 100");
    const { numbers } = this;
    if (numbers.length === 0) return undefined;
    const areDoubles = numbers.every((number) => typeof number === "number");
    const sorted = areDoubles ? Float64Array.from(numbers).sort() : numbers.toSorted(compareNumbers);
    const position = Number(multiply(multiply(percent, numbers.length - 1), 0.01));
    const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
    if (low === high) return low;
    const share = subtract(position, Math.floor(position));
    const span = subtract(high, low);
    if (Math.abs(Number(span)) === Infinity) return Number(low) * (1 - Number(share)) + Number(high) * Number(share);
    return add(
      low,
      typeof span === "bigint" ? divide(multiply(span, multiply(share, 1e15)), 1e15) : multiply(span, share),
    );
  }

  /** JSON has neither BigInts nor Infinity, so those are text. */
  save(): (number | string)[] {
    return this.numbers.map((number) => (Number.isFinite(number) ? Number(number) : String(number)));
  }

  merge(numbers: (number | string)[]): void {
    for (const number of numbers) this.numbers.push(typeof number === "string" ? parseNumeric(number) : number);
  }
}
