// Writes changed copies of the records of a batch. What it does not touch keeps its bytes, less the white space.

import { Ascii } from "../ascii";
import { KeyRange, Splice, Splicing } from "../batch-layout";
import { Row, Trait, Workspace } from "../layout";
import { itemOf, setItem } from "./columns";
import { compact } from "./compact";
import { copy } from "./copy";
import { endOf, nameOf } from "./navigate";
import { hasMembers, isIndexedObject } from "./records";
import { byteAt, Scan } from "./state";
import { isContainer, skipBlanks } from "./structure";

/** The bytes in all records. Negative unless each `isIndexedObject`. */
export function measureObjects(rows: i32, count: i32): f64 {
  let total: i64 = 0;
  for (let position = 0; position < count; position++) {
    const row = itemOf(rows, position);
    if (!inline.always(isIndexedObject(row))) return -1;
    total += load<i32>(row, Row.End) - load<i32>(row, Row.Start);
  }
  return <f64>total;
}

/**
 * Writes a line for each record, and lists where each starts and where the last ends. `values` has the range of each
 * record's new value. Returns the end, or 0 if it leaves any record to the program.
 */
export function spliceAll(splices: i32, end: i32, rows: i32, count: i32, values: i32, target: i32, starts: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    setItem(starts, position, at);
    at = inline.always(spliceOne(splices, end, itemOf(rows, position), values + position * KeyRange.Size, at));
    if (at === 0) return 0;
    store<u8>(at++, Ascii.LineFeed);
  }
  setItem(starts, count, at);
  return at;
}

/** Whether the splices would set one member in each record and do no more. It reads only the rows. */
export function canSetAll(splices: i32, end: i32, rows: i32, count: i32): bool {
  const list = Scan.workspace + Workspace.Splices;
  for (let position = 0; position < count; position++) {
    const row = itemOf(rows, position);
    if (!inline.always(hasMembers(row)) || inline.always(listInOrder(splices, end, row, list)) !== 1) return false;
  }
  return true;
}

function spliceOne(splices: i32, end: i32, row: i32, fresh: i32, target: i32): i32 {
  const list = Scan.workspace + Workspace.Splices;
  const count = inline.always(listInOrder(splices, end, row, list));
  const isSpaced = (load<i32>(row, Row.Traits) & Trait.Spaced) !== 0;
  // A record that does not change keeps its white space.
  if (count < 0 || (count === 0 && isSpaced)) return 0;
  const closer = load<i32>(row, Row.End) - 1;
  let copied = load<i32>(row, Row.Start);
  let at = target;
  for (let index = 0; index < count; index++) {
    const splice = itemOf(list, index);
    const old = inline.always(placeOf(splice, row));
    if (old < copied) continue;
    const action = load<i32>(splice, Splice.Action);
    const changesName = action === Splicing.Remove || action === Splicing.Rename;
    const from = changesName ? inline.always(nameOf(old)) : old;
    at = inline.always(copyPart(copied, from, at, isSpaced));
    if (action === Splicing.Remove) {
      copied = skipBlanks(endOf(old));
      if (byteAt(copied) === Ascii.Comma) copied++;
      else if (byteAt(at - 1) === Ascii.Comma) at--;
    } else if (action === Splicing.Rename) {
      at = inline.always(copy(load<i32>(splice, Splice.Label), load<i32>(splice, Splice.LabelEnd), at));
      copied = endOf(from);
    } else {
      at = old === closer ? openMember(splice, at) : at;
      at = writeValue(fresh, at);
      if (at === 0) return 0;
      copied = old === closer ? closer : endOf(old);
    }
  }
  return copyPart(copied, closer + 1, at, isSpaced);
}

/** The member's value, or for one that the record lacks the closing brace. */
function placeOf(splice: i32, row: i32): i32 {
  const value = load<i32>(row + load<i32>(splice, Splice.Slot));
  return value === 0 ? load<i32>(row, Row.End) - 1 : value;
}

/** Lists the splices that apply to a record, in the order of their places. Returns how many there are, or -1. */
function listInOrder(splices: i32, end: i32, row: i32, list: i32): i32 {
  let count = 0;
  for (let splice = splices; splice < end; splice += Splice.Size) {
    const action = load<i32>(splice, Splice.Action);
    const value = load<i32>(row + load<i32>(splice, Splice.Slot));
    const sets = action === Splicing.Set || action === Splicing.SetUnlessString;
    if (value === 0 && !sets) continue;
    if (action === Splicing.Obstacle || (value === 0 && load<i32>(splice, Splice.Label) === 0)) return -1;
    if (action === Splicing.SetUnlessString && byteAt(value) === Ascii.Quote) return -1;
    let index = count++;
    for (; index > 0 && placeOf(itemOf(list, index - 1), row) > placeOf(splice, row); index--)
      setItem(list, index, itemOf(list, index - 1));
    setItem(list, index, splice);
  }
  return count;
}

function copyPart(start: i32, end: i32, target: i32, isSpaced: bool): i32 {
  return isSpaced ? compact(start, end, target) : inline.always(copy(start, end, target));
}

function openMember(splice: i32, target: i32): i32 {
  store<u8>(target, Ascii.Comma);
  const name = target + i32(byteAt(target - 1) !== Ascii.OpenBrace);
  const colon = copy(load<i32>(splice, Splice.Label), load<i32>(splice, Splice.LabelEnd), name);
  store<u8>(colon, Ascii.Colon);
  return colon + 1;
}

/** Returns the end, or 0 if the value is missing. */
function writeValue(range: i32, target: i32): i32 {
  const start = load<i32>(range, KeyRange.Start);
  return start === 0 ? 0 : copyPart(start, start + load<i32>(range, KeyRange.Length), target, isContainer(start));
}
