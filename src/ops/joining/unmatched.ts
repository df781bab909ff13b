// join --outer: the records of FILE that matched nothing.

import { Flow } from "../../base/flow";
import { membersOf } from "../../json/children";
import { RecordPacker } from "../../json/packing";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Datum } from "../../query/formula/values/datum";
import { keptDatum, rawDatum } from "../../query/formula/values/datum";
import { appendDatum } from "../../query/formula/values/writing";
import { Path } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import type { Emit } from "../../results/result";
import type { RecordList } from "../../results/store";
import { NumberList } from "../../tables/number-list";

/** FILE's records as they were, also those that have no key. */
export class WholeRecords {
  private readonly packer = new RecordPacker();
  private readonly packed = new Builder();
  /** For each, its entry in the join's table. */
  private readonly entries = new NumberList();

  constructor(private readonly list: RecordList) {}

  add(record: JsonRecord, entry: number | undefined): void {
    this.packer.pack(record, this.packed.clear());
    this.list.add(this.packed.start, this.packed.end);
    this.entries.push(entry ?? Infinity);
  }

  eachUnmatched(isMatched: (entry: number) => boolean, emit: Emit): void {
    for (const [number, entry] of this.entries.view().entries()) {
      if (isMatched(entry)) continue;
      const { start, end } = this.list.appendTo(this.packed.clear(), number);
      if (emit(this.packer.unpack(start, end)) === Flow.Enough) return;
    }
  }
}

/**
 * Gives a record of FILE the shape of a joined one, with its keys under this side's names. A key that has no name on this
 * side, such as a formula, stays where it is.
 */
export function standingAlone(
  own: readonly Selector[],
  theirs: readonly Selector[],
  as: string | undefined,
  emit: Emit,
): Emit {
  const moves = own.flatMap((selector, index) => {
    const names = namesOf(selector);
    return names && theirs[index].isSingle ? [{ names, source: theirs[index] }] : [];
  });
  const [json, view] = [new Builder(), new JsonRecord()];
  return (record) => {
    const result = new Map<string, Datum>();
    const keys = moves.map(({ names, source }) => {
      const key = source.get(record);
      if (key !== MISSING) putAt(result, names, keptDatum(key));
      return key;
    });
    if (as !== undefined) result.set(as, rawDatum(record.start));
    else if (kindOf(record.start) === Kind.Object) {
      for (const [name, value] of membersOf(record.start)) {
        if (!keys.includes(value) && !result.has(name)) result.set(name, rawDatum(value));
      }
    }
    return emit(view.derive(record, appendDatum(json.clear(), result)));
  };
}

function namesOf(selector: Selector): string[] | undefined {
  if (!(selector instanceof Path) || selector.syntax.meta) return undefined;
  const { segments } = selector.syntax;
  const names = segments.flatMap((segment) =>
    segment.kind === "name" || segment.kind === "literal" ? segment.name : [],
  );
  return selector.isSingle && names.length > 0 && names.length === segments.length ? names : undefined;
}

function putAt(object: Map<string, Datum>, [name, ...rest]: readonly string[], datum: Datum): void {
  const known = object.get(name);
  const inner = known instanceof Map ? known : new Map<string, Datum>();
  if (rest.length > 0) putAt(inner, rest, datum);
  object.set(name, rest.length > 0 ? inner : datum);
}
