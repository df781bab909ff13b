// Deep, strictly typed equality, as bytes that are the same exactly when the values are.

import type { Batch } from "../../json/batch";
import { appendInOrder } from "../../json/ordered-copy";
import type { JsonRecord } from "../../json/record";
import { appendIfWellFormed } from "../../json/text";
import { forEachElement, type Node, sortedMembers, treeOf } from "../../json/tree";
import { isContainer, Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { KeyForm } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { KeyList, MOST_COLUMNS } from "../../tables/key-list";
import { readerOf } from "../batches/expansion";
import { type BatchCursor, keysByRecord } from "../batches/lookahead";
import { Lockstep } from "../paths/lockstep";
import type { Selector } from "../paths/selector";
import { decimalOf, decimalOfNumber } from "../scalars/long-numbers";
import { textIfLong } from "../scalars/numbers";

export function appendIdentity(key: Builder, value: Value, append = appendScalar): Builder {
  if (value === MISSING) return key;
  if (!isContainer(value)) append(key, value);
  else if (!appendInOrder(key, value, append)) appendNode(key, treeOf(value), append);
  return key;
}

/** With each number that has a fraction or an exponent as its double. Baselines store hashes of these bytes. */
export function appendStoredIdentity(key: Builder, value: Value): Builder {
  return appendIdentity(key, value, (target, scalar) => {
    if (kindOf(scalar) !== Kind.Number) return appendScalar(target, scalar);
    const number = numberOf(scalar);
    target.text(String(Number.isInteger(number) ? BigInt(number) : number));
  });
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
function keyIdentityWriter(selectors: readonly Selector[]): (key: Builder, record: JsonRecord) => Builder {
  const lockstep = new Lockstep(selectors);
  if (!lockstep.isShared) return (key, record) => appendKeyIdentity(key, selectors, record);
  const still = selectors.filter((selector) => lockstep.selectors.includes(selector));
  const moving = lockstep.selectors.filter((selector) => !still.includes(selector));
  return (key, record) => {
    lockstep.run(record, () => void appendKeyIdentity(key, moving, record));
    return appendKeyIdentity(key, still, record);
  };
}

/** Makes the keys of whole batches. For one selector with one value, that is the identity of the value. */
export function identityKeys(selectors: readonly Selector[], cursor: BatchCursor): (batch: Batch) => KeyList {
  if (selectors.length > MOST_COLUMNS || !selectors.every(({ isSingle }) => isSingle))
    return keysByRecord(keyIdentityWriter(selectors), cursor);
  const readers = selectors.map(readerOf);
  const keys = new KeyList(selectors.length);
  return (batch) => {
    keys.clear();
    for (const [column, read] of readers.entries()) {
      const values = read(batch).json(batch.size);
      keys.setKeys(column, values, batch.size, KeyForm.Identity, (key, position) =>
        appendIdentity(key, values[position]),
      );
    }
    return keys;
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
    const text = textIfLong(value, number);
    key.text(text === undefined ? decimalOfNumber(number) : decimalOf(text));
  }
}

function appendString(key: Builder, string: Value): void {
  const before = key.length;
  if (appendIfWellFormed(key.byte(Ascii.Quote), string, true)) key.byte(Ascii.Quote);
  else key.truncate(before).string(stringOf(string));
}

function appendNode(key: Builder, node: Node, append: typeof appendScalar): void {
  if (kindOf(node.value) === Kind.Array) {
    key.byte(Ascii.OpenBracket);
    forEachElement(node, (element) => appendNode(key.separate(), element, append));
    key.byte(Ascii.CloseBracket);
  } else if (kindOf(node.value) === Kind.Object) {
    key.byte(Ascii.OpenBrace);
    for (const [name, child] of sortedMembers(node)) appendNode(key.separate().name(name), child, append);
    key.byte(Ascii.CloseBrace);
  } else append(key, node.value);
}
