import { Flow } from "../base/flow.js";
import { KIB } from "../base/units.js";
import type { MemoryBudget } from "../io/spill/budget.js";
import { Spool } from "../io/spill/spill-file.js";
import type { Batch } from "../json/batch.js";
import { SingleBatch } from "../json/batch.js";
import { CompactBatch } from "../json/compact-batch.js";
import type { KeyedReceiver } from "../json/packed-batches.js";
import { PackedBatches } from "../json/packed-batches.js";
import type { JsonRecord } from "../json/record.js";
import { endOf, MISSING } from "../json/value.js";
import { appendLine } from "../json/value-lines.js";
import { Ascii } from "../kernel/ascii.js";
import { Builder } from "../kernel/builder.js";
import { bytes, unaligned } from "../kernel/heap.js";
import type { NameIndex } from "../kernel/name-index.js";
import { inTurn } from "../query/batches/evaluation.js";
import { Vector } from "../query/batches/vector.js";
import type { StageScope } from "../query/stage-scope.js";
import { Windows } from "../query/windows/windows.js";

/** Held records come back in blocks of about this size, which stay in the processor's cache. */
const BLOCK_SIZE = 500 * KIB;

/** Takes records from a worker to the main thread. */
export interface Sender {
  send(record: JsonRecord, key: Builder): Flow;
  sendCompact(batch: CompactBatch): Flow;
}

/** The part of a stage that computes some of its windows. For `overall`, it holds the records until the input has ended. */
export class WindowStep {
  readonly windows = new Windows();
  private held: { readonly newest: PackedBatches; readonly older: Spool<void> } | undefined;
  private readonly key = new Builder();
  private readonly given: Vector[] = [];

  constructor(
    private readonly scope: StageScope,
    private readonly services: { readonly names: NameIndex; readonly budget: MemoryBudget },
    private readonly consume: (batch: Batch) => Flow,
  ) {}

  readonly push = (batch: Batch, given?: readonly Vector[]): Flow => {
    if (!this.windows.needsAll) return this.advance(batch, given);
    const { scope, key, services } = this;
    this.windows.learn(batch, given);
    this.held ??= { newest: new PackedBatches(services.names), older: new Spool(services.budget) };
    const { newest, older } = this.held;
    const spoolFullBlock = () => {
      if (newest.block.length >= BLOCK_SIZE) older.add(services.budget.bufferPool.takeFrom(newest.block));
      return Flow.More;
    };
    if (batch instanceof CompactBatch) {
      newest.addCompact(batch);
      return spoolFullBlock();
    }
    return batch.each((record) => {
      newest.add(record, scope.needsOrder ? key.clear().float64(scope.position) : key);
      return spoolFullBlock();
    });
  };

  /** In a worker, takes the place of `push`. It sends each record with a line for each argument. */
  sending(sender: Sender): (batch: Batch) => Flow {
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
        sender.send(batch.record(position), key);
      }
      return Flow.More;
    };
    return (batch) =>
      batch instanceof CompactBatch && firstArguments.length === 0
        ? sender.sendCompact(batch)
        : inTurn(batch, evaluate, sendAll);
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
    if (!this.held) return;
    const { newest, older } = this.held;
    older.add(this.services.budget.bufferPool.takeFrom(newest.block));
    older.drain((block) =>
      newest.unpack(block, this.scope.needsOrder ? this.advanceOneByOne : (batch) => this.advance(batch)),
    );
  }

  /** Each record's key is its position in the scope. */
  private readonly advanceOneByOne: KeyedReceiver = (batch, keys) => {
    const { scope } = this;
    const single = new SingleBatch();
    let position = 0;
    return batch.each((record) => {
      scope.position = unaligned.getFloat64(keys[position++]);
      scope.cursor.record = record;
      return this.advance(single.of(record));
    });
  };

  private advance(batch: Batch, given?: readonly Vector[]): Flow {
    return this.windows.advance(batch, this.consume, this.scope.mayStop, given);
  }
}
