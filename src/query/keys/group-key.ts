import type { JsonRecord } from "../../json/record";
import { appendIfWellFormed, appendRawText } from "../../json/text";
import { Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { Selector } from "../paths/selector";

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
export function appendGroupKey(key: Builder, values: readonly Value[]): Builder {
  if (values.length === 1) return appendGroupName(key, values[0]);
  for (const value of values) {
    const before = key.length;
    key.uint32(appendGroupName(key, value).length - before);
  }
  return key;
}

/** Appends bytes that are the same exactly for the values of one group. As in lodash, 500, 500.0 and "500" are one. */
export function appendGroupName(key: Builder, value: Value): Builder {
  const plainEnd = kernel.endOfPlain(value);
  const quotes = kindOf(value) === Kind.String ? 1 : 0;
  if (plainEnd !== 0) key.copy(value + quotes, plainEnd - quotes);
  else if (value === MISSING) key.text("undefined");
  else if (kindOf(value) === Kind.Number) key.text(String(numberOf(value)));
  else if (kindOf(value) !== Kind.String) appendRawText(key, value);
  else if (!appendIfWellFormed(key, value, false)) {
    const text = stringOf(value);
    // UTF-8 cannot tell lone surrogates apart, and never has the byte 0xFF.
    if (text.isWellFormed()) key.text(text);
    else key.byte(0xff).string(text);
  }
  return key;
}
