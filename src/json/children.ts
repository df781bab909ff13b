// Walks arrays and objects.

import { firstWhere } from "../base/bisection";
import { Ascii, isCloser } from "../kernel/ascii";
import { allocate, bytes, kernel, words } from "../kernel/heap";
import { nameText } from "./text";
import { endOf, Kind, kindOf, MISSING, type Value } from "./value";

/** A container's children as a flat list of pairs: the name (MISSING in an array), then the value. */
export type Children = Value[];

const LIST_CAPACITY = 256;
const list = allocate(LIST_CAPACITY * 8);

/** Quicker than `walkChildren`, but a recursive walk with it scans each level again for every level above. */
export function childrenOf(container: Value): Children {
  const children: Children = [];
  for (let from = container; ; from = children[children.length - 1]) {
    const count = kernel.listChildren(container, from, list, LIST_CAPACITY);
    for (let word = list >> 2, last = word + count * 2; word < last; word++) children.push(words[word]);
    if (count < LIST_CAPACITY) return children;
  }
}

/** The elements of an array, or the values of an object. */
export function valuesOf(container: Value): Value[] {
  const values: Value[] = [];
  walkChildren(container, (_, child) => {
    values.push(child);
    return 0;
  });
  return values;
}

/** Among the values of a container: the position of the last that starts at or before `target`. */
export function positionAround(values: readonly Value[], target: Value): number {
  return Math.max(0, firstWhere(values.length, (position) => values[position] > target) - 1);
}

/** Whether `test` holds for a child. It lists none of them, so it suits an array of any length. */
export function someChild(container: Value, test: (child: Value) => boolean): boolean {
  let isFound = false;
  walkChildren(container, (_, child) => {
    isFound ||= test(child);
    return 0;
  });
  return isFound;
}

export function countChildren(container: Value): number {
  let count = 0;
  walkChildren(container, () => {
    count++;
    return 0;
  });
  return count;
}

/** An object's members by name. Of duplicates the last value counts, in the place of the first. */
export function membersOf(object: Value): Map<string, Value> {
  return mapMembers(object, (value) => value);
}

/** As `membersOf`, with each value converted. */
export function mapMembers<Result>(object: Value, convert: (value: Value) => Result): Map<string, Result> {
  const children = childrenOf(object);
  const members = new Map<string, Result>();
  for (let pair = 0; pair < children.length; pair += 2)
    members.set(nameText(children[pair]), convert(children[pair + 1]));
  return members;
}

/** One of `membersOf`, or MISSING. Any value but an object has none. */
export function memberOf(object: Value, name: string): Value {
  const children = kindOf(object) === Kind.Object ? childrenOf(object) : [];
  for (let pair = children.length - 2; pair >= 0; pair -= 2) {
    if (nameText(children[pair]) === name) return children[pair + 1];
  }
  return MISSING;
}

export function skipBlanks(start: number): number {
  let at = start;
  while (bytes[at] <= Ascii.Space) at++;
  return at;
}

/** The element after the one that ends here, or MISSING. */
export function elementAfter(end: number): Value {
  const after = skipBlanks(end);
  return bytes[after] === Ascii.Comma ? skipBlanks(after + 1) : MISSING;
}

export function isEmptyContainer(container: Value): boolean {
  return isCloser(bytes[skipBlanks(container + 1)]);
}

/**
 * Visits each child, and returns the container's end. A visitor that has walked into the child returns the child's
 * end, which keeps a recursive walk linear however deep the value is. Otherwise it returns 0.
 */
export function walkChildren(container: Value, visit: (name: Value, child: Value) => number): number {
  const isObject = kindOf(container) === Kind.Object;
  let at = skipBlanks(container + 1);
  while (!isCloser(bytes[at])) {
    const child = isObject ? skipBlanks(skipBlanks(endOf(at)) + 1) : at;
    at = skipBlanks(visit(isObject ? at : MISSING, child) || endOf(child));
    if (bytes[at] === Ascii.Comma) at = skipBlanks(at + 1);
  }
  return at + 1;
}

/** The name of the member whose value this is, or MISSING for an element. */
export function nameOf(child: Value): Value {
  return kernel.nameOf(child);
}
