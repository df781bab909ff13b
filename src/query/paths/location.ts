// Where a value lies inside another.

import { firstWhere } from "../../base/bisection";
import { type Children, childrenOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { MISSING, type Value } from "../../json/value";
import { kernel } from "../../kernel/heap";
import { appendName } from "../syntax/path";

/** The names and indexes that lead from `root` to `target`, which is a value or a name inside it. */
export function stepsTo(root: Value, target: Value, list = childrenOf): (string | number)[] {
  const steps: (string | number)[] = [];
  for (let at = root; at < target; ) {
    const children = list(at);
    const pair = pairHolding(children, target);
    steps.push(children[pair] === MISSING ? pair / 2 : nameText(children[pair]));
    at = children[pair + 1];
  }
  return steps;
}

function pairHolding(children: Children, target: Value): number {
  const isAfter = (pair: number) => (children[2 * pair] || children[2 * pair + 1]) > target;
  return 2 * Math.max(0, firstWhere(children.length / 2, isAfter) - 1);
}

/** As `items[2].price`. It is empty for `root` itself. */
export function pathTo(root: Value, target: Value, list = childrenOf): string {
  return stepsTo(root, target, list).reduce<string>(
    (path, step) => (typeof step === "number" ? `${path}[${step}]` : appendName(path, step)),
    "",
  );
}

/** `pathTo` for many targets. It lists each container only once. */
export function pathFinder(root: Value): (target: Value) => string {
  const lists = new Map<Value, Children>();
  const list = (container: Value) => {
    const children = lists.get(container) ?? childrenOf(container);
    lists.set(container, children);
    return children;
  };
  return (target) => pathTo(root, target, list);
}

/** Undefined for a value that was computed, and so is no part of the record. */
export function pathIn(record: JsonRecord, value: Value): string | undefined {
  return record.contains(value) ? pathTo(record.start, value) : undefined;
}

/** The line of the input on which a value stands. For a computed value, it is that of the record. */
export function lineIn(record: JsonRecord, value: Value): number {
  const hasLine = record.contains(value) && !record.origin.placesAreOffsets;
  return record.line + (hasLine ? kernel.countLines(record.start, value) : 0);
}
