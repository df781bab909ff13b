// Writes the rows of CSV and TSV. A row's cells are a list of ranges, one for each column.

import { Ascii } from "../ascii";
import { GridCell, Leaf, Place, PlaceTable, Workspace } from "../layout";
import { byteAt, Scan } from "./state";
import { isContainer } from "./structure";
import { copyIfPlain } from "./text";
import { skipDigits } from "./tokens";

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
 * Writes the cells from `first` on, each with a separator after it, up to one that `copyIfPlain` declines, that would
 * pass `limit`, or that a spreadsheet might run. Returns the end, and leaves that cell's column in the workspace.
 */
export function writePlainCells(
  cells: i32,
  first: i32,
  columns: i32,
  target: i32,
  limit: i32,
  separator: i32,
  unwanted: i32,
): i32 {
  let written = target;
  let column = first;
  for (; column < columns; column++) {
    const value = load<i32>(cells + column * GridCell.Size, GridCell.Start);
    const valueEnd = load<i32>(cells + column * GridCell.Size, GridCell.End);
    if (valueEnd - value >= limit - written) break;
    if (value !== 0 && byteAt(value) !== Ascii.LowerN) {
      if (isContainer(value) || inline.always(mayBeFormula(value))) break;
      const end = inline.always(copyIfPlain(value, valueEnd, written, unwanted));
      if (end === 0) break;
      written = end;
    }
    store<u8>(written++, separator);
  }
  store<i32>(Scan.workspace, column, Workspace.Rows);
  return written;
}

function mayBeFormula(value: i32): bool {
  if (byteAt(value) !== Ascii.Quote) return false;
  const first = byteAt(value + 1);
  if (first === Ascii.Plus || first === Ascii.Minus) return !isPlainNumber(value + 2);
  return first === Ascii.Equals || first === Ascii.At;
}

/** Whether the rest of a string is digits, with at most one point after the first. */
function isPlainNumber(start: i32): bool {
  const point = skipDigits(start);
  const end = byteAt(point) === Ascii.Dot ? skipDigits(point + 1) : point;
  return point > start && byteAt(end) === Ascii.Quote;
}
