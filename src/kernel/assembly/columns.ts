// Loops that choose and move the values of a batch. A list has a word for each position. Most have no branch, since
// which records pass a test cannot be predicted.

import { Left } from "../batch-layout";
import { Row, Trait } from "../layout";
import { byteAt } from "./state";

export function itemOf(list: i32, position: i32): i32 {
  return load<i32>(list + position * 4);
}

export function setItem(list: i32, position: i32, item: i32): void {
  store<i32>(list + position * 4, item);
}

/**
 * Gives each row the value in the first of the slots that is filled. A slot from which a path goes on is given as its
 * complement, and its value is left to the program. Returns how many are left.
 */
export function readSlots(rows: i32, count: i32, slots: i32, slotCount: i32, values: i32): i32 {
  const first = itemOf(slots, 0);
  if (slotCount === 1 && first >= 0) return readOneSlot(rows, count, first, values);
  let left = 0;
  for (let position = 0; position < count; position++) {
    const row = itemOf(rows, position);
    let value: i32 = Left.ToProgram;
    if (row !== 0 && slotCount > 0 && (load<i32>(row, Row.Traits) & Trait.IrregularNames) === 0) {
      value = inline.always(readSlot(row, first));
      for (let index = 1; index < slotCount && value === 0; index++)
        value = inline.always(readSlot(row, itemOf(slots, index)));
    }
    setItem(values, position, value);
    left += i32(value === Left.ToProgram);
  }
  return left;
}

/** Most paths have one slot, and this loop takes half as long. */
function readOneSlot(rows: i32, count: i32, slot: i32, values: i32): i32 {
  let left = 0;
  for (let offset = 0; offset < count * 4; offset += 4) {
    const row = load<i32>(rows + offset);
    const value = load<i32>(row + slot);
    store<i32>(values + offset, value);
    if (row !== 0 && value !== Left.ToProgram && (load<i32>(row, Row.Traits) & Trait.IrregularNames) === 0) continue;
    store<i32>(values + offset, Left.ToProgram);
    left++;
  }
  return left;
}

function readSlot(row: i32, slot: i32): i32 {
  if (slot >= 0) return load<i32>(row + slot);
  return load<i32>(row + ~slot) === 0 ? 0 : Left.ToProgram;
}

/** Replaces each value with the table's item for its first byte, or for 1 if it is computed. Returns how many are left. */
export function classify(values: i32, count: i32, table: i32): i32 {
  let left = 0;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const item = itemOf(table, byteAt(max(value, 0)) | i32(value < 0));
    setItem(values, position, item);
    left += i32(item === Left.ToProgram);
  }
  return left;
}

/** Lists the positions that hold `wanted`. Returns how many there are. */
export function findAll(list: i32, count: i32, wanted: i32, positions: i32): i32 {
  let found = 0;
  for (let position = 0; position < count; position++) {
    setItem(positions, found, position);
    found += i32(itemOf(list, position) === wanted);
  }
  return found;
}

export function countUp(list: i32, count: i32, first: i32, step: i32): void {
  let items = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(step)));
  for (let position = 0; position < count; position += 4, items = i32x4.add(items, i32x4.splat(4 * step))) {
    v128.store(list + position * 4, items);
  }
}

export function hasComputed(values: i32, count: i32): bool {
  let all = 0;
  for (let position = 0; position < count; position++) all |= itemOf(values, position);
  return all < 0;
}

export function gather(source: i32, positions: i32, count: i32, target: i32): void {
  for (let index = 0; index < count; index++) setItem(target, index, itemOf(source, itemOf(positions, index)));
}

export function gatherNumbers(source: i32, positions: i32, count: i32, target: i32): void {
  for (let index = 0; index < count; index++) {
    store<f64>(target + index * 8, load<f64>(source + itemOf(positions, index) * 8));
  }
}

export function scatter(source: i32, positions: i32, count: i32, target: i32): void {
  for (let index = 0; index < count; index++) setItem(target, itemOf(positions, index), itemOf(source, index));
}

/**
 * Numbers groups anew, in the order in which they turn up. `members` lists the `size` groups that have so far, and
 * `places` says where each is in that list. It needs no clearing, since a place counts only if the list agrees. Returns
 * the new size.
 */
export function renumber(groups: i32, count: i32, places: i32, members: i32, size: i32): i32 {
  let known = size;
  for (let position = 0; position < count; position++) {
    const group = itemOf(groups, position);
    const place = <i32>min(<u32>itemOf(places, group), <u32>known);
    setItem(members, known, group);
    const number = itemOf(members, place) === group ? place : known;
    setItem(places, group, number);
    setItem(groups, position, number);
    known += i32(number === known);
  }
  return known;
}
