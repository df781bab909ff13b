// Most changes are to a few members that the index holds. The kernel makes those for a whole batch, if no record in it
// needs more than that.

import type { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import { type Batch, suitsTemplate } from "../../json/batch";
import { BATCH_SIZE, kernelPositions, kernelResults } from "../../json/lists";
import { MISSING } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { KeyForm, Splicing } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import { Limit } from "../../kernel/layout";
import { speculate } from "../../merging/tally";
import { ColumnBatch } from "../../query/batches/column-batch";
import type { Path } from "../../query/paths/path";
import { KeyList } from "../../tables/key-list";
import type { Context } from "../command";
import { type Setting, UnwrittenRecords } from "./changed-rows";

const LONGEST_PAUSE = 64;
/** A long value in each of many small records would take far more than their batch does. */
const MOST_WRITTEN = 16 * MIB;

export interface PlainChange {
  readonly action: Splicing;
  readonly slot: number;
  readonly name?: string;
}

/** The change to the member at a path, if the index holds that. A dotted spelling of the path is left to the program. */
export function changesAt({ slotsInObjects: slots }: Path, action: Splicing, name?: string): PlainChange[] | undefined {
  return slots && [{ action, slot: slots.nested, name }, ...slots.dotted.map(obstacleAt)];
}

export function obstacleAt(slot: number): PlainChange {
  return { action: Splicing.Obstacle, slot };
}

/** Makes an operator's `pushAll`, if all its changes are plain. */
export function splicingAll(
  lists: readonly (readonly PlainChange[] | undefined)[],
  context: Context,
  setting?: Setting,
): ((batch: Batch) => Flow | undefined) | undefined {
  const changes = lists.flatMap((list) => list ?? []);
  return lists.includes(undefined) || changes.length > Limit.Splices
    ? undefined
    : new SpliceTemplate(changes, context, setting).push;
}

class SpliceTemplate {
  private readonly splices = new Builder();
  /** The most that they add to a record, beside its new value. */
  private readonly growth: number = 1;
  private readonly values = new KeyList();
  private readonly json = new Builder();
  private readonly starts = new Int32Array(BATCH_SIZE + 1);
  private readonly batches: ValueBatches;
  private readonly unwritten: UnwrittenRecords | undefined;
  /** That of the member that is set, if it stands in the record itself. */
  private readonly name: string | undefined;
  /** After a batch that it had to leave, it lets some pass, and twice as many the next time. */
  private pause = 0;
  private waiting = 0;

  constructor(
    changes: readonly PlainChange[],
    private readonly context: Context,
    private readonly setting: Setting | undefined,
  ) {
    const mayLeaveUnwritten = setting && !context.demand.wantsBytes;
    this.unwritten = mayLeaveUnwritten ? new UnwrittenRecords(context.names, changes[0].slot, setting) : undefined;
    this.name = setting && changes[0].name;
    this.batches = new ValueBatches(context.names);
    for (const { action, slot, name } of changes) {
      const { start, end } = name === undefined ? { start: 0, end: 0 } : new Builder().string(name);
      this.splices.word(action).word(slot).word(start).word(end);
      this.growth += end - start + ",:".length;
    }
  }

  readonly push = (batch: Batch): Flow | undefined => {
    const { scope, emitBatch } = this.context;
    const leavesUnwritten = this.unwritten?.beginBatch() && this.canSetAll(batch);
    if (!(batch.isInRows || leavesUnwritten) || !suitsTemplate(batch)) return undefined;
    if (this.waiting > 0) {
      this.waiting--;
      return undefined;
    }
    const changed = speculate(() => (leavesUnwritten ? this.changeRows(batch) : this.write(batch)), scope.mayStop);
    this.waiting = this.pause = changed ? 0 : Math.min(2 * this.pause + 1, LONGEST_PAUSE);
    return changed && emitBatch(changed);
  };

  private canSetAll({ rows, size }: Batch): boolean {
    return kernel.canSetAll(this.splices.start, this.splices.end, kernelPositions.put(rows, size), size);
  }

  private changeRows(batch: Batch): Batch | undefined {
    const { unwritten, name } = this;
    const { size } = batch;
    const vector = this.setting?.read(batch);
    if (!vector || !unwritten) return undefined;
    // Writing a number and reading it again takes longer than most formulas do.
    if (name !== undefined && vector.areSafeNumbers(size))
      return new ColumnBatch(size, new Map([[name, vector]]), () => unwritten.of(batch, vector.json(size)), batch);
    const values = vector.json(size);
    if (values.subarray(0, size).includes(MISSING)) return undefined;
    this.values.setColumn(0, values, size, KeyForm.Spelling);
    return this.values.measure(size) > MOST_WRITTEN ? undefined : unwritten.of(batch, values);
  }

  private write(batch: Batch): Batch | undefined {
    const { splices, values, json } = this;
    const read = this.setting?.read;
    const { size } = batch;
    const length = kernel.measureObjects(kernelPositions.put(batch.rows, size), size);
    if (length < 0) return undefined;
    if (read) values.setColumn(0, read(batch).json(size), size, KeyForm.Spelling);
    const room = length + size * this.growth + (read ? values.measure(size) : 0);
    if (room > MOST_WRITTEN) return undefined;
    json.clear().reserve(room);
    const rows = kernelPositions.put(batch.rows, size);
    const end = kernel.spliceAll(
      splices.start,
      splices.end,
      rows,
      size,
      values.listOf(0),
      json.start,
      kernelResults.address,
    );
    if (end === 0) return undefined;
    json.end = end;
    const starts = kernelResults.copyTo(this.starts, size + 1);
    return this.batches.derived(batch, json, starts, !this.context.demand.takesRecordsWhole);
  }
}
