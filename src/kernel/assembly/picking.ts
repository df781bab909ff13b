// Writes an object with some members of each record of a batch.

import { Ascii } from "../ascii";
import { Left, PickedMember, Picking } from "../batch-layout";
import { Row, Trait } from "../layout";
import { itemOf, setItem } from "./columns";
import { compact } from "./compact";
import { copy } from "./copy";
import { elementAt, endOf, nameOf } from "./navigate";
import { hasMembers } from "./records";
import { indexAny } from "./series";
import { byteAt, leaveCount } from "./state";
import { enclose, isContainer, skipBlanks } from "./structure";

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
  for (let member = first; member < end; member = endOfMember(member)) {
    const role = load<i32>(member, PickedMember.Role);
    const source = load<i32>(member, PickedMember.Source);
    const value = role === Picking.List ? itemOf(source, position) : load<i32>(row + source);
    if (value === 0 && load<i32>(member, PickedMember.IsNeeded) === 0) continue;
    if (value === 0 || role === Picking.Obstacle || (value === Left.ToProgram && role !== Picking.Branch)) return 0;

    const hasParts = role !== Picking.Slot && role !== Picking.List;
    const keepsSpelling = load<i32>(member, PickedMember.IsRenamed) === 0 && (traits & Trait.EscapedNames) !== 0;
    const label = keepsSpelling ? nameOf(value) : load<i32>(member, PickedMember.Label);
    const labelEnd = keepsSpelling ? endOf(label) : load<i32>(member, PickedMember.LabelEnd);
    const valueEnd = hasParts ? value : inline.always(endOf(value));
    if (labelEnd - label + (valueEnd - value) + 4 > limit - at) return 0;
    const before = at;
    store<u8>(at, Ascii.Comma);
    at = inline.always(copy(label, labelEnd, at + 1));
    store<u8>(at++, Ascii.Colon);

    if (hasParts) {
      const partsEnd =
        role === Picking.Branch
          ? writeObject(member + PickedMember.Size, endOfMember(member), row, position, at, limit)
          : writeElements(member, value, at, limit);
      const isEmpty = partsEnd - at === 2;
      if (partsEnd === 0 || (isEmpty && load<i32>(member, PickedMember.IsNeeded) !== 0)) return 0;
      at = isEmpty ? before : partsEnd;
    } else if (isContainer(value) && (role === Picking.List || traits & Trait.Spaced))
      at = compact(value, valueEnd, at);
    else at = inline.always(copy(value, valueEnd, at));
  }
  return inline.always(enclose(target, at, Ascii.OpenBrace));
}

function endOfMember(member: i32): i32 {
  return member + load<i32>(member, PickedMember.Extent);
}

/** Leaves out the elements that give nothing. The members of an object are left to the program. */
function writeElements(member: i32, array: i32, target: i32, limit: i32): i32 {
  if (byteAt(array) === Ascii.OpenBrace) return 0;
  const index = load<i32>(member, PickedMember.Index);
  const row = load<i32>(member, PickedMember.Row);
  let at = target;
  let element = byteAt(array) === Ascii.OpenBracket ? elementAt(array, max(index, 0)) : 0;
  while (element !== 0) {
    inline.always(
      indexAny(element, load<i32>(member, PickedMember.Names), row, load<i32>(member, PickedMember.RowSize)),
    );
    if (load<i32>(row, Row.Traits) & Trait.IrregularNames) return 0;
    store<u8>(at, Ascii.Comma);
    at = inline.always(writeElement(member, row, at, limit));
    if (at === 0) return 0;
    const after = inline.always(skipBlanks(load<i32>(row, Row.End)));
    element = index < 0 && byteAt(after) === Ascii.Comma ? inline.always(skipBlanks(after + 1)) : 0;
  }
  return inline.always(enclose(target, at, Ascii.OpenBracket));
}

/** Writes after the comma. Returns the end, or the comma's address if the element gives nothing, or 0. */
function writeElement(array: i32, row: i32, comma: i32, limit: i32): i32 {
  const end = endOfMember(array);
  let member = array + PickedMember.Size;
  if (load<i32>(array, PickedMember.Role) === Picking.Objects) {
    const objectEnd = writeObject(member, end, row, 0, comma + 1, limit);
    return objectEnd === comma + 3 ? comma : objectEnd;
  }
  for (; load<i32>(member, PickedMember.Role) === Picking.Obstacle; member += PickedMember.Size) {
    if (load<i32>(row + load<i32>(member, PickedMember.Source)) !== 0) return 0;
  }
  const value = load<i32>(row + load<i32>(member, PickedMember.Source));
  if (value === 0) return comma;
  const valueEnd = inline.always(endOf(value));
  if (valueEnd - value + 4 > limit - comma) return 0;
  return isContainer(value) ? compact(value, valueEnd, comma + 1) : inline.always(copy(value, valueEnd, comma + 1));
}
