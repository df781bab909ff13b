import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import type { Batch, Located } from "../../json/batch";
import { parseJson } from "../../json/literal";
import { MISSING } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { type Aggregate, Measure, type Measures } from "../../query/aggregates/aggregate";
import { GroupStates } from "../../query/aggregates/group-states";
import { valueListOf } from "../../query/batches/expansion";
import type { Occurrences } from "../../query/findings/finding";
import type { Wrong } from "../../query/formula/values/datum";
import { valueOfDatum } from "../../query/formula/values/writing";
import { gapFinder } from "../../query/keys/bucket";
import type { Grouping, GroupVisit } from "../../query/keys/grouping";
import type { Selector } from "../../query/paths/selector";
import type { Context, Folder } from "../command";
import { groupsAsSeen } from "./group-rows";

/** The fold behind every command that summarises groups: it finds each record's group, and updates the aggregates. */
export function aggregation(grouping: Grouping, measures: Measures): Folder {
  const state = new GroupStates(grouping.table, measures.aggregates);
  const update: GroupVisit = (batch, groups) => measures.update(batch, state.placesOf(groups, batch.size));
  const pushBatch = (batch: Batch) => {
    grouping.assign(batch, update);
    return Flow.More;
  };
  return { kind: "fold", state, export: () => state.export(), pushBatch };
}

/** Adds the empty groups that are asked for, so that all can be finalized. Returns those groups. */
export function completeGroups(grouping: Grouping, measures: Measures, context: Context): number[] {
  const gaps = fillGaps(grouping, context);
  for (const aggregate of measures.aggregates) aggregate.resize(grouping.table.size);
  return gaps;
}

/** Aggregates over the values of a path or formula, within the elements that gave the keys. */
export function measureOf(
  aggregates: readonly Aggregate[],
  selector: Selector,
  grouping: Grouping,
  unusable?: Occurrences,
): Measure {
  const example = new Builder();
  const onUnusable = (at: Located, { datum }: Wrong) => unusable?.add(at, valueOfDatum(datum, example));
  return new Measure(aggregates, valueListOf(grouping.following(selector)), onUnusable);
}

// --fill-gaps: the buckets between the first and the last that no record is in.

function gapsIn(grouping: Grouping, size: string, { scope }: Context): string[] {
  const [between, earlier] = [gapFinder(size, scope.zone), new Builder()];
  const gaps = Array.from(groupsAsSeen(grouping)).flatMap((group) => {
    const bucket = grouping.table.value(group, 0);
    if (bucket === MISSING) return [];
    const found = earlier.length > 0 ? between(earlier.seal(), bucket) : [];
    earlier.clear().value(bucket);
    return found;
  });
  earlier.release();
  return gaps;
}

/** Adds an empty group for each gap, if --fill-gaps or a terminal's table asks for them. Returns those groups. */
function fillGaps(grouping: Grouping, context: Context): number[] {
  const { args, demand } = context;
  const size = args.value("bucket");
  if (size === undefined || !(args.has("fill-gaps") || demand.showsGaps)) return [];
  const json = new Builder();
  try {
    return gapsIn(grouping, size, context).map((gap) => grouping.addGap(parseJson(gap, json)));
  } catch (error) {
    // A table that nobody asked to fill is better without its gaps than not shown.
    if (args.has("fill-gaps") || !(error instanceof Failure)) throw error;
    return [];
  } finally {
    json.release();
  }
}
