import { Flow } from "../base/flow.js";
import type { Batch } from "../json/batch.js";
import { SingleBatch } from "../json/batch.js";
import type { JsonRecord } from "../json/record.js";
import { RecordBuffer } from "../json/record-buffer.js";
import { endOf, MISSING } from "../json/value.js";
import { appendLine } from "../json/value-lines.js";
import { Ascii } from "../kernel/ascii.js";
import { Builder } from "../kernel/builder.js";
import { bytes, unaligned } from "../kernel/heap.js";
import type { Context } from "../ops/command.js";
import { inTurn } from "../query/batches/evaluation.js";
import { Vector } from "../query/batches/vector.js";
import type { StageScope } from "../query/stage-scope.js";
import { Windows } from "../query/windows/windows.js";
import type { RecordStore } from "../results/store.js";

/** The part of a stage that computes some of its windows. For `overall`, it holds the records until the input has ended. */
export class WindowStep {
  readonly windows = new Windows();
  private held: RecordStore | undefined;
  private readonly key = new Builder();
  private readonly given: Vector[] = [];

  constructor(
    private readonly scope: StageScope,
    private readonly services: Pick<Context, "createStore" | "names">,
    private readonly consume: (batch: Batch) => Flow,
  ) {}

  readonly push = (batch: Batch, given?: readonly Vector[]): Flow => {
    if (!this.windows.needsAll) return this.advance(batch, given);
    const { scope, key } = this;
    this.windows.learn(batch, given);
    const held = this.held ?? this.services.createStore();
    this.held = held;
    return batch.each((record) => {
      held.add(record, scope.needsOrder ? key.clear().float64(scope.position) : undefined);
      return Flow.More;
    });
  };

  /** In a worker, takes the place of `push`. It sends each record with a line for each argument. */
  sending(send: (record: JsonRecord, key: Builder) => Flow): (batch: Batch) => Flow {
    const { windows, key } = this;
    const { firstArguments } = windows;
    const evaluate = (batch: Batch) => {
      windows.pool.clear();
      return firstArguments.map((argument) => argument(batch).json(batch.size));
    };
    const sendAll = (columns: readonly Int32Array[], batch: Batch) => {
      for (let position = 0; position < batch.size; position++) {
        key.clear();
        for (const column of columns) appendLine(key, column[position]);
        send(batch.record(position), key);
      }
      return Flow.More;
    };
    return (batch) => inTurn(batch, evaluate, sendAll);
  }

  /** Takes what a worker has sent. `keys` has the address of each record's lines. */
  receive(batch: Batch, keys: Int32Array): Flow {
    const { given } = this;
    const { length } = this.windows.firstArguments;
    while (given.length < length) given.push(new Vector());
    for (const vector of given) vector.reset(batch.size);
    for (let position = 0; position < batch.size && length > 0; position++) {
      let at = keys[position];
      for (const { values } of given) {
        values[position] = bytes[at] === Ascii.LineFeed ? MISSING : at;
        at = (values[position] === MISSING ? at : endOf(at)) + 1;
      }
    }
    return this.push(batch, given);
  }

  /** Hands on the records that it has held. */
  finish(): void {
    const { held, scope } = this;
    const [buffer, single] = [new RecordBuffer(this.services.names, () => scope.readsRows), new SingleBatch()];
    const drain = () => (buffer.isEmpty ? Flow.More : this.advance(buffer.take()));
    const flow = held?.drain((record, key) => {
      if (scope.needsOrder) {
        scope.position = unaligned.getFloat64(key().start);
        scope.cursor.record = record;
      }
      if (scope.needsOrder || !buffer.takes(record))
        return drain() === Flow.More ? this.advance(single.of(record)) : Flow.Enough;
      buffer.add(record);
      return buffer.isFull ? drain() : Flow.More;
    });
    if (flow === Flow.More) drain();
  }

  private advance(batch: Batch, given?: readonly Vector[]): Flow {
    return this.windows.advance(batch, this.consume, this.scope.mayStop, given);
  }
}
