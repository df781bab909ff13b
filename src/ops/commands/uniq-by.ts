import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import { type Batch, Selection } from "../../json/batch";
import { BATCH_SIZE, kernelPositions, NO_ROOM, withRoom } from "../../json/lists";
import { KeyForm } from "../../kernel/batch-layout";
import { bytes } from "../../kernel/heap";
import { decode } from "../../kernel/utf8";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import { readerOf } from "../../query/batches/expansion";
import type { Evaluate } from "../../query/batches/vector";
import { noteLetterCase } from "../../query/keys/case-note";
import { keyIdentityWriter } from "../../query/keys/identity";
import { isPlainPath } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import { HashTable } from "../../tables/hash-table";
import { KeyList } from "../../tables/key-list";
import { defineCommand } from "../command";
import { KEY_EXPR, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";

export const uniqBy = defineCommand({
  name: "uniqBy",
  summary: "Keep the first record for each key",
  examples: ["jsontool uniqBy name users.json", "jsontool map service then uniqBy . app.log"],
  operands: [KEYS],
  flags: [PROP, KEY_EXPR, KEY_FN],
  memory: "keys",
  comparesRecords: true,
  onlyChooses: true,
  start(context) {
    const selectors = selectorsOf(context, KEYS);
    const [seen, firsts, appendKey] = [new HashTable(), new Selection(), keyIdentityWriter(selectors)];
    const numbers = new Int32Array(BATCH_SIZE);
    const jsonOf = (number: number) => {
      const key = seen.keyOf(number);
      return decode(bytes, key, seen.endOfKey(key) - ":".length);
    };
    if (selectors.length === 1) noteLetterCase(context.scope, selectors[0].label, () => seen.size, jsonOf);
    return {
      kind: "sequence",
      prefilter: selectors.every(isPlainPath) ? new RepeatFilter(selectors) : undefined,
      appendKey: (record, key) => appendKey(key, record),
      pushKeyed(batch, keys) {
        const added = seen.addAll(keys, batch.size, numbers);
        kernelPositions.put(seen.firsts, added);
        return added === 0 ? Flow.More : context.emitBatch(firsts.listed(batch, added).end());
      },
    };
  },
});

const MOST_REMEMBERED = 8 * MIB;
/** A full table that has spared fewer records than this share is given up. */
const LEAST_SPARED = 1 / 3;

/** Leaves out the records whose keys this thread has seen in the same spelling, so that few reach the main thread. */
class RepeatFilter implements Mergeable<boolean> {
  private readonly readers: readonly Evaluate[];
  private readonly keys: KeyList;
  private readonly table = new HashTable();
  private readonly firsts = new Selection();
  private numbers = NO_ROOM;
  private seen = 0;
  private isWorthwhile = true;
  private hasDropped = false;

  constructor(selectors: readonly Selector[]) {
    this.readers = selectors.map(readerOf);
    this.keys = new KeyList(selectors.length);
  }

  select(batch: Batch): Batch {
    const { table, keys } = this;
    const { size } = batch;
    if (table.bytesUsed > MOST_REMEMBERED) {
      this.isWorthwhile = this.seen - table.size >= this.seen * LEAST_SPARED;
      this.forget();
    }
    if (!this.isWorthwhile) return batch;
    for (const [column, read] of this.readers.entries())
      keys.setColumn(column, read(batch).json(size), size, KeyForm.Spelling);
    if (keys.measure(size) > MOST_REMEMBERED) return batch;
    this.numbers = withRoom(this.numbers, size);
    const added = table.addAll(keys, size, this.numbers);
    this.seen += size;
    this.hasDropped ||= added < size;
    kernelPositions.put(table.firsts, added);
    return this.firsts.listed(batch, added).end();
  }

  resume(_: unknown, beginsAnew: boolean): void {
    this.hasDropped = false;
    if (beginsAnew) this.forget();
  }

  save(): boolean {
    return this.hasDropped;
  }

  /** A segment that was not merged may have been read from the middle of a record. */
  accepts(hasDropped: boolean, { followsGap }: Arrival): boolean {
    return !hasDropped || !followsGap;
  }

  merge(): void {}

  private forget(): void {
    this.table.clear();
    this.seen = 0;
  }
}
