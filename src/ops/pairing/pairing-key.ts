import { compactJsonOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { MISSING } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import { appendGroupKey, keyValuesOf } from "../../query/keys/group-key";
import { appendKeyIdentity } from "../../query/keys/identity";
import type { Selector } from "../../query/paths/selector";

/** The keys of `diff --by`, on one side. They compare as in uniqBy, or as group keys where a side has no types. */
export class PairingKey {
  constructor(
    private readonly selectors: readonly Selector[],
    readonly isUntyped: boolean,
  ) {}

  get labels(): string[] {
    return this.selectors.map(({ label }) => label);
  }

  append(key: Builder, record: JsonRecord): Builder {
    return this.isUntyped
      ? appendGroupKey(key, keyValuesOf(this.selectors, record))
      : appendKeyIdentity(key, this.selectors, record);
  }

  isIn(record: JsonRecord): boolean {
    return keyValuesOf(this.selectors, record).some((value) => value !== MISSING);
  }

  /** The key's value, or an array of them if there are several. */
  jsonOf(record: JsonRecord): string {
    const values = keyValuesOf(this.selectors, record).map((value) =>
      value === MISSING ? "null" : compactJsonOf(value),
    );
    return this.selectors.length === 1 && this.selectors[0].isSingle ? values[0] : `[${values.join(",")}]`;
  }
}
