// Scans a whole wrapper of --at in one call, and the children of its collection into rows. Like a series it takes only
// an ordinary one. Each function returns the address after what it scanned, or 0 if the caller must go step by step.

import { Ascii } from "../ascii";
import { Limit, NameEntry, Row, Trait, Workspace } from "../layout";
import { lookUp } from "./names";
import { scanRow } from "./series";
import { begin, byteAt, finish, Scan } from "./state";
import { findStringBreak, skipSpace } from "./tokens";
import { scanValue } from "./value";

let recordNames = 0;
let firstRow = 0;
let rowLength = 0;
let freeRows = 0;
let rows = 0;
let collection = 0;

/** The leaves of the NameNode `route` are the collections. `depth` is how many more containers may open. */
export function scanWrapper(
  start: i32,
  end: i32,
  options: i32,
  names: i32,
  table: i32,
  rowSize: i32,
  maxRows: i32,
  route: i32,
  depth: i32,
): i32 {
  recordNames = names;
  firstRow = table;
  rowLength = rowSize;
  freeRows = maxRows;
  rows = collection = 0;
  begin(end, options);
  const wrapperEnd = scanChildren(start, route, depth);
  finish(end, rows);
  store<i32>(Scan.workspace, collection, Workspace.Collection);
  return wrapperEnd - start > Limit.RecordBytes ? 0 : wrapperEnd;
}

/** Scans an object on the route or, where the route has ended, a collection. */
function scanChildren(opener: i32, route: i32, depth: i32): i32 {
  if (depth === 0) return 0;
  const isObject = byteAt(opener) === Ascii.OpenBrace;
  const closer = isObject ? Ascii.CloseBrace : Ascii.CloseBracket;
  let at = inline.always(skipSpace(opener + 1));
  if (byteAt(at) === closer) return at + 1;
  while (true) {
    let entry = 0;
    if (isObject) {
      if (byteAt(at) !== Ascii.Quote) return 0;
      const nameEnd = inline.always(findStringBreak(at + 1));
      if (byteAt(nameEnd) !== Ascii.Quote || byteAt(nameEnd + 1) !== Ascii.Colon) return 0;
      entry = inline.always(lookUp(route, at + 1, nameEnd - at - 1));
      at = inline.always(skipSpace(nameEnd + 2));
    }
    at = route === 0 ? scanRecord(at, isObject) : scanMember(at, entry, depth - 1);
    if (at === 0) return 0;
    at = inline.always(skipSpace(at));
    if (byteAt(at) !== Ascii.Comma) return byteAt(at) === closer ? at + 1 : 0;
    at = inline.always(skipSpace(at + 1));
  }
}

function scanMember(value: i32, entry: i32, depth: i32): i32 {
  if (entry === 0) return scanValue(value, 0, depth, 0);
  const onward = load<i32>(entry, NameEntry.Child);
  const first = byteAt(value);
  if (onward !== 0)
    return first === Ascii.OpenBrace ? scanChildren(value, onward, depth) : scanValue(value, 0, depth, 0);
  // The records of a second collection would have to be numbered from 0 again.
  if (collection !== 0) return 0;
  collection = value;
  if (first === Ascii.LowerN) return scanValue(value, 0, depth, 0);
  return first === Ascii.OpenBracket || first === Ascii.OpenBrace ? scanChildren(value, 0, depth) : 0;
}

function scanRecord(start: i32, isMember: bool): i32 {
  if (rows === freeRows) return 0;
  const row = firstRow + rows++ * rowLength;
  const end = scanRow(start, recordNames, row, rowLength, Limit.Depth);
  if (isMember) store<i32>(row, load<i32>(row, Row.Traits) | Trait.Member, Row.Traits);
  return end;
}
