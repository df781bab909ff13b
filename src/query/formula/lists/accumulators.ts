// The running states of the list functions. Each can be saved and merged, so that `aggregate` runs on all cores.

import { Kind, type Numeric, parseNumeric } from "../../../json/value";
import { add, divide } from "../../scalars/decimal";
import type { Accumulator } from "../contract";
import type { ListSurroundings } from "../functions/entry";
import { compareRanks, identityOf, type Rank, rankOf } from "../values/comparing";
import { type Datum, datumOfJson, isTruthyDatum, kindOfDatum, numberIn, Wrong } from "../values/datum";
import { jsonOf } from "../values/writing";

export function notANumber(datum: Datum): Wrong {
  return new Wrong(datum, "the values must be numbers or numeric strings");
}

export class Count implements Accumulator<number> {
  private count = 0;

  add(datum: Datum): undefined {
    if (datum !== false) this.count++;
  }

  result(): number {
    return this.count;
  }

  save(): number {
    return this.count;
  }

  merge(count: number): void {
    this.count += count;
  }
}

export class DistinctCount implements Accumulator<(string | number)[]> {
  private readonly seen = new Set<string | number>();

  add(datum: Datum): undefined {
    this.seen.add(identityOf(datum));
  }

  result(): number {
    return this.seen.size;
  }

  save(): (string | number)[] {
    return [...this.seen];
  }

  merge(identities: (string | number)[]): void {
    for (const identity of identities) this.seen.add(identity);
  }
}

export class Sum implements Accumulator<[total: string, count: number]> {
  protected total: Numeric = 0;
  protected count = 0;

  add(datum: Datum): Wrong | undefined {
    const number = numberIn(datum);
    if (Number.isNaN(number)) return notANumber(datum);
    this.total = add(this.total, number);
    this.count++;
    return undefined;
  }

  result(): Datum {
    return this.total;
  }

  save(): [string, number] {
    return [String(this.total), this.count];
  }

  merge([total, count]: [string, number]): void {
    this.total = add(this.total, parseNumeric(total));
    this.count += count;
  }
}

export class Mean extends Sum {
  override result(): Datum {
    return this.count === 0 ? undefined : divide(this.total, this.count);
  }
}

/** `some` looks for a truthy value, and `every` for one that is not. */
export class Search implements Accumulator<boolean> {
  private isFound = false;

  constructor(private readonly wanted: boolean) {}

  add(datum: Datum): undefined {
    this.isFound ||= isTruthyDatum(datum) === this.wanted;
  }

  result(): boolean {
    return this.isFound === this.wanted;
  }

  save(): boolean {
    return this.isFound;
  }

  merge(isFound: boolean): void {
    this.isFound ||= isFound;
  }
}

/** Keeps one of the values. */
abstract class Choice implements Accumulator<string | null> {
  protected chosen: Datum;

  constructor(protected readonly surroundings: ListSurroundings) {}

  protected abstract prefers(datum: Datum): boolean;

  add(datum: Datum): Wrong | undefined {
    if (this.prefers(datum)) this.chosen = this.surroundings.hold(datum);
    return undefined;
  }

  result(): Datum {
    return this.chosen;
  }

  save(): string | null {
    return this.chosen === undefined ? null : jsonOf(this.chosen);
  }

  merge(json: string | null): void {
    if (json !== null) this.add(datumOfJson(json));
  }
}

export class First extends Choice {
  protected prefers(): boolean {
    return this.chosen === undefined;
  }
}

export class Last extends Choice {
  protected prefers(): boolean {
    return true;
  }
}

/** The first of the least values, or with the direction 1 of the greatest. */
export class Extreme extends Choice {
  private rank: Rank | undefined;

  constructor(
    surroundings: ListSurroundings,
    private readonly direction: 1 | -1,
  ) {
    super(surroundings);
  }

  protected prefers(datum: Datum): boolean {
    const rank = rankOf(datum, this.surroundings.zone, true);
    const isNotANumber = typeof rank === "string" && kindOfDatum(datum) === Kind.Number;
    if (isNotANumber || (this.rank !== undefined && compareRanks(rank, this.rank) * this.direction <= 0)) return false;
    this.rank = rank;
    return true;
  }
}
