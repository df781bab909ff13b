// Groups as rows, which is how the next command and most formats get them.

import { Flow } from "../base/flow";
import { MISSING } from "../json/value";
import type { DocumentWriter } from "./document";
import type { Group, Groups } from "./groups";
import type { Columns } from "./result";

/** The names of the fields that hold keys. One that is taken gets a trailing `_`. */
export function keyColumns(labels: readonly string[], taken: readonly string[]): string[] {
  const columns: string[] = [];
  for (let label of labels) {
    while (taken.includes(label) || columns.includes(label)) label += "_";
    columns.push(label);
  }
  return columns;
}

/** Opens a row and writes its keys, but for those that are missing. */
export function beginRow(row: DocumentWriter, columns: readonly string[], group: Pick<Group, "value">): void {
  row.open("{");
  for (let key = 0; key < columns.length; key++) {
    const value = group.value(key);
    if (value === MISSING) continue;
    row.name(columns[key]);
    row.value(value);
  }
}

export function columnsOf({ labels, hasItems }: Pick<Groups, "labels" | "hasItems">): Columns {
  const own = hasItems ? ["count", "items"] : ["count"];
  const order = [...keyColumns(labels, own), ...own];
  return hasItems ? { order } : { order, figures: own, sharesOf: "count" };
}

export function writeRows(groups: Groups, row: DocumentWriter): void {
  const keys = columnsOf(groups).order.slice(0, groups.labels.length);
  groups.visit({
    begin(group) {
      beginRow(row, keys, group);
      row.name("count");
      row.scalar(group.count);
      if (!groups.hasItems) return;
      row.name("items");
      row.open("[");
    },
    item(record) {
      row.record(record);
      return Flow.More;
    },
    end() {
      if (groups.hasItems) row.close();
      return row.close();
    },
  });
}
