// The running states of the list functions that keep little.

import { Kind } from "../../../json/value";
import { clamped, ExactSum } from "../../scalars/exact-sum";
import type { Accumulator, MergeableAccumulator } from "../contract";
import type { ListSurroundings } from "../functions/entry";
import { compareRanks, identityOf, type Rank, rankOf } from "../values/comparing";
import { type Datum, isTruthyDatum, kindOfDatum, numberIn, Wrong } from "../values/datum";

export function notANumber(datum: Datum): Wrong {
  return new Wrong(datum, "the values must be numbers or numeric strings");
}

export class Count implements Accumulator {
  private count = 0;

  add(datum: Datum): undefined {
    if (datum !== false) this.count++;
  }

  result(): number {
    return this.count;
  }
}

export class DistinctCount implements Accumulator {
  private readonly seen = new Set<string | number>();

  add(datum: Datum): undefined {
    this.seen.add(identityOf(datum));
  }

  result(): number {
    return this.seen.size;
  }
}

export class Sum implements Accumulator {
  private readonly sum = new ExactSum();
  private count = 0;
  private least = Infinity;
  private greatest = -Infinity;

  constructor(private readonly givesMean: boolean) {}

  add(datum: Datum): Wrong | undefined {
    const number = numberIn(datum);
    if (Number.isNaN(number)) return notANumber(datum);
    this.sum.add(number);
    this.count++;
    this.least = Math.min(this.least, Number(number));
    this.greatest = Math.max(this.greatest, Number(number));
    return undefined;
  }

  result(): Datum {
    if (!this.givesMean) return this.sum.total;
    const mean = this.count === 0 ? undefined : this.sum.mean(this.count);
    return typeof mean === "number" ? clamped(mean, this.least, this.greatest) : mean;
  }
}

/** `some` looks for a truthy value, and `every` for one that is not. */
export class Search implements MergeableAccumulator<boolean> {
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
abstract class Choice implements Accumulator {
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
