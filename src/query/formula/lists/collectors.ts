// The list functions that must keep their values.

import type { Numeric } from "../../../json/value";
import { compareNumbers } from "../../scalars/numbers";
import { percentile } from "../../scalars/percentiles";
import type { Accumulator, MergeableAccumulator } from "../contract";
import type { ListSurroundings } from "../functions/entry";
import { compareRanks, identityOf, type Rank, rankOf } from "../values/comparing";
import { type Datum, datumOfJson, elementsOf, isNothing, numberIn, Wrong } from "../values/datum";
import { jsonOf, textOf } from "../values/writing";
import { notANumber } from "./accumulators";

/** Keeps every value, and gives them to `finish`. */
export class Collector implements MergeableAccumulator<string[]> {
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
export class Sorter implements MergeableAccumulator<[value: string, key: string][]> {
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
export class Members implements MergeableAccumulator<[name: string, json: string][]> {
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
export class Percentile implements Accumulator {
  private readonly numbers: Numeric[] = [];

  add(datum: Datum): Wrong | undefined {
    const number = numberIn(datum);
    if (Number.isNaN(number)) return notANumber(datum);
    this.numbers.push(number);
    return undefined;
  }

  result(setting?: Datum): Datum | Wrong {
    const sorted = this.numbers.sort(compareNumbers);
    return percentileOf(setting, sorted.length, (rank) => sorted[rank]);
  }
}

export function percentileOf(setting: Datum, count: number, at: (rank: number) => Numeric): Datum | Wrong {
  const percent = numberIn(setting ?? 50);
  if (!(percent >= 0 && percent <= 100)) return new Wrong(setting, "a percentile lies from 0 to 100");
  return count === 0 ? undefined : percentile(Number(percent), count, at);
}
