// How a verdict or a report names the record that failed.

import { describePlace, type JsonRecord } from "../json/record";
import { rawTextOf } from "../json/text";
import { isNil, MISSING, stringOf, type Value } from "../json/value";
import { lineIn } from "../query/paths/location";
import type { Scope } from "../query/scope";
import type { Flag } from "./arguments";

export const LABEL: Flag = { name: "label", value: "PATH", help: "name a record that fails by this field" };

export type Labeller = (record: JsonRecord) => string | undefined;

/** A record's label is its value at the path, or else its %key. */
export function labelling(path: string | undefined, scope: Scope): Labeller {
  const selector = path === undefined ? undefined : scope.selector(path);
  return (record) => {
    const values = selector?.all(record).filter((value) => !isNil(value)) ?? [];
    if (values.length > 0) return values.map(rawTextOf).join(", ");
    return record.key === MISSING ? undefined : rawTextOf(record.key);
  };
}

/** What a message calls a record in the place of its %key, where --at can find that in several collections. */
export function pathInPlaceOf(label: string | undefined, { key, path }: JsonRecord): string | undefined {
  return path !== MISSING && key !== MISSING && label === rawTextOf(key) ? stringOf(path) : undefined;
}

export function placeOfValue(record: JsonRecord, value: Value): string {
  return record.isComputed ? record.place : describePlace(record.origin, lineIn(record, value));
}
