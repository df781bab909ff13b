// The rules that compare a record's keys with those of earlier records.

import { describePlace, type JsonRecord, type Origin } from "../../json/record";
import { isNil, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { uncounted } from "../../merging/tally";
import { type Explanation, pinpoint } from "../../query/conditions/condition";
import { showValue } from "../../query/findings/finding";
import { appendIdentity, appendKeyIdentity } from "../../query/keys/identity";
import { parseSortKey, sortKeyWriter } from "../../query/keys/order";
import { advised } from "../../query/keys/order-findings";
import { Combinations, type CombinationVisit } from "../../query/paths/combinations";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import { splitList } from "../../query/syntax/splitting";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { compareKeys } from "../../tables/sorted-runs";
import type { Examiner } from "./examiner";

function showKeys(selectors: readonly Selector[], record: JsonRecord): string {
  return selectors.map((selector) => showValue(selector.get(record))).join(", ");
}

/** `value` is that of the first key. Several keys are named as they were typed. */
function explainKeys(keys: readonly Selector[], record: JsonRecord, value: Value, message: string): Explanation {
  const typed = keys.map(({ label }) => label).join(", ");
  return keys.length === 1 ? pinpoint(record, value, message, typed) : { message: `${typed}: ${message}`, value };
}

/** The place of each key's first record. Keys are numbered as they come, so those of one input stand together. */
class FirstPlaces {
  private readonly lines = new NumberList();
  private readonly inputs: { firstKey: number; origin: Origin | undefined }[] = [];

  add(record: JsonRecord): void {
    const origin = record.isComputed ? undefined : record.origin;
    if (this.inputs.length === 0 || this.inputs[this.inputs.length - 1].origin !== origin) {
      this.inputs.push({ firstKey: this.lines.length, origin });
    }
    this.lines.push(origin ? record.line : record.index + 1);
  }

  of(key: number): string {
    const origin = this.inputs.findLast(({ firstKey }) => firstKey <= key)?.origin;
    return origin ? describePlace(origin, this.lines.items[key]) : `row ${this.lines.items[key]}`;
  }
}

export function uniqueExaminer(text: string, scope: Scope): Examiner {
  const paths = splitList(text).map((path) => scope.key(path));
  const [seen, places, key] = [new KeyTable(), new FirstPlaces(), new Builder()];
  // The values of one path must all differ, and so must the combinations of paths that move together.
  const combinations = new Combinations(paths);
  const isPerValue = paths.length === 1 || combinations.axes.length > 0;
  let repeated = { key: 0, shown: "", value: MISSING };

  const isNew = (record: JsonRecord, values: readonly Value[]): boolean => {
    const known = seen.size;
    const id = seen.add(key.start, key.end);
    if (id === known) places.add(record);
    else repeated = { key: id, shown: values.map(showValue).join(", "), value: values[0] };
    return id === known;
  };
  let areAllNew = true;
  const examine: CombinationVisit = (values, record) => {
    if (values.some(isNil)) return;
    key.clear();
    for (const value of values) appendIdentity(key, value).byte(Ascii.Colon);
    areAllNew = isNew(record, values) && areAllNew;
  };
  return {
    needsOrder: true,
    passes(record) {
      if (isPerValue || combinations.isSingle) {
        areAllNew = true;
        combinations.visit(record, examine);
        return areAllNew;
      }
      appendKeyIdentity(key.clear(), paths, record);
      const firsts = paths.map((path) => path.get(record));
      return firsts.some(isNil) || isNew(record, firsts);
    },
    findsValueIn: (record) => paths.every((path) => !path.all(record).every(isNil)),
    explain: (record) =>
      explainKeys(
        paths,
        record,
        repeated.value,
        `found ${repeated.shown} again; it is first at ${places.of(repeated.key)}`,
      ),
  };
}

export function sortedExaminer(text: string, scope: Scope): Examiner {
  const keys = splitList(text).map((key) => advised(parseSortKey(key, scope), scope));
  const appendKey = sortKeyWriter(keys);
  let [key, previous] = [new Builder(), new Builder()];
  return {
    needsOrder: true,
    passes(record) {
      [key, previous] = [previous, key];
      return compareKeys(appendKey(key.clear(), record), previous) >= 0;
    },
    explain: (record) =>
      uncounted(() => {
        const selectors = keys.map(({ selector }) => selector);
        const message = `found ${showKeys(selectors, record)}, which belongs before the previous record`;
        return explainKeys(selectors, record, selectors[0].get(record), message);
      }),
  };
}
