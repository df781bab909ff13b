// --in and --not-in: whether a value occurs in another file.

import { UsageError } from "../../base/failure";
import type { JsonRecord } from "../../json/record";
import { isNil, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { KeyTable } from "../../tables/key-table";
import { TypeSlips } from "../findings/type-slips";
import { appendIdentity } from "../keys/identity";
import { appendGroupName } from "../keys/key-level";
import type { Selector } from "../paths/selector";
import type { Scope } from "../scope";
import { type Digest, locate, type RuleSource } from "../second-input";
import { findOutsideBrackets } from "../syntax/splitting";
import { type Condition, namedPaths, type Quantifier, ValueCondition } from "./condition";

export interface MembershipSpec {
  readonly kind: "in" | "not-in";
  /** PATH=FILE:PATH */
  readonly text: string;
  readonly source?: RuleSource;
}

/** With --not-in no value may be in the file, whatever the quantifier. `skipsNil` is for a rule of `check`. */
export function membershipCondition(
  spec: MembershipSpec,
  scope: Scope,
  quantifier: Quantifier,
  skipsNil = false,
): Condition {
  const { kind, text, source } = spec;
  const { own, file, theirs } = splitReference(spec);
  const selector = scope.selector(own);
  const known = scope.digest(
    { name: locate(file, source), place: source?.place },
    `values of ${theirs}`,
    (theirScope, isUntyped) => new KnownValues(theirScope.selector(theirs), isUntyped),
  );
  const among = `among ${theirs} in ${file}`;
  const isKnown = notingOtherTypes(known, own, among, scope);
  const test = (value: Value, record: JsonRecord) =>
    isNil(value) ? skipsNil || kind === "not-in" : isKnown(value, record) === (kind === "in");
  const paths = namedPaths(selector);
  const condition = new ValueCondition(`${kind} ${text}`, selector, test, kind === "in" ? quantifier : "every", paths);
  const found = condition.evidence.bind(condition);
  condition.evidence = () =>
    isNil(condition.witness) ? found() : `${found()}, which is ${known.has(condition.witness) ? "" : "not "}${among}`;
  return condition;
}

function splitReference({ kind, text }: MembershipSpec): { own: string; file: string; theirs: string } {
  const equals = findOutsideBrackets(text, (at) => text[at] === "=");
  // The last colon, because a URL has one too.
  const colon = findOutsideBrackets(
    text,
    (at) => text[at] === ":" && findOutsideBrackets(text, (later) => text[later] === ":", at + 1) === -1,
  );
  if (equals < 1 || colon <= equals + 1 || colon === text.length - 1) {
    throw new UsageError(`--${kind} needs PATH=FILE:PATH, not ${text}`, `write it as --${kind} userId=users.json:id`);
  }
  return { own: text.slice(0, equals), file: text.slice(equals + 1, colon), theirs: text.slice(colon + 1) };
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
  ) {
    this.appendKey = isUntyped ? appendGroupName : appendIdentity;
  }

  get isEmpty(): boolean {
    return this.table.size === 0;
  }

  add(record: JsonRecord): void {
    const { selector, table, key } = this;
    for (const value of selector.isSingle ? [selector.get(record)] : selector.all(record)) {
      if (!isNil(value)) table.add(this.appendKey(key.clear(), value).start, key.end);
    }
  }

  has(value: Value): boolean {
    const { start, end } = this.appendKey(this.key.clear(), value);
    return this.table.has(start, end);
  }
}

function notingOtherTypes(known: KnownValues, own: string, among: string, scope: Scope) {
  const slips = new TypeSlips(scope, ([value]) => known.has(value), {
    text: `no ${own} is ${among}`,
    hint: `to compare them as text, put toString( ) around both paths, as in toString(${own})`,
  });
  return (value: Value, record: JsonRecord): boolean => {
    const isKnown = known.has(value);
    if (isKnown) slips.addMatch();
    else if (slips.isLooking) slips.addMiss([value], record);
    return isKnown;
  };
}
