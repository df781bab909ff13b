import type { Located } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { appendIfWellFormed, appendRawText } from "../../json/text";
import { isTruthy, Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { Selector } from "../paths/selector";
import { longSpelling } from "../scalars/long-numbers";
import { textIfLong } from "../scalars/numbers";
import { comparableText } from "../scalars/text-matcher";

/** All the values that the selectors give for a record, in one list. */
export function keyValuesOf(selectors: readonly Selector[], record: JsonRecord): Value[] {
  const values: Value[] = [];
  for (const selector of selectors) {
    if (selector.isSingle) values.push(selector.get(record));
    else for (const value of selector.all(record)) values.push(value);
  }
  return values;
}

/**
 * Appends bytes that are the same exactly when the values, taken in order, name the same groups. `partition --ratio`
 * draws by these bytes, so they must stay the same in every release.
 */
export function appendGroupKey(key: Builder, values: readonly Value[], appendName = appendGroupName): Builder {
  if (values.length === 1) return appendName(key, values[0]);
  for (const value of values) {
    const before = key.length;
    key.uint32(appendName(key, value).length - before);
  }
  return key;
}

/** Appends bytes that are the same exactly for the values of one group. As in lodash, 500, 500.0 and "500" are one. */
export function appendGroupName(key: Builder, value: Value): Builder {
  const plainEnd = kernel.endOfPlain(value);
  const quotes = kindOf(value) === Kind.String ? 1 : 0;
  if (plainEnd !== 0) key.copy(value + quotes, plainEnd - quotes);
  else if (value === MISSING) key.text("undefined");
  else if (kindOf(value) === Kind.Number) key.text(nameOfNumber(value));
  else if (kindOf(value) !== Kind.String) appendRawText(key, value);
  else if (!appendIfWellFormed(key, value, false)) {
    const text = stringOf(value);
    // UTF-8 cannot tell lone surrogates apart, and never has the byte 0xFF.
    if (text.isWellFormed()) key.text(text);
    else key.byte(0xff).string(text);
  }
  return key;
}

export function nameOfNumber(value: Value): string {
  const number = numberOf(value);
  const text = typeof number === "bigint" ? undefined : textIfLong(value, number);
  return (text && longSpelling(text)) ?? String(number);
}

const folded = new Builder();

/** A key from another file compares as `=` does, so a string is given normalised. It lasts until the next call. */
export function comparableKey(value: Value, ignoreCase: boolean): Value {
  if (kindOf(value) !== Kind.String || (!ignoreCase && kernel.endOfAscii(value) !== 0)) return value;
  return folded
    .clear()
    .string(comparableText(ignoreCase)(stringOf(value)))
    .seal();
}

/** CSV has no null, so a key there that is all empty cells stands for none. */
export function isEmptyCells(values: readonly Value[], at: Located): boolean {
  return values.every((value) => kindOf(value) === Kind.String && !isTruthy(value)) && at.origin.hasCells === true;
}
