import { walkChildren } from "./children";
import { nameText } from "./text";
import { isContainer, MISSING, type Value } from "./value";

/** A node for each element of a longer array would take far more memory than the array does. */
const LONGEST_LISTED_ARRAY = 1000;

/** A value with its children listed, for work that takes an object's members out of order. */
export interface Node {
  readonly name: Value;
  readonly value: Value;
  /** Empty for a long array: use `forEachElement`. */
  readonly children: Node[];
}

export function treeOf(value: Value): Node {
  const root: Node = { name: MISSING, value, children: [] };
  fill(root);
  return root;
}

function fill({ value, children }: Node): number {
  if (!isContainer(value)) return 0;
  let count = 0;
  const end = walkChildren(value, (name, childValue) => {
    if (name === MISSING && ++count > LONGEST_LISTED_ARRAY) return 0;
    const child: Node = { name, value: childValue, children: [] };
    children.push(child);
    return fill(child);
  });
  if (count > LONGEST_LISTED_ARRAY) children.length = 0;
  return end;
}

export function forEachElement({ value, children }: Node, visit: (element: Node) => void): void {
  for (const child of children) visit(child);
  if (children.length > 0) return;
  walkChildren(value, (_, elementValue) => {
    const element: Node = { name: MISSING, value: elementValue, children: [] };
    const end = fill(element);
    visit(element);
    return end;
  });
}

/** JavaScript's `<` compares UTF-16 units, which puts an emoji before U+E000. */
export function compareCodePoints(left: string, right: string): number {
  const length = Math.min(left.length, right.length);
  let at = 0;
  while (at < length && left.charCodeAt(at) === right.charCodeAt(at)) at++;
  const splitsPair = (text: string) => (text.codePointAt(at - 1) ?? 0) > 0xffff;
  if (at > 0 && (splitsPair(left) || splitsPair(right))) at--;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}

/** An object's members in the order of their names. Of duplicates, only the last. */
export function sortedMembers({ children }: Node): [string, Node][] {
  return inNameOrder(new Map(children.map((child) => [nameText(child.name), child])));
}

export function inNameOrder<Member>(members: ReadonlyMap<string, Member>): [string, Member][] {
  return [...members].sort(([left], [right]) => compareCodePoints(left, right));
}
