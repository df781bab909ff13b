// Where a value lies inside another.

import { childrenOf } from "../../json/children";
import { nameText } from "../../json/name-text";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { kernel } from "../../kernel/heap";
import { appendName } from "../syntax/path";

/** The names and indexes that lead from `root` to `target`, which is a value or a name inside it. */
export function stepsTo(root: Value, target: Value): (string | number)[] {
  const steps: (string | number)[] = [];
  for (let at = root; at < target; ) {
    const children = childrenOf(at);
    let pair = children.length - 2;
    while ((children[pair] || children[pair + 1]) > target) pair -= 2;
    steps.push(children[pair] === MISSING ? pair / 2 : nameText(children[pair]));
    at = children[pair + 1];
  }
  return steps;
}

/** As `items[2].price`. It is empty for `root` itself. */
export function pathTo(root: Value, target: Value): string {
  return stepsTo(root, target).reduce<string>(
    (path, step) => (typeof step === "number" ? `${path}[${step}]` : appendName(path, step)),
    "",
  );
}

/** Undefined for a value that was computed, and so is no part of the record. */
export function pathIn(record: JsonRecord, value: Value): string | undefined {
  return isPartOf(record, value) ? pathTo(record.start, value) : undefined;
}

/** The line of the input on which a value stands. For a computed value, it is that of the record. */
export function lineIn(record: JsonRecord, value: Value): number {
  const hasLine = isPartOf(record, value) && !record.origin.placesAreOffsets;
  return record.line + (hasLine ? kernel.countLines(record.start, value) : 0);
}

function isPartOf({ start, end }: JsonRecord, value: Value): boolean {
  return value >= start && value < end;
}
