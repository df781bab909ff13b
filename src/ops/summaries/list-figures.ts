// The list functions of `aggregate`, each for all groups at once.

import type { Numeric, Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Accumulator, ListCall, MergeableAccumulator } from "../../query/formula/contract";
import { notANumber } from "../../query/formula/lists/accumulators";
import { percentileOf } from "../../query/formula/lists/collectors";
import { type Datum, numberIn, rawDatum, type Wrong } from "../../query/formula/values/datum";
import { valueOfDatum } from "../../query/formula/values/writing";
import type { Zone } from "../../query/time/zone";
import { type Aggregator, GroupCounts } from "./aggregators";
import { DistinctValues } from "./distinct-values";
import { Extremes } from "./extremes";
import { Ends } from "./group-values";
import { Means } from "./means";
import { type Sample, Samples } from "./samples";
import { Sums } from "./sums";

/** It acts as the accumulator of whichever `group` is set. */
export interface ListFigure extends Accumulator {
  group: number;
  readonly aggregator: Aggregator;
  /** Called before the results are asked for. */
  prepare?(groupCount: number): void;
}

class CountFigure implements ListFigure {
  group = 0;
  readonly aggregator = new GroupCounts();

  add(datum: Datum): undefined {
    if (datum !== false) this.aggregator.add(this.group);
  }

  result(): Datum {
    return this.aggregator.total(this.group);
  }
}

interface Taking<Item> extends Aggregator {
  add(group: number, item: Item): void;
}

class NumberFigure<Numbers extends Taking<Numeric>> implements ListFigure {
  group = 0;

  constructor(
    readonly aggregator: Numbers,
    private readonly read: (numbers: Numbers, group: number, setting: Datum) => Datum | Wrong,
    readonly prepare?: (groupCount: number) => void,
  ) {}

  add(datum: Datum): Wrong | undefined {
    const number = numberIn(datum);
    return Number.isNaN(number) ? notANumber(datum) : void this.aggregator.add(this.group, number);
  }

  result(setting?: Datum): Datum | Wrong {
    return this.read(this.aggregator, this.group, setting);
  }
}

class ValueFigure<Values extends Taking<Value>> implements ListFigure {
  group = 0;
  private readonly json = new Builder();

  constructor(
    readonly aggregator: Values,
    private readonly read: (values: Values, group: number) => Datum,
  ) {}

  add(datum: Datum): undefined {
    this.aggregator.add(this.group, valueOfDatum(datum, this.json));
  }

  result(): Datum {
    return this.read(this.aggregator, this.group);
  }
}

function percentileFigure(): ListFigure {
  const samples = new Samples();
  let sampleOf: (group: number) => Sample;
  const read = (_: Samples, group: number, setting: Datum) => {
    const { count, at } = sampleOf(group);
    return percentileOf(setting, count, at);
  };
  return new NumberFigure(samples, read, (groupCount) => {
    sampleOf = samples.byGroup(groupCount);
  });
}

function isMergeable(accumulator: Accumulator): accumulator is MergeableAccumulator {
  return "merge" in accumulator;
}

/** For the functions that collect their values, and so have an accumulator for each group. */
class CollectingFigure implements ListFigure, Aggregator<unknown[]> {
  group = 0;
  readonly aggregator = this;
  private readonly accumulators: MergeableAccumulator[] = [];

  constructor(private readonly call: ListCall) {}

  add(datum: Datum, partner?: Datum): Wrong | undefined {
    return this.of(this.group).add(datum, partner);
  }

  result(setting?: Datum): Datum | Wrong {
    return this.of(this.group).result(setting);
  }

  save(): unknown[] {
    return this.accumulators.splice(0).map((accumulator) => accumulator.save());
  }

  merge(saved: unknown[], groups: Int32Array): void {
    for (const [index, state] of saved.entries()) this.of(groups[index]).merge(state);
  }

  private of(group: number): MergeableAccumulator {
    while (this.accumulators.length <= group) {
      const accumulator = this.call.start();
      if (!isMergeable(accumulator)) throw new Error(`${this.call.name} cannot be merged`);
      this.accumulators.push(accumulator);
    }
    return this.accumulators[group];
  }
}

export function listFigure(call: ListCall, zone: Zone, isInLane: boolean): ListFigure {
  const chosen = (values: Ends | Extremes, group: number) => rawDatum(values.of(group));
  switch (call.name) {
    case "count":
      return new CountFigure();
    case "countDistinct":
      return new ValueFigure(new DistinctValues(isInLane), (values, group) => values.count(group));
    case "sum":
    case "mean":
      return new NumberFigure(call.name === "sum" ? new Sums() : new Means(), (sums, group) => sums.total(group));
    case "median":
    case "percentile":
      return percentileFigure();
    case "min":
    case "max":
      return new ValueFigure(new Extremes(call.name === "min" ? -1 : 1, zone), chosen);
    case "first":
    case "last":
      return new ValueFigure(new Ends(call.name), chosen);
    default:
      return new CollectingFigure(call);
  }
}
