// --fill-gaps: the buckets between the first and the last that no record is in.

import { Failure } from "../../base/failure";
import { parseJson } from "../../json/literal";
import { MISSING } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { gapFinder } from "../../query/keys/bucket";
import type { Grouping } from "../../query/keys/grouping";
import type { Context } from "../command";
import { groupsAsSeen } from "./group-order";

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
export function fillGaps(grouping: Grouping, context: Context): number[] {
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
