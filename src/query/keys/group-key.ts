import type { Value } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import { appendGroupName } from "./key-level";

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
