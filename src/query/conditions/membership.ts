// --in and --not-in: whether a value occurs in another file.

import type { Located } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { isNil, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { KeyTable } from "../../tables/key-table";
import { TypeMismatches } from "../findings/type-mismatches";
import { appendGroupName, comparableKey, isEmptyCells } from "../keys/group-key";
import { appendIdentity } from "../keys/identity";
import type { Selector } from "../paths/selector";
import type { Scope } from "../scope";
import { type Digest, locate } from "../second-input";
import type { Reference } from "../syntax/tree";
import type { ValueSearch } from "./prefilter";

/** `own` is the path on this side, as it was typed. */
export function membershipSearch(
  { file, path, source }: Reference,
  skipsNil: boolean,
  own: string,
  scope: Scope,
): ValueSearch {
  const known = scope.digest(
    { name: locate(file, source), place: source?.place },
    `values of ${path}`,
    (theirScope, isUntyped) => new KnownValues(theirScope.selector(path), isUntyped, scope.ignoreCase),
  );
  const among = `among ${path} in ${file}`;
  const isKnown = notingOtherTypes(known, own, among, scope);
  return {
    test: (value, at) => (isNil(value) ? skipsNil : !isEmptyCells([value], at) && isKnown(value, at)),
    remarkOn: (value) => (isNil(value) ? "" : `, which is ${known.has(value) ? "" : "not "}${among}`),
  };
}

/** The values at a path of the other file. They compare as in uniqBy, or as group keys where a side has no types. */
class KnownValues implements Digest {
  private readonly table = new KeyTable();
  readonly shared = this.table;
  private readonly key = new Builder();
  private readonly appendKey: (key: Builder, value: Value) => Builder;

  constructor(
    private readonly selector: Selector,
    isUntyped: boolean,
    ignoreCase: boolean,
  ) {
    const append = isUntyped ? appendGroupName : appendIdentity;
    this.appendKey = (key, value) => append(key, comparableKey(value, ignoreCase));
  }

  get isEmpty(): boolean {
    return this.table.size === 0;
  }

  add(record: JsonRecord): void {
    const { selector, table, key } = this;
    for (const value of selector.isSingle ? [selector.get(record)] : selector.all(record)) {
      if (!isNil(value) && !isEmptyCells([value], record)) table.add(this.appendKey(key.clear(), value).start, key.end);
    }
  }

  has(value: Value): boolean {
    const { start, end } = this.appendKey(this.key.clear(), value);
    return this.table.has(start, end);
  }
}

function notingOtherTypes(known: KnownValues, own: string, among: string, scope: Scope) {
  const mismatches = new TypeMismatches(scope, ([value]) => known.has(value), {
    text: `no ${own} is ${among}`,
    hint: `to compare them as text, put toString( ) around both paths, as in toString(${own})`,
  });
  return (value: Value, at: Located): boolean => {
    const isKnown = known.has(value);
    if (isKnown) mismatches.addMatch();
    else if (mismatches.isLooking) mismatches.addMiss([value], at);
    return isKnown;
  };
}
