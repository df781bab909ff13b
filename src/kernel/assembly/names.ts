// Matches members' names against those that the plan reads.

import { NameEntry, NameNode } from "../layout";
import { Scan } from "./state";
import { equalBits, LANES } from "./vectors";

/** The NameEntry for a name, or 0. */
export function lookUp(node: i32, name: i32, length: i32): i32 {
  if (((load<i32>(node, NameNode.Lengths) >> length) & 1) === 0) return 0;
  let entry = node + NameNode.Entries;
  for (let left = load<i32>(node, NameNode.Count); left > 0; left--, entry += NameEntry.Size) {
    if (load<i32>(entry, NameEntry.Length) !== length) continue;
    if (inline.always(sameBytes(name, load<i32>(entry, NameEntry.Text), length))) return entry;
  }
  return 0;
}

/** Puts a value into its slot. Returns the node for the value's own members. */
export function fillSlot(entry: i32, value: i32): i32 {
  const slot = Scan.row + load<i32>(entry, NameEntry.Slot);
  if (load<i32>(slot) !== 0) Scan.hasIrregularNames = true;
  store<i32>(slot, value);
  return load<i32>(entry, NameEntry.Child);
}

export function sameBytes(left: i32, right: i32, length: i32): bool {
  let done = 0;
  let same = ctz(~inline.always(equalBits(left, right)));
  while (same === LANES && done + LANES < length) {
    done += LANES;
    same = ctz(~inline.always(equalBits(left + done, right + done)));
  }
  return done + same >= length;
}
