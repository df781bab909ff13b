// What minBy and maxBy share.

import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import { parseJson } from "../../json/literal";
import { JsonRecord, type Origin } from "../../json/record";
import { compactJsonOf } from "../../json/text";
import { MISSING, type Value } from "../../json/value";
import { valuesOnLines } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { BufferPool, TransferBuffer } from "../../merging/transfer-buffers";
import { appendSortValue, isUnordered, parseSortKey, type SortKey, sortKeyLister } from "../../query/keys/order";
import { Lockstep } from "../../query/paths/lockstep";
import { isPlainPath } from "../../query/paths/path";
import { compareKeys } from "../../tables/sorted-runs";
import type { Command, Context, Operator } from "../command";
import { KEY_EXPR, KEY_FN, KEYS, keysOf, PROP } from "../operands";

export const CHOOSING_BEST = {
  details:
    "The order is that of sortBy with :num, and the first of equal records wins. A record with a null or missing key " +
    "never wins. If none does, nothing is printed and the exit status is 1.",
  operands: [KEYS],
  flags: [PROP, KEY_EXPR, KEY_FN],
  memory: "constant",
  gives: "one record",
  summarises: true,
} satisfies Partial<Command>;

interface SavedRecord extends Pick<JsonRecord, "traits" | "line" | "index"> {
  readonly text: TransferBuffer;
  /** The value of each key, on a line. */
  readonly keys: TransferBuffer;
  readonly origin: Origin | null;
  /** The JSON of %key and of %prefix. */
  readonly name: string | null;
  readonly prefix: string | null;
}

/** The first record with the least keys, or with the direction 1 the greatest. */
class BestRecord implements Mergeable<SavedRecord | null> {
  /** Absent while no record has had all the keys. */
  record: JsonRecord | undefined;
  private readonly lockstep: Lockstep;
  private readonly order = new Builder();
  private readonly kept = { text: new Builder(), keys: new Builder(), name: new Builder(), prefix: new Builder() };
  private readonly candidate = new Builder();
  private readonly rivals = [new Builder(), new Builder()];
  private readonly values: Value[] = [];

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly direction: 1 | -1,
  ) {
    this.lockstep = new Lockstep(keys.map(({ selector }) => selector));
  }

  add(record: JsonRecord): void {
    this.lockstep.run(record, this.consider);
  }

  save(bufferPool: BufferPool): SavedRecord | null {
    const { record, kept } = this;
    this.record = undefined;
    if (!record) return null;
    const { traits, line, index } = record;
    const [name, prefix] = [record.key, record.prefix].map((value) =>
      value === MISSING ? null : compactJsonOf(value),
    );
    const origin = record.isComputed ? null : record.origin;
    return {
      text: bufferPool.takeFrom(kept.text),
      keys: bufferPool.takeFrom(kept.keys),
      traits,
      line,
      index,
      origin,
      name,
      prefix,
    };
  }

  merge(saved: SavedRecord | null, { linesBefore, recordsBefore, bufferPool }: Arrival): void {
    if (!saved) return;
    const { kept, values } = this;
    for (const [line, value] of valuesOnLines(this.rivals[0].clear().import(saved.keys)).entries())
      values[line] = value;
    if (this.wins()) {
      const record = new JsonRecord().show(kept.text.clear().import(saved.text));
      record.origin = saved.origin ?? record.origin;
      record.traits = saved.traits;
      record.line = saved.line + linesBefore;
      record.index = saved.index + recordsBefore;
      record.key = saved.name === null ? MISSING : parseJson(saved.name, kept.name);
      record.prefix = saved.prefix === null ? MISSING : parseJson(saved.prefix, kept.prefix);
      this.record = record;
    }
    for (const { buffer } of [saved.text, saved.keys]) bufferPool.recycle(buffer);
  }

  private readonly consider = (record: JsonRecord): undefined => {
    const { selectors } = this.lockstep;
    for (let index = 0; index < selectors.length; index++) {
      const selector = selectors[index];
      this.values[index] = selector.isSingle
        ? selector.get(record)
        : this.bestOf(selector.all(record), this.keys[index]);
    }
    if (!this.wins()) return;
    const { kept } = this;
    const copy = (value: Value, into: Builder) => value && into.clear().value(value).seal();
    this.record = (this.record ?? new JsonRecord()).derive(
      record,
      kept.text.clear().copy(record.start, record.end),
      record.lineage,
    );
    this.record.traits = record.traits;
    this.record.key = copy(record.key, kept.name);
    this.record.prefix = copy(record.prefix, kept.prefix);
  };

  private bestOf(values: readonly Value[], key: SortKey): Value {
    let [best, [order, bestOrder]] = [MISSING, this.rivals];
    for (const value of values) {
      if (isUnordered(appendSortValue(order.clear(), value, key))) continue;
      if (best === MISSING || compareKeys(order, bestOrder) * this.direction > 0)
        [best, order, bestOrder] = [value, bestOrder, order];
    }
    return best;
  }

  /** Whether `values` beat the best keys so far. If so, they take their place. */
  private wins(): boolean {
    const { values, keys, order, kept } = this;
    const candidate = this.candidate.clear();
    for (let index = 0; index < keys.length; index++) {
      const offset = candidate.length;
      if (isUnordered(appendSortValue(candidate, values[index], keys[index]), offset)) return false;
    }
    if (this.record && compareKeys(candidate, order) * this.direction <= 0) return false;
    order.clear().append(candidate);
    kept.keys.clear();
    for (const value of values) kept.keys.value(value).byte(Ascii.LineFeed);
    return true;
  }
}

export function choosingBest(context: Context, direction: 1 | -1): Operator {
  const { scope } = context;
  const keys = keysOf<SortKey>(
    context,
    KEYS,
    (text) => ({ ...parseSortKey(text, scope), isNumeric: true }),
    (selector) => ({ selector, isDescending: false, isNumeric: true, zone: scope.zone }),
  );
  const best = new BestRecord(keys, direction);
  const add = (record: JsonRecord) => {
    best.add(record);
    return Flow.More;
  };
  const bestIn = finderOfBest(keys, direction);
  return {
    kind: "fold",
    state: best,
    ...(bestIn ? { pushBatch: (batch: Batch) => add(batch.record(bestIn(batch))) } : { push: add }),
    result: () => ({ kind: "records", isFalse: !best.record, each: (emit) => void (best.record && emit(best.record)) }),
  };
}

/** Gives the position of a batch's best record. Only one key that is a plain path can be read twice without effect. */
function finderOfBest([key, ...others]: readonly SortKey[], direction: 1 | -1): ((batch: Batch) => number) | undefined {
  if (others.length > 0 || !isPlainPath(key.selector)) return undefined;
  const listKeys = sortKeyLister([{ ...key, isDescending: key.isDescending !== direction > 0 }]);
  return (batch) => (batch.size === 1 ? 0 : kernel.findLeast(listKeys(batch), batch.size));
}
