// The states of groups, which lie in pages, and the simplest of them: counts and extents.

import { Extent, GroupPage } from "../batch-layout";
import { itemOf } from "./columns";

const COUNT_SIZE = 8;

export function stateOf(pages: i32, group: i32, size: i32): i32 {
  return itemOf(pages, group >> GroupPage.Bits) + (group & (GroupPage.Size - 1)) * size;
}

/** Counts each position in its group. With `results`, it counts only those that hold `wanted`. */
export function countInGroups(counts: i32, groups: i32, count: i32, results: i32, wanted: i32): void {
  for (let position = 0; position < count; position++) {
    const state = inline.always(stateOf(counts, itemOf(groups, position), COUNT_SIZE));
    store<f64>(state, load<f64>(state) + (results === 0 ? 1 : <f64>i32(itemOf(results, position) === wanted)));
  }
}

export function addToCounts(counts: i32, groups: i32, count: i32, numbers: i32): void {
  for (let position = 0; position < count; position++) {
    const state = inline.always(stateOf(counts, itemOf(groups, position), COUNT_SIZE));
    store<f64>(state, load<f64>(state) + load<f64>(numbers + position * 8));
  }
}

export function readCounts(counts: i32, groups: i32, count: i32, numbers: i32): void {
  for (let position = 0; position < count; position++) {
    store<f64>(numbers + position * 8, load<f64>(inline.always(stateOf(counts, itemOf(groups, position), COUNT_SIZE))));
  }
}

/** Adds each number that is not NaN to its group's extent. */
export function addToExtents(extents: i32, groups: i32, count: i32, numbers: i32): void {
  for (let position = 0; position < count; position++) {
    const number = load<f64>(numbers + position * 8);
    if (!Number.isNaN(number)) inline.always(widen(extents, itemOf(groups, position), 1, number, number));
  }
}

/** Adds each extent of a list to that of its group. */
export function combineExtents(extents: i32, groups: i32, count: i32, sources: i32): void {
  for (let position = 0; position < count; position++) {
    const source = sources + position * Extent.Size;
    const numbers = load<f64>(source, Extent.Count);
    if (numbers === 0) continue;
    const least = load<f64>(source, Extent.Least);
    inline.always(widen(extents, itemOf(groups, position), numbers, least, load<f64>(source, Extent.Greatest)));
  }
}

export function widen(extents: i32, group: i32, count: f64, least: f64, greatest: f64): void {
  const state = inline.always(stateOf(extents, group, Extent.Size));
  const known = load<f64>(state, Extent.Count);
  store<f64>(state, known + count, Extent.Count);
  if (known === 0 || least < load<f64>(state, Extent.Least)) store<f64>(state, least, Extent.Least);
  if (known === 0 || greatest > load<f64>(state, Extent.Greatest)) store<f64>(state, greatest, Extent.Greatest);
}
