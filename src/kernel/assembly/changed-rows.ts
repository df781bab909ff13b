// Rows for changed records that have not been written. Whatever holds the change is left to the program.

import { Left } from "../batch-layout";
import { Row, Trait } from "../layout";
import { itemOf, setItem } from "./columns";
import { copy } from "./copy";
import { indexAny, indexValue } from "./series";
import { isContainer } from "./structure";

/**
 * Puts in the place of each row a copy in `table` that has the value in `slot`, or 0 if the row cannot be trusted. `node`
 * has the names below that slot, and `ancestors` lists the slots around it.
 */
export function changeRows(
  rows: i32,
  values: i32,
  count: i32,
  slot: i32,
  node: i32,
  ancestors: i32,
  ancestorCount: i32,
  table: i32,
  rowSize: i32,
): void {
  for (let position = 0; position < count; position++) {
    const row = itemOf(rows, position);
    const value = itemOf(values, position);
    if (value === 0) continue;
    const changed = table + position * rowSize;
    setItem(rows, position, changed);
    if (slot === Row.Start) inline.always(indexAny(value, node, changed, rowSize));
    else if (row === 0 || load<i32>(row, Row.Traits) & Trait.IrregularNames) setItem(rows, position, 0);
    else {
      inline.always(copy(row, row + rowSize, changed));
      if (node !== 0) indexValue(value, node, changed, Row.Slots);
      else store<i32>(changed, isContainer(value) ? Trait.Spaced : Trait.None, Row.Traits);
      store<i32>(changed, load<i32>(changed, Row.Traits) | load<i32>(row, Row.Traits), Row.Traits);
      store<i32>(changed + slot, value);
      store<i32>(changed, Left.ToProgram, Row.Start);
      for (let index = 0; index < ancestorCount; index++)
        store<i32>(changed + itemOf(ancestors, index), Left.ToProgram);
    }
  }
}
