// The rules that compare a record's keys with those of earlier records.

import { describePlace, type JsonRecord, type Origin } from "../../json/record";
import { isNil, MISSING } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { showValue } from "../../query/findings/finding";
import { appendIdentity, appendKeyIdentity } from "../../query/keys/identity";
import { appendSortKeys, parseSortKey } from "../../query/keys/order";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import { splitList } from "../../query/syntax/splitting";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { compareKeys } from "../../tables/sorted-order";
import type { Examiner } from "./examiner";

function showKeys(selectors: readonly Selector[], record: JsonRecord): string {
  return selectors.map((selector) => showValue(selector.get(record))).join(", ");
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
  const paths = splitList(text).map((path) => scope.path(path));
  const [seen, places, key] = [new KeyTable(), new FirstPlaces(), new Builder()];
  let repeated = { key: 0, value: MISSING };

  const isNew = (record: JsonRecord, value = MISSING): boolean => {
    const known = seen.size;
    const id = seen.add(key.start, key.end);
    if (id === known) places.add(record);
    else repeated = { key: id, value };
    return id === known;
  };
  return {
    needsOrder: true,
    passes(record) {
      if (paths.length > 1 || paths[0].isSingle) {
        if (paths.some((path) => isNil(path.get(record)))) return true;
        appendKeyIdentity(key.clear(), paths, record);
        return isNew(record);
      }
      let areAllNew = true;
      for (const value of paths[0].all(record)) {
        if (isNil(value)) continue;
        appendIdentity(key.clear(), value);
        areAllNew = isNew(record, value) && areAllNew;
      }
      return areAllNew;
    },
    explain(record) {
      const shown = repeated.value === MISSING ? showKeys(paths, record) : showValue(repeated.value);
      return `found ${shown} again; it is first at ${places.of(repeated.key)}`;
    },
  };
}

export function sortedExaminer(text: string, scope: Scope): Examiner {
  const keys = splitList(text).map((key) => parseSortKey(key, (path) => scope.path(path)));
  let [key, previous] = [new Builder(), new Builder()];
  return {
    needsOrder: true,
    passes(record) {
      [key, previous] = [previous, key];
      return compareKeys(appendSortKeys(key.clear(), keys, record), previous) >= 0;
    },
    explain(record) {
      const selectors = keys.map(({ selector }) => selector);
      return `found ${showKeys(selectors, record)}, which belongs before the previous record`;
    },
  };
}
