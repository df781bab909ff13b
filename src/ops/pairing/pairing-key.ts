import { compactJsonOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import { appendGroupKey } from "../../query/keys/group-key";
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
    return this.isUntyped ? appendGroupKey(key, this.valuesIn(record)) : appendKeyIdentity(key, this.selectors, record);
  }

  isIn(record: JsonRecord): boolean {
    return this.valuesIn(record).some((value) => value !== MISSING);
  }

  /** The key's value, or an array of them if there are several. */
  jsonOf(record: JsonRecord): string {
    const values = this.valuesIn(record).map((value) => (value === MISSING ? "null" : compactJsonOf(value)));
    return this.selectors.length === 1 && this.selectors[0].isSingle ? values[0] : `[${values.join(",")}]`;
  }

  private valuesIn(record: JsonRecord): Value[] {
    return this.selectors.flatMap((selector) => (selector.isSingle ? selector.get(record) : selector.all(record)));
  }
}
