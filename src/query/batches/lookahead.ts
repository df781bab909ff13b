// Commands that rewrite records go through a batch one record at a time, and ask for values as they need them.

import { Flow } from "../../base/flow";
import { type Batch, SingleBatch } from "../../json/batch";
import { NO_ROOM, withRoom } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import { speculate } from "../../merging/tally";
import { KeyList } from "../../tables/key-list";
import { evaluateOne } from "./evaluation";
import type { Evaluate } from "./vector";

/** Where a command stands in its batch. */
export class BatchCursor {
  record = new JsonRecord();
  /** Absent while the record came alone. */
  batch: Batch | undefined;
  position = 0;

  forEach(batch: Batch, visit: (record: JsonRecord) => Flow): Flow {
    this.batch = batch.size > 1 ? batch : undefined;
    let flow = Flow.More;
    for (let position = 0; position < batch.size && flow === Flow.More; position++) {
      this.position = position;
      this.record = batch.record(position);
      flow = visit(this.record);
    }
    this.batch = undefined;
    return flow;
  }

  /** Work on the whole batch moves the view of the record, so meanwhile the position says nothing about it. */
  leaving<Result>(batch: Batch, work: () => Result): Result {
    this.batch = undefined;
    const result = work();
    this.batch = batch;
    batch.record(this.position);
    return result;
  }
}

/** A value that is asked for in fewer of the records than this is not worth computing for all. */
const LEAST_SHARE = 1 / 4;

/** Answers for one record at a time, but computes the answers for the rest of its batch along with it. */
export class Lookahead {
  private readonly single = new SingleBatch();
  private batch: Batch | undefined;
  private asked = 0;
  private values = NO_ROOM;
  private hasValues = false;

  constructor(
    private readonly evaluate: Evaluate,
    private readonly cursor: BatchCursor,
  ) {}

  /** The value lasts until the next call. */
  get(record: JsonRecord): Value {
    const { batch, position } = this.cursor;
    if (batch && record === this.cursor.record) {
      if (batch !== this.batch) this.begin(batch);
      this.asked++;
      if (this.hasValues) return this.values[position];
    }
    this.hasValues = false;
    return evaluateOne(this.toJson, this.single.of(record))[0];
  }

  private begin(batch: Batch): void {
    const isWorthwhile = this.batch !== undefined && this.asked >= this.batch.size * LEAST_SHARE;
    const values = isWorthwhile
      ? this.cursor.leaving(batch, () => speculate(() => this.toJson(batch), true))
      : undefined;
    this.values = withRoom(this.values, batch.size);
    if (values) this.values.set(values.subarray(0, batch.size));
    this.hasValues = values !== undefined;
    this.batch = batch;
    this.asked = 0;
  }

  private readonly toJson = (batch: Batch): Int32Array => this.evaluate(batch).json(batch.size);
}

/** Makes the keys of batches from what writes that of one record. They last until the next call. */
export function keysByRecord(
  append: (key: Builder, record: JsonRecord) => void,
  cursor: BatchCursor,
): (batch: Batch) => KeyList {
  const keys = new KeyList();
  const appendCurrent = (key: Builder) => append(key, cursor.record);
  return (batch) => {
    keys.clear();
    cursor.forEach(batch, () => {
      keys.write(0, cursor.position, appendCurrent);
      return Flow.More;
    });
    return keys;
  };
}
