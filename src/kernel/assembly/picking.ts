// Writes an object with some members of each record of a batch.

import { Ascii } from "../ascii";
import { Left, PickedMember, Picking } from "../batch-layout";
import { Row, Trait } from "../layout";
import { itemOf, setItem } from "./columns";
import { compact } from "./compact";
import { copy } from "./copy";
import { endOf, nameOf } from "./navigate";
import { hasMembers } from "./records";
import { leaveCount } from "./state";
import { isContainer } from "./structure";

/**
 * Writes a line for each position from `first`, and lists how far from `base` each starts. It stops at a record that is
 * no object with trusted slots, lacks a member that is needed, or would pass `limit`. Returns the end, and leaves
 * that position in the workspace.
 */
export function writePicked(
  members: i32,
  end: i32,
  rows: i32,
  first: i32,
  count: i32,
  target: i32,
  limit: i32,
  base: i32,
  starts: i32,
): i32 {
  let at = target;
  let position = first;
  for (; position < count && at < limit; position++) {
    const lineEnd = inline.always(pickOne(members, end, itemOf(rows, position), position, at, limit));
    if (lineEnd === 0) break;
    setItem(starts, position, at - base);
    store<u8>(lineEnd, Ascii.LineFeed);
    at = lineEnd + 1;
  }
  leaveCount(position);
  return at;
}

/** The same for one record, without a line break. Returns the end, or 0. */
export function pickOne(members: i32, end: i32, row: i32, position: i32, target: i32, limit: i32): i32 {
  return inline.always(hasMembers(row)) ? writeObject(members, end, row, position, target, limit) : 0;
}

function writeObject(first: i32, end: i32, row: i32, position: i32, target: i32, limit: i32): i32 {
  const traits = load<i32>(row, Row.Traits);
  let at = target;
  for (let member = first; member < end; member += load<i32>(member, PickedMember.Extent)) {
    const role = load<i32>(member, PickedMember.Role);
    const source = load<i32>(member, PickedMember.Source);
    const value = role === Picking.List ? itemOf(source, position) : load<i32>(row + source);
    if (value === 0 && load<i32>(member, PickedMember.IsNeeded) === 0) continue;
    if (value === 0 || role === Picking.Obstacle || (value === Left.ToProgram && role !== Picking.Branch)) return 0;

    const keepsSpelling = role !== Picking.List && (traits & Trait.EscapedNames) !== 0;
    const label = keepsSpelling ? nameOf(value) : load<i32>(member, PickedMember.Label);
    const labelEnd = keepsSpelling ? endOf(label) : load<i32>(member, PickedMember.LabelEnd);
    const valueEnd = role === Picking.Branch ? value : inline.always(endOf(value));
    if (labelEnd - label + (valueEnd - value) + 4 > limit - at) return 0;
    const before = at;
    store<u8>(at, Ascii.Comma);
    at = inline.always(copy(label, labelEnd, at + 1));
    store<u8>(at++, Ascii.Colon);

    if (role === Picking.Branch) {
      const membersEnd = member + load<i32>(member, PickedMember.Extent);
      const branchEnd = writeObject(member + PickedMember.Size, membersEnd, row, position, at, limit);
      if (branchEnd === 0) return 0;
      at = branchEnd - at === 2 ? before : branchEnd;
    } else if (isContainer(value) && (role === Picking.List || traits & Trait.Spaced))
      at = compact(value, valueEnd, at);
    else at = inline.always(copy(value, valueEnd, at));
  }
  // The first comma gives way.
  store<u8>(target, Ascii.OpenBrace);
  at = max(at, target + 1);
  store<u8>(at, Ascii.CloseBrace);
  return at + 1;
}
