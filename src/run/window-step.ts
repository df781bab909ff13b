import { Flow } from "../base/flow";
import { KIB } from "../base/units";
import type { MemoryBudget } from "../io/spill/budget";
import { Spool } from "../io/spill/spill-file";
import type { Batch } from "../json/batch";
import { SingleBatch } from "../json/batch";
import type { PackedColumns, PackedReceiver } from "../json/packed-batches";
import { PackedBatches } from "../json/packed-batches";
import type { JsonRecord } from "../json/record";
import { endOf, MISSING } from "../json/value";
import { appendLine } from "../json/value-lines";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes, unaligned } from "../kernel/heap";
import type { NameIndex } from "../kernel/name-index";
import { ColumnPacker } from "../query/batches/column-packer";
import { inTurn } from "../query/batches/evaluation";
import { Vector } from "../query/batches/vector";
import type { Projection } from "../query/scope";
import type { StageScope } from "../query/stage-scope";
import type { NoWindows } from "../query/windows/window";
import { Windows } from "../query/windows/windows";
import type { KeyList } from "../tables/key-list";

/** Held records come back in blocks of about this size, which stay in the processor's cache. */
const BLOCK_SIZE = 500 * KIB;

const NOT_IN_PARTS: NoWindows = {
  problem: "looks at other records, and --partial sees only a part of them",
  hint: "run it on all the input at once, without --partial",
};

/** Takes records from a worker to the main thread. */
export interface Sender {
  send(record: JsonRecord, key: Builder): Flow;
  sendAll(batch: Batch, keys: KeyList): Flow;
  sendColumns(columns: PackedColumns): Flow;
}

/** The part of a stage that computes some of its windows. For `overall`, it holds the records until the input has ended. */
export class WindowStep implements PackedReceiver {
  readonly windows = new Windows();
  private packer: ColumnPacker | undefined;
  private held: HeldRecords | undefined;
  private readonly key = new Builder();
  private readonly given: Vector[] = [];

  constructor(
    private readonly scope: StageScope,
    private readonly services: {
      readonly names: NameIndex;
      readonly budget: MemoryBudget;
      readonly givesState: boolean;
    },
    private readonly consume: (batch: Batch) => Flow,
  ) {}

  /** Takes the windows of the formulas that are compiled meanwhile. */
  compiling<Compiled>(compile: () => Compiled): Compiled {
    const { scope } = this;
    const outside = scope.windows;
    scope.windows = this.services.givesState ? NOT_IN_PARTS : this.windows;
    const compiled = compile();
    scope.windows = outside;
    return compiled;
  }

  /** Gives what takes the batches, once the windows are known. In a worker, that sends them on. */
  start(projection: Projection | undefined, sender: Sender | undefined): (batch: Batch) => Flow {
    const { names, budget } = this.services;
    this.packer = projection && new ColumnPacker(projection.names, this.scope, names);
    if (sender) return this.sending(sender);
    if (this.windows.needsAll) this.held = new HeldRecords(names, budget);
    return (batch) => this.push(batch);
  }

  /** Each record's key has a line for each argument. */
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

  receiveColumns(columns: PackedColumns): Flow {
    const { batch, extra } = this.unpack(columns);
    return this.push(batch, extra, columns);
  }

  /** Hands on the records that it has held. */
  finish(): void {
    this.held?.drain({
      receive: this.scope.needsOrder ? this.advanceOneByOne : (batch) => this.advance(batch),
      receiveColumns: (columns) => this.advance(this.unpack(columns).batch),
    });
  }

  /** The arguments are `given`, and the batch may be `packed` already, if it comes from a worker. */
  private push(batch: Batch, given?: readonly Vector[], packed?: PackedColumns): Flow {
    const { held, scope, key } = this;
    if (!held) return this.advance(batch, given);
    this.windows.learn(batch, given);
    const columns = packed ?? this.packer?.pack(batch);
    if (columns) return held.addColumns(columns);
    return batch.each((record) => held.add(record, scope.needsOrder ? key.clear().float64(scope.position) : key));
  }

  /** The arguments go with the records. */
  private sending(sender: Sender): (batch: Batch) => Flow {
    const { windows, key } = this;
    const { firstArguments } = windows;
    const evaluate = (batch: Batch) => {
      windows.pool.clear();
      return firstArguments.map((argument) => argument(batch).json(batch.size));
    };
    const send = (given: readonly Int32Array[], batch: Batch) => {
      const columns = this.packer?.pack(batch, given);
      if (columns) return sender.sendColumns(columns);
      for (let position = 0; position < batch.size; position++) {
        key.clear();
        for (const values of given) appendLine(key, values[position]);
        sender.send(batch.record(position), key);
      }
      return Flow.More;
    };
    return (batch) => inTurn(batch, evaluate, send);
  }

  private unpack(columns: PackedColumns): ReturnType<ColumnPacker["unpack"]> {
    if (!this.packer) throw new Error("columns came to a stage that needs whole records");
    return this.packer.unpack(columns);
  }

  /** Each record's key is its position in the scope. */
  private readonly advanceOneByOne = (batch: Batch, keys: Int32Array): Flow => {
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

/** Records in their order, in memory and then on disk. */
class HeldRecords {
  private readonly newest: PackedBatches;
  private readonly older: Spool<void>;

  constructor(
    names: NameIndex,
    private readonly budget: MemoryBudget,
  ) {
    this.newest = new PackedBatches(names);
    this.older = new Spool(budget);
  }

  add(record: JsonRecord, key: Builder): Flow {
    this.newest.add(record, key);
    return this.spoolFrom(BLOCK_SIZE);
  }

  addColumns(columns: PackedColumns): Flow {
    this.newest.addColumns(columns);
    return this.spoolFrom(BLOCK_SIZE);
  }

  drain(receiver: PackedReceiver): void {
    this.spoolFrom(0);
    this.older.drain((block) => this.newest.unpack(block, receiver));
  }

  private spoolFrom(size: number): Flow {
    const { block } = this.newest;
    if (block.length >= size) this.older.add(this.budget.bufferPool.takeFrom(block));
    return Flow.More;
  }
}
