// Deep, strictly typed equality, as bytes that are the same exactly when the values are.

import { appendInOrder } from "../../json/ordered-copy";
import type { JsonRecord } from "../../json/record";
import { appendIfWellFormed } from "../../json/text";
import { forEachElement, type Node, sortedMembers, treeOf } from "../../json/tree";
import { isContainer, Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { Lockstep } from "../paths/lockstep";
import type { Selector } from "../paths/selector";

export function appendIdentity(key: Builder, value: Value): Builder {
  if (value === MISSING) return key;
  if (!isContainer(value)) appendScalar(key, value);
  else if (!appendInOrder(key, value, appendScalar)) appendNode(key, treeOf(value));
  return key;
}

/** The identity of all that the selectors give for a record. */
export function appendKeyIdentity(key: Builder, selectors: readonly Selector[], record: JsonRecord): Builder {
  for (const selector of selectors) {
    if (selector.isSingle) appendIdentity(key, selector.get(record));
    else for (const value of selector.all(record)) appendIdentity(key, value).byte(Ascii.Comma);
    key.byte(Ascii.Colon);
  }
  return key;
}

/** As `appendKeyIdentity`, and values from the same element stay together. */
export function keyIdentityWriter(selectors: readonly Selector[]): (key: Builder, record: JsonRecord) => Builder {
  const lockstep = new Lockstep(selectors);
  if (!lockstep.isShared) return (key, record) => appendKeyIdentity(key, selectors, record);
  const still = selectors.filter((selector) => lockstep.selectors.includes(selector));
  const moving = lockstep.selectors.filter((selector) => !still.includes(selector));
  return (key, record) => {
    lockstep.run(record, () => void appendKeyIdentity(key, moving, record));
    return appendKeyIdentity(key, still, record);
  };
}

const scratch = new Builder();

export function areIdentical(left: Value, right: Value): boolean {
  const leftLength = appendIdentity(scratch.clear(), left).length;
  const { start, end } = appendIdentity(scratch, right);
  return bytes.compare(bytes, start, start + leftLength, start + leftLength, end) === 0;
}

function appendScalar(key: Builder, value: Value): void {
  const plainEnd = kernel.endOfPlain(value);
  if (plainEnd !== 0) key.copy(value, plainEnd);
  else if (kindOf(value) === Kind.String) appendString(key, value);
  else if (kindOf(value) !== Kind.Number) key.value(value);
  else {
    const number = numberOf(value);
    key.text(String(Number.isInteger(number) ? BigInt(number) : number));
  }
}

function appendString(key: Builder, string: Value): void {
  const before = key.length;
  if (appendIfWellFormed(key.byte(Ascii.Quote), string, true)) key.byte(Ascii.Quote);
  else key.truncate(before).string(stringOf(string));
}

function appendNode(key: Builder, node: Node): void {
  if (kindOf(node.value) === Kind.Array) {
    key.byte(Ascii.OpenBracket);
    forEachElement(node, (element) => appendNode(key.separate(), element));
    key.byte(Ascii.CloseBracket);
  } else if (kindOf(node.value) === Kind.Object) {
    key.byte(Ascii.OpenBrace);
    for (const [name, child] of sortedMembers(node)) appendNode(key.separate().name(name), child);
    key.byte(Ascii.CloseBrace);
  } else appendScalar(key, node.value);
}
