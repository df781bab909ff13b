import { Flow } from "../../base/flow";
import type { Batch, Located } from "../../json/batch";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import { type Aggregate, Measure, type Measures } from "../../query/aggregates/aggregate";
import { valueListOf } from "../../query/batches/expansion";
import type { Misfits } from "../../query/findings/finding";
import type { Wrong } from "../../query/formula/values/datum";
import { valueOfDatum } from "../../query/formula/values/writing";
import type { ExportedKey } from "../../query/keys/group-table";
import type { Grouping, GroupVisit } from "../../query/keys/grouping";
import type { Selector } from "../../query/paths/selector";
import type { Context, Folder } from "../command";
import { fillGaps } from "./gaps";

interface ExportedGroups {
  readonly keys: readonly ExportedKey[];
  /** The export of each aggregate. */
  readonly figures: readonly unknown[];
}

/** The fold behind every command that summarises groups: it finds each record's group, and updates the aggregates. */
export function aggregation(grouping: Grouping, measures: Measures): Folder {
  const [{ table }, { aggregates }] = [grouping, measures];
  const update: GroupVisit = (batch, groups) => {
    resize(grouping, measures);
    measures.update(batch, groups);
  };
  const take = (isStored: boolean): ExportedGroups => {
    const exported = { keys: table.export(), figures: aggregates.map((aggregate) => aggregate.export(isStored)) };
    for (const part of [table, ...aggregates]) part.clear();
    resize(grouping, measures);
    return exported;
  };
  const state: Mergeable<ExportedGroups> = {
    save: () => take(false),
    merge({ keys, figures }) {
      const groups = table.import(keys);
      resize(grouping, measures);
      for (const [index, aggregate] of aggregates.entries()) aggregate.import(figures[index], groups);
    },
  };
  const pushBatch = (batch: Batch) => {
    grouping.assign(batch, update);
    return Flow.More;
  };
  resize(grouping, measures);
  return { kind: "fold", state, export: () => take(true), pushBatch };
}

function resize({ table }: Grouping, { aggregates }: Measures): void {
  for (const aggregate of aggregates) aggregate.resize(table.size);
}

/** Adds the empty groups that are asked for, so that all can be finalized. Returns those groups. */
export function completeGroups(grouping: Grouping, measures: Measures, context: Context): number[] {
  const gaps = fillGaps(grouping, context);
  resize(grouping, measures);
  return gaps;
}

/** Aggregates over the values of a path or formula, within the elements that gave the keys. */
export function measureOf(
  aggregates: readonly Aggregate[],
  selector: Selector,
  grouping: Grouping,
  unusable?: Misfits,
): Measure {
  const example = new Builder();
  const onUnusable = (at: Located, { datum }: Wrong) => unusable?.add(at, valueOfDatum(datum, example));
  return new Measure(aggregates, valueListOf(grouping.following(selector)), onUnusable);
}
