import { walkChildren } from "./children";
import { isContainer, MISSING, stringOf, type Value } from "./value";

/** A value with its children listed, for work that takes them out of order. */
export interface Node {
  readonly name: Value;
  readonly value: Value;
  readonly children: Node[];
}

export function treeOf(value: Value): Node {
  const root: Node = { name: MISSING, value, children: [] };
  fill(root);
  return root;
}

function fill(node: Node): number {
  if (!isContainer(node.value)) return 0;
  return walkChildren(node.value, (name, value) => {
    const child: Node = { name, value, children: [] };
    node.children.push(child);
    return fill(child);
  });
}

/** An object's members by name. Of duplicates the last value counts, in the place of the first. */
export function namedChildren(object: Node): Map<string, Node> {
  return new Map(object.children.map((child) => [stringOf(child.name), child]));
}

/** JavaScript's `<` compares UTF-16 units, which puts an emoji before U+E000. */
export function compareCodePoints(left: string, right: string): number {
  const length = Math.min(left.length, right.length);
  let at = 0;
  while (at < length && left.charCodeAt(at) === right.charCodeAt(at)) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}

export function sortedMembers(object: Node): [string, Node][] {
  return [...namedChildren(object)].sort(([left], [right]) => compareCodePoints(left, right));
}
