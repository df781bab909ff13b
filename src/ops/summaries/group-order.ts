// The orders in which groups are given, and a group as a result shows it.

import { countUp } from "../../json/lists";
import type { Numeric } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Grouping } from "../../query/keys/grouping";
import { appendNumber, appendOrder, appendText } from "../../query/keys/order";
import type { Group } from "../../results/groups";
import type { Demand } from "../../results/result";
import { ByteList } from "../../tables/byte-list";
import { sortedOrder } from "../../tables/sorted-order";

export function groupAt({ table, gaps }: Grouping, group: number, count: Numeric): Group {
  return {
    lineage: table.lineage(group),
    count,
    isGap: count === 0 && gaps.has(group),
    value: (key) => table.value(group, key),
    name: (key) => table.name(group, key),
  };
}

/** Appends the order that --sort-keys or --bucket asks for at this depth. Returns whether there is one. */
export function appendAskedOrder(
  key: Builder,
  grouping: Grouping,
  depth: number,
  group: number,
  byName: boolean,
): boolean {
  const byBucket = depth === 0 && grouping.isBucketed;
  if (byName) appendText(key, grouping.table.name(group, depth));
  else if (byBucket) appendOrder(key, grouping.table.value(group, depth));
  return byName || byBucket;
}

/** The groups by the keys that `appendKey` gives them, and then as first seen. */
function groupsBy({ table }: Grouping, appendKey: (key: Builder, group: number) => void): Uint32Array {
  const [keys, key] = [new ByteList(), new Builder()];
  for (let group = 0; group < table.size; group++) {
    appendKey(key.clear(), group);
    keys.add(key.start, key.end);
  }
  key.release();
  return sortedOrder(keys);
}

/** By bucket if there is one, and otherwise as first seen. */
export function groupsAsSeen(grouping: Grouping): Uint32Array {
  const { size } = grouping.table;
  if (!grouping.isBucketed) return new Uint32Array(countUp(new Int32Array(size), 0, size, 0, 1).buffer);
  return groupsBy(grouping, (key, group) => appendAskedOrder(key, grouping, 0, group, false));
}

/** Flat groups go by their own size, within their bucket. Nested, those of each key go by their totals. */
export function groupsBySize(
  grouping: Grouping,
  sizeOf: (group: number) => number,
  order: Demand["groups"],
): Uint32Array {
  const { table } = grouping;
  if (order === "flat" || (order === "nested" && table.width === 1)) {
    return groupsBy(grouping, (key, group) => {
      appendAskedOrder(key, grouping, 0, group, false);
      appendNumber(key, -sizeOf(group));
    });
  }
  const totals = grouping.keys.map(() => new Float64Array(table.size));
  for (let group = 0; group < table.size; group++) {
    for (const [depth, prefix] of table.lineage(group).entries()) totals[depth][prefix] += sizeOf(group);
  }
  return groupsBy(grouping, (key, group) => {
    for (const [depth, prefix] of table.lineage(group).entries()) {
      const isAsked = appendAskedOrder(key, grouping, depth, group, order === "nested by name");
      if (!isAsked) appendNumber(key, -totals[depth][prefix]);
      key.uint32(prefix);
    }
  });
}
