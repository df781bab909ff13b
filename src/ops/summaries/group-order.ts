// The orders in which groups are given, and a group as a result shows it.

import type { Numeric } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Grouping } from "../../query/keys/grouping";
import { appendNumber, appendOrder, appendText } from "../../query/keys/order";
import type { Group } from "../../results/groups";
import type { Demand } from "../../results/result";
import { ByteList } from "../../tables/byte-list";
import { sortedOrder } from "../../tables/sorted-order";

export function groupAt(grouping: Grouping, leaf: number, count: Numeric): Group {
  const lineage = grouping.lineage(leaf);
  const { levels } = grouping;
  return {
    lineage,
    count,
    isGap: count === 0 && grouping.gaps.has(leaf),
    value: (key) => levels[key].firstValue(lineage[key]),
    name: (key) => levels[key].name(lineage[key]),
  };
}

/** Appends the order that --sort-keys or --bucket asks for at this level. Returns whether there is one. */
export function appendAskedOrder(
  key: Builder,
  grouping: Grouping,
  depth: number,
  group: number,
  byName: boolean,
): boolean {
  const level = grouping.levels[depth];
  const byBucket = depth === 0 && grouping.isBucketed;
  if (byName) appendText(key, level.name(group));
  else if (byBucket) appendOrder(key, level.firstValue(group));
  return byName || byBucket;
}

/** The leaves by the keys that `appendKey` gives them, and then as first seen. */
function leavesBy(grouping: Grouping, appendKey: (key: Builder, leaf: number) => void): Uint32Array {
  const [keys, key] = [new ByteList(), new Builder()];
  for (let leaf = 0; leaf < grouping.leafCount; leaf++) {
    appendKey(key.clear(), leaf);
    keys.add(key.start, key.end);
  }
  key.release();
  return sortedOrder(keys);
}

function appendBucket(key: Builder, grouping: Grouping, leaf: number): void {
  if (grouping.isBucketed) appendAskedOrder(key, grouping, 0, grouping.lineage(leaf)[0], false);
}

/** By bucket if there is one, and otherwise as first seen. */
export function leavesAsSeen(grouping: Grouping): Uint32Array {
  if (!grouping.isBucketed) return new Uint32Array(grouping.leafCount).map((_, leaf) => leaf);
  return leavesBy(grouping, (key, leaf) => appendBucket(key, grouping, leaf));
}

/** Flat leaves go by their own size, within their bucket. Nested, the groups of each level go by their totals. */
export function leavesBySize(
  grouping: Grouping,
  sizeOf: (leaf: number) => number,
  order: Demand["groups"],
): Uint32Array {
  const { levels, leafCount } = grouping;
  if (order === "flat" || (order === "nested" && levels.length === 1)) {
    return leavesBy(grouping, (key, leaf) => {
      appendBucket(key, grouping, leaf);
      appendNumber(key, -sizeOf(leaf));
    });
  }
  const totals = levels.map(({ size }) => new Float64Array(size));
  for (let leaf = 0; leaf < leafCount; leaf++) {
    for (const [depth, group] of grouping.lineage(leaf).entries()) totals[depth][group] += sizeOf(leaf);
  }
  return leavesBy(grouping, (key, leaf) => {
    for (const [depth, group] of grouping.lineage(leaf).entries()) {
      const isAsked = appendAskedOrder(key, grouping, depth, group, order === "nested by name");
      if (!isAsked) appendNumber(key, -totals[depth][group]);
      key.uint32(group);
    }
  });
}
