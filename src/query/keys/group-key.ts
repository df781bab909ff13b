import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import type { Selector } from "../paths/selector";
import { appendGroupName } from "./key-level";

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
