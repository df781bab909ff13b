import { Flow } from "../base/flow";
import type { Output } from "../io/output/output";
import type { SinkSpec } from "../io/output/writer";
import type { MemoryBudget } from "../io/spill/budget";
import { type Batch, SingleBatch } from "../json/batch";
import type { PackedColumns } from "../json/packed-batches";
import type { JsonRecord } from "../json/record";
import { RecordBuffer } from "../json/record-buffer";
import { Builder } from "../kernel/builder";
import { kernel, unaligned } from "../kernel/heap";
import { Trait } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import { Arguments } from "../ops/arguments";
import type { Command, Context, Mapper, Operator } from "../ops/command";
import { groupWindows } from "../ops/operands";
import { commandNamed } from "../ops/registry";
import { inTurn } from "../query/batches/evaluation";
import { Predicate } from "../query/conditions/predicate";
import { watchForErrorBody } from "../query/findings/error-body";
import type { Projection } from "../query/scope";
import type { StageScope } from "../query/stage-scope";
import type { FileSeries } from "../results/result";
import { type Demand, type Emit, EVERYTHING, NATURE, type Receiver, type SortedSearch } from "../results/result";
import { KeyList } from "../tables/key-list";
import { givingState } from "./partial/line";
import { changesRecords, type Question, type StageSpec } from "./plan";
import type { Sender } from "./window-step";
import { WindowStep } from "./window-step";

type Outlets = "emit" | "emitBatch" | "emitGap" | "demand" | "sinkOf" | "seriesOf";

/** What all stages of one thread share. */
export interface StageServices extends Omit<Context, "args" | "scope" | "predicate" | "when" | "isFirst" | Outlets> {
  readonly createScope: (ignoreCase: boolean) => StageScope;
  readonly isWorker: boolean;
  readonly budget: MemoryBudget;

  readonly firstStage: StageSpec;
  readonly openSink: (sink: SinkSpec) => Output;
  readonly openSeries: (sink: SinkSpec, names: readonly string[]) => FileSeries;
}

/** A running command, with its conditions and its files. */
export class Stage implements Receiver {
  readonly scope: StageScope;
  readonly operator: Operator;
  readonly demand: Demand;
  readonly sinks: Output[] = [];
  /** It has had enough, and takes no more records. */
  isSatisfied = false;
  private readonly changesRecords: boolean;

  private chosen = 0;
  private readonly chooses: Predicate | undefined;
  /** Those that have windows: one before the conditions that choose its records, and one before the operator. */
  private readonly windowSteps: readonly WindowStep[];
  /** Takes the batches that reach it. */
  private readonly process: (batch: Batch) => Flow;

  /** Absent if batches would gain nothing, or if it must see no record ahead of its turn. */
  private readonly buffer: RecordBuffer | undefined;
  private readonly names: NameIndex;
  private readonly single = new SingleBatch();
  private readonly row = new Builder();
  private readonly key = new Builder();
  private readonly keyList = new KeyList();

  constructor(
    spec: StageSpec,
    readonly receiver: Receiver,
    services: StageServices,
    /** In a worker, takes the place of a `sequence` or of the first windows. */
    private readonly relay?: Sender,
  ) {
    this.names = services.names;
    this.changesRecords = changesRecords(spec);
    const command = commandNamed(spec.command);
    const args = new Arguments(spec.options, spec.operands);
    this.scope = services.createScope(args.has("ignore-case"));
    const { scope } = this;
    const beforeConditions = new WindowStep(scope, services, (batch) => choose(batch));
    const beforeOperator = new WindowStep(scope, services, this.deliverBatch);

    const conditionStep = command.conditions === undefined ? beforeConditions : beforeOperator;
    const predicate = conditionStep.compiling(() => predicateOf(spec, command, scope, services));
    const when = beforeOperator.compiling(() => whenOf(spec, scope));
    if (services.endsInVerdict) scope.watch(watchForErrorBody(predicate.paths));
    this.chooses = command.conditions === undefined && predicate.isGiven ? predicate : undefined;
    const own = { args, scope, predicate, when, checklist: spec.checklist, isFirst: spec === services.firstStage };
    const started = beforeOperator.compiling(() =>
      command.start({ ...services, ...this.outletsOf(spec, services), ...own }),
    );
    this.windowSteps = [beforeConditions, beforeOperator].filter(({ windows }) => !windows.isEmpty);
    groupWindows(
      this.windowSteps.map(({ windows }) => windows),
      command,
      { args, scope },
    );
    const operator = when && started.kind === "map" ? onlyWhen(when, started, receiver.push) : started;
    this.operator = forPartialResults(operator, spec, scope);

    const isPlain = !services.endsInVerdict && !spec.checklist && !when && this.sinks.length === 0;
    const projection = isPlain ? projectionOf(command, scope, receiver.demand) : undefined;
    const usual = this.usualDemand;
    const handsRecordsOn = spec.gives === "records" && !command.readsOnlyPaths && usual.records === Infinity;
    const wantsBytes = handsRecordsOn && receiver.demand.wantsBytes;
    this.demand = { ...usual, projection, wantsBytes, namesRecords: services.endsInVerdict };
    scope.mayStop = this.operator.mayStop === true || (this.operator.kind !== "fold" && receiver.mayStop);

    const through = (step: WindowStep, otherwise: (batch: Batch) => Flow) =>
      step.windows.isEmpty ? otherwise : step.start(projection, relay);
    const operate = through(beforeOperator, this.deliverBatch);
    const choose = this.chooses?.selecting(operate) ?? operate;
    this.process = through(beforeConditions, choose);
    const takesBatches =
      !("push" in this.operator) || ("pushAll" in this.operator && this.operator.pushAll !== undefined);
    const gainsByBatches = takesBatches || predicate.isGiven || when !== undefined || scope.hasFormulas;
    // A round trip for each record would cost a hundred times as much as the record does.
    const callsBack = args.values("fn").some((name) => scope.callbacks.has(name));
    const isBuffered = (callsBack || (gainsByBatches && !scope.mayStop)) && !scope.needsOrder;
    this.buffer = isBuffered ? new RecordBuffer(this.names, this.needsIndex) : undefined;
  }

  /** The ways in which a command gives its records on. */
  private outletsOf({ sinks }: StageSpec, services: StageServices): Pick<Context, Outlets> {
    const { receiver } = this;
    return {
      emit: receiver.push,
      emitBatch: receiver.pushBatch,
      emitGap: () => receiver.demand.showsOmissions && receiver.gap?.(),
      demand: receiver.demand,
      sinkOf: (flag) => {
        if (!(flag in sinks)) return undefined;
        const output = services.openSink(sinks[flag]);
        this.sinks.push(output);
        return output.push;
      },
      // Only the main thread writes the files of a series.
      seriesOf: (flag, names) =>
        flag in sinks && !services.isWorker ? services.openSeries(sinks[flag], names) : undefined,
    };
  }

  private get usualDemand(): Demand {
    const { operator, receiver } = this;
    // A limit counts the records that the conditions choose, so with conditions more than that must come.
    const limited = operator.kind === "sequence" && !this.chooses ? operator : undefined;
    return {
      ...EVERYTHING,
      records: limited?.limit ?? Infinity,
      quota: limited?.quota,
      readsPaths: this.scope.readsPaths || receiver.demand.readsPaths,
      showsOmissions: receiver.demand.showsOmissions,
    };
  }

  get mayStop(): boolean {
    return this.scope.mayStop;
  }

  get hasWindows(): boolean {
    return this.windowSteps.length > 0;
  }

  /** Whether records could be dropped beside its job: by the stage itself, or by the input's options on its behalf. */
  get mayHaveSideEffects(): boolean {
    return this.changesRecords || this.operator.sideEffects !== undefined;
  }

  /** Whether the stage itself could drop them. */
  get dropsBySideEffect(): boolean {
    return this.changesRecords ? this.chooses !== undefined : this.operator.sideEffects !== undefined;
  }

  /** How many records it has dropped on this thread, although that is not its job. */
  get sideEffects(): number {
    if (!this.dropsBySideEffect) return 0;
    return this.changesRecords ? this.scope.position + 1 - this.chosen : (this.operator.sideEffects?.() ?? 0);
  }

  /** Bisection skips records, which the conditions would then not count. */
  get search(): SortedSearch | undefined {
    return this.operator.kind === "sequence" && !this.chooses && !this.hasWindows ? this.operator.search : undefined;
  }

  readonly push: Emit = (record) => {
    const { buffer } = this;
    if (!buffer?.takes(record)) return this.drain() === Flow.More ? this.pushAlone(record) : Flow.Enough;
    if (this.isSatisfied) return Flow.Enough;
    buffer.add(record);
    return buffer.isFull ? this.drain() : Flow.More;
  };

  readonly pushBatch = (batch: Batch): Flow => {
    if (this.drain() === Flow.Enough) return Flow.Enough;
    if (this.scope.needsOrder) return batch.each(this.pushAlone);
    this.scope.observeAll(batch);
    return this.process(batch);
  };

  flush(): Flow {
    const flow = this.drain();
    return this.receiver.flush() === Flow.Enough && this.sinks.length === 0 && this.operator.kind !== "fold"
      ? Flow.Enough
      : flow;
  }

  gap(): void {
    if (this.operator.kind !== "map" || this.hasWindows) return;
    this.drain();
    this.receiver.gap?.();
  }

  /** Call it when the input has ended. */
  finish(): void {
    this.drain();
    for (const step of this.windowSteps) step.finish();
    this.flush();
  }

  /** Takes the records that a worker has forwarded. `keys` has the address of each one's key, which follows its length. */
  receive(batch: Batch, keys: Int32Array): Flow {
    const { scope, key, operator } = this;
    if (this.hasWindows) return this.toWindows(batch.size, (step) => step.receive(batch, keys));
    if ("pushKeyed" in operator) {
      scope.enterAll(batch);
      this.keyList.setCounted(0, keys, batch.size);
      return this.noting(operator.pushKeyed(batch, this.keyList));
    }
    for (let position = 0; position < batch.size; position++) {
      const record = batch.record(position);
      scope.enter(record);
      key.clear().copy(keys[position], keys[position] + unaligned.getUint32(keys[position] - 4));
      if (this.deliver(record, key) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  receiveColumns(columns: PackedColumns): Flow {
    return this.toWindows(columns.size, (step) => step.receiveColumns(columns));
  }

  private toWindows(size: number, give: (step: WindowStep) => Flow): Flow {
    if (this.drain() === Flow.Enough) return Flow.Enough;
    this.scope.position += size;
    return give(this.windowSteps[0]);
  }

  /** Notes whether the operator has had enough. */
  private noting(flow: Flow): Flow {
    if (flow === Flow.Enough) this.isSatisfied = true;
    return flow;
  }

  private drain(): Flow {
    if (this.isSatisfied) return Flow.Enough;
    return !this.buffer || this.buffer.isEmpty ? Flow.More : this.pushBatch(this.buffer.take());
  }

  private readonly pushAlone: Emit = (record) => {
    const borrowsRow = record.row === 0 && this.borrowRow(record);
    this.scope.observe(record);
    const flow = this.process(this.single.of(record));
    if (borrowsRow) record.row = 0;
    return flow;
  };

  private readonly deliverBatch = (batch: Batch): Flow => {
    const { operator, scope } = this;
    this.chosen += batch.size;
    scope.observeChosen(batch);
    if ("pushBatch" in operator) return this.noting(operator.pushBatch(batch));
    const flow = "pushAll" in operator ? operator.pushAll?.(batch) : undefined;
    if (flow !== undefined) return this.noting(flow);
    const prefilter = operator.kind === "sequence" ? operator.prefilter : undefined;
    const admitted = prefilter?.select(batch) ?? batch;
    if (admitted.size === 0) return Flow.More;
    if ("push" in operator) return scope.cursor.forEach(admitted, this.deliverOne);
    const keysOf = (part: Batch) => operator.keysOf?.(part) ?? this.keyList.setEmpty(0, part.size);
    const take = (keys: KeyList, part: Batch) => this.relay?.sendAll(part, keys) ?? operator.pushKeyed(part, keys);
    return this.noting(inTurn(admitted, keysOf, take, scope.mayStop));
  };

  private readonly deliverOne: Emit = (record) => {
    const { operator, key, relay } = this;
    const borrowsRow = record.row === 0 && this.borrowRow(record);
    if ("appendKey" in operator) operator.appendKey?.(record, key.clear());
    const flow = relay ? relay.send(record, key) : this.deliver(record, key);
    if (borrowsRow) record.row = 0;
    return flow;
  };

  /** Gives the operator a record that the conditions have chosen, here or in a worker. */
  private deliver(record: JsonRecord, key: Builder): Flow {
    return "push" in this.operator ? this.noting(this.operator.push(record, key)) : Flow.More;
  }

  /** A record that a command has changed has no row. The kernel makes one sooner than a path walks the record. */
  private readonly needsIndex = ({ traits }: JsonRecord): boolean =>
    this.scope.readsRows && !(traits & Trait.IrregularNames);

  /** Returns whether it has given the record a row, which lasts until the next call. */
  private borrowRow(record: JsonRecord): boolean {
    if (!this.needsIndex(record)) return false;
    const { row, names } = this;
    row.reserve(names.rowSize);
    if (kernel.indexValue(record.start, names.root, row.start, names.rowSize)) record.row = row.start;
    return record.row !== 0;
  }
}

function predicateOf(spec: StageSpec, command: Command, scope: StageScope, services: StageServices): Predicate {
  const conditions = command.conditions === "rules" ? [] : spec.conditions;
  // A test that nothing asks for must not count as reading the record.
  const isUsed = conditions.length > 0 || command.conditions !== undefined;
  return new Predicate(
    conditions,
    isUsed ? scope : services.createScope(false),
    command.conditions === "own, for all values" ? "every" : "some",
    new Arguments(spec.options).has("any"),
    NATURE[spec.gives].isVerdict,
    Object.values(spec.operands),
  );
}

function whenOf({ options, operands }: StageSpec, scope: StageScope): Predicate | undefined {
  const whens = new Arguments(options).values("when").map((text) => ({ kind: "where", text }) as const);
  return whens.length > 0 ? new Predicate(whens, scope, "some", false, false, Object.values(operands)) : undefined;
}

/** Under --partial, an operator gives its state. For `combine`, it is told which keys the parts took for names. */
function forPartialResults(operator: Operator, { asks, namedKeys }: StageSpec, scope: StageScope): Operator {
  if (namedKeys) for (const key of scope.namedKeys) key.isNamed = namedKeys.includes(key.text);
  return asks ? givingState(operator, () => withNamedKeys(asks, scope)) : operator;
}

function withNamedKeys(question: Question, { namedKeys }: StageScope): Question {
  const named = namedKeys.filter(({ isNamed }) => isNamed !== false).map(({ text }) => text);
  return named.length > 0 ? { ...question, named } : question;
}

/** The members that a command and those after it read. */
function projectionOf(command: Command, { projection: own }: StageScope, later: Demand): Projection | undefined {
  if (command.readsOnlyPaths) return own;
  if (!command.onlyChooses || !own || !later.projection) return undefined;
  const { paths, names, expected } = later.projection;
  return { paths: [...own.paths, ...paths], names: [...own.names, ...names], expected: [...own.expected, ...expected] };
}

function onlyWhen(when: Predicate, mapper: Mapper, emit: Emit): Mapper {
  const single = new SingleBatch();
  const change: Emit = (record) => ("push" in mapper ? mapper.push(record) : mapper.pushBatch(single.of(record)));
  const { kind, columns, prepare, result, sideEffects } = mapper;
  return {
    kind,
    columns,
    prepare,
    result,
    sideEffects,
    push: (record) => (when.passes(record) ? change(record) : emit(record)),
  };
}

/** Starts the stages from the last to the first, because each must know where its records go. */
export function startStages(specs: readonly StageSpec[], last: Receiver, services: StageServices): Stage[] {
  const stages: Stage[] = [];
  for (const spec of specs.toReversed()) stages.unshift(new Stage(spec, stages.at(0) ?? last, services));
  return stages;
}
