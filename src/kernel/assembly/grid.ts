// Writes the rows of CSV and TSV. A row's cells are a list of ranges, one for each column.

import { Ascii } from "../ascii";
import { Delimiting, GridCell, Leaf, Place, PlaceTable, Row, Workspace } from "../layout";
import { itemOf } from "./columns";
import { compact } from "./compact";
import { copy } from "./copy";
import { listLeaves } from "./leaves";
import { byteAt, leaveCount, Scan } from "./state";
import { isContainer, skipBlanks } from "./structure";
import { copyDoublingQuotes, copyIfPlain, copyUnescaped, findAnyOf, hexAt } from "./text";
import { skipDigits } from "./tokens";
import { LANES } from "./vectors";

/** Puts each leaf into the cell of its place's column. Returns false if one has no column, or two have the same. */
export function placeCells(places: i32, leaves: i32, count: i32, cells: i32, columns: i32): bool {
  const entries = load<i32>(places, PlaceTable.Entries);
  for (let column = 0; column < columns; column++) store<i64>(cells + column * GridCell.Size, 0);
  for (let leaf = leaves; leaf < leaves + count * Leaf.Size; leaf += Leaf.Size) {
    const column = load<i32>(entries + load<i32>(leaf, Leaf.Place) * Place.Size, Place.Column);
    const cell = cells + column * GridCell.Size;
    if (column < 0 || load<i32>(cell, GridCell.Start) !== 0) return false;
    store<i32>(cell, load<i32>(leaf, Leaf.Start), GridCell.Start);
    store<i32>(cell, load<i32>(leaf, Leaf.End), GridCell.End);
  }
  return true;
}

/**
 * Writes the cells from `first` on, each with a separator after it, up to one that it leaves to the program. `dialect` is
 * a Delimiting. Returns the end, and leaves that cell's column in the workspace.
 */
export function writeCells(dialect: i32, cells: i32, first: i32, columns: i32, target: i32, limit: i32): i32 {
  let written = target;
  let column = first;
  for (; column < columns; column++) {
    const value = load<i32>(cells + column * GridCell.Size, GridCell.Start);
    const valueEnd = load<i32>(cells + column * GridCell.Size, GridCell.End);
    if (valueEnd - value >= limit - written) break;
    if (value !== 0 && byteAt(value) !== Ascii.LowerN) {
      if (inline.always(mayBeFormula(value))) break;
      const special = load<i32>(dialect, Delimiting.Special);
      let end = isContainer(value) ? 0 : inline.always(copyIfPlain(value, valueEnd, written, special));
      if (end === 0) end = writeText(dialect, value, valueEnd, written, limit);
      if (end === 0) break;
      written = end;
    }
    store<u8>(written++, load<i32>(dialect, Delimiting.Separator));
  }
  leaveCount(column);
  return written;
}

/** Writes a container or a string that is not plain, in quotes if it needs them. Returns the end, or 0. */
function writeText(dialect: i32, value: i32, valueEnd: i32, target: i32, limit: i32): i32 {
  const length = valueEnd - value;
  const isString = byteAt(value) === Ascii.Quote;
  if (!(isString || isContainer(value)) || length > (limit - target) / 4 - LANES) return 0;
  // The text goes to the end of the room, out of reach of its copy.
  const text = limit - length;
  const end = isString ? copyUnescaped(value, text, false) : compact(value, valueEnd, text);
  if (end === 0) return 0;
  if (findAnyOf(text, end, load<i32>(dialect, Delimiting.Special)) === end) return copy(text, end, target);
  if (load<i32>(dialect, Delimiting.HasQuotes) === 0) return 0;
  store<u8>(target, Ascii.Quote);
  const written = copyDoublingQuotes(text, end, target + 1);
  store<u8>(written, Ascii.Quote);
  return written + 1;
}

/**
 * Writes a line for each record of a batch from `first` on, up to one that is no object, has a leaf without a column, or
 * has a cell that `writeCells` leaves. Returns the end, and leaves that record's position in the workspace.
 */
export function writeCellRows(
  dialect: i32,
  rows: i32,
  first: i32,
  count: i32,
  places: i32,
  leaves: i32,
  capacity: i32,
  cells: i32,
  columns: i32,
  target: i32,
  limit: i32,
): i32 {
  let written = target;
  let position = first;
  for (; position < count && itemOf(rows, position) !== 0; position++) {
    const record = load<i32>(itemOf(rows, position), Row.Start);
    if (byteAt(record) !== Ascii.OpenBrace || byteAt(skipBlanks(record + 1)) === Ascii.CloseBrace) break;
    const leafCount = listLeaves(record, places, leaves, capacity, false);
    if (leafCount < 0 || !placeCells(places, leaves, leafCount, cells, columns)) break;
    const end = writeCells(dialect, cells, 0, columns, written, limit);
    if (load<i32>(Scan.workspace, Workspace.Count) < columns) break;
    // The last separator gives way.
    store<u8>(end - 1, Ascii.LineFeed);
    written = end;
  }
  leaveCount(position);
  return written;
}

/** An escape may stand for a character that begins one. */
function mayBeFormula(value: i32): bool {
  if (byteAt(value) !== Ascii.Quote) return false;
  const first = byteAt(value + 1);
  if (first === Ascii.Plus || first === Ascii.Minus) return !isPlainNumber(value + 2);
  if (first === Ascii.Backslash) return byteAt(value + 2) !== Ascii.LowerU || hexAt(value + 3) < Ascii.FirstNonAscii;
  return first === Ascii.Equals || first === Ascii.At;
}

/** Whether the rest of a string is digits, with at most one point after the first. */
function isPlainNumber(start: i32): bool {
  const point = skipDigits(start);
  const end = byteAt(point) === Ascii.Dot ? skipDigits(point + 1) : point;
  return point > start && byteAt(end) === Ascii.Quote;
}
