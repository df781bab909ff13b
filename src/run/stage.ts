import { Flow } from "../base/flow";
import type { Output } from "../io/output/output";
import type { SinkSpec } from "../io/output/sink";
import type { JsonRecord } from "../json/record";
import { RowMaker } from "../json/rows";
import { Builder } from "../kernel/builder";
import type { NameIndex } from "../kernel/name-index";
import { Arguments } from "../ops/arguments";
import type { Context, Mapper, Operator } from "../ops/command";
import { commandNamed } from "../ops/registry";
import { Predicate } from "../query/conditions/predicate";
import { watchForErrorBody } from "../query/findings/error-body";
import type { StageScope } from "../query/stage-scope";
import { NATURE } from "../results/gives";
import type { Demand, Emit, Search } from "../results/result";
import { EVERYTHING } from "../results/result";
import type { FileSeries } from "../results/series";
import { givingState } from "./partial/saving";
import { changesRecords, type StageSpec } from "./plan";

/** What all stages of one thread share. */
export interface StageServices
  extends Omit<
    Context,
    "args" | "scope" | "predicate" | "when" | "emit" | "demand" | "isFirst" | "sinkOf" | "seriesOf"
  > {
  readonly createScope: (ignoreCase: boolean) => StageScope;
  readonly names: NameIndex;
  readonly firstStage: StageSpec;
  readonly openSink: (sink: SinkSpec) => Output;
  readonly openSeries: (sink: SinkSpec, names: readonly string[]) => FileSeries;
}

/** Where a stage's records go. */
export interface Receiver {
  readonly push: Emit;
  readonly demand: Demand;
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
  private unchosen = 0;
  private readonly chooses: Predicate | undefined;
  private readonly key = new Builder();
  private readonly rows: RowMaker;

  constructor(
    spec: StageSpec,
    readonly receiver: Receiver,
    services: StageServices,
  ) {
    this.rows = new RowMaker(services.names);
    this.changesRecords = changesRecords(spec);
    const command = commandNamed(spec.command);
    const args = new Arguments(spec.options, spec.operands);
    this.scope = services.createScope(args.has("ignore-case"));
    const quantifier = command.conditions === "own, for all values" ? "every" : "some";
    const conditions = command.conditions === "rules" ? [] : spec.conditions;
    const { isVerdict } = NATURE[spec.gives];
    const operands = Object.values(spec.operands);
    const predicate = new Predicate(conditions, this.scope, quantifier, args.has("any"), isVerdict, operands);
    const whens = args.values("when").map((text) => ({ kind: "where", text }) as const);
    const when = whens.length > 0 ? new Predicate(whens, this.scope, "some", false, isVerdict, operands) : undefined;
    if (services.endsInVerdict) this.scope.watch(watchForErrorBody(predicate.paths));
    this.chooses = command.conditions === undefined && predicate.isGiven ? predicate : undefined;
    const sinkOf = (flag: string) => {
      if (!(flag in spec.sinks)) return undefined;
      const output = services.openSink(spec.sinks[flag]);
      this.sinks.push(output);
      return output.write;
    };
    // Only the main thread writes the files of a series.
    const seriesOf = (flag: string, names: readonly string[]) =>
      flag in spec.sinks && !services.isInLane ? services.openSeries(spec.sinks[flag], names) : undefined;
    const { push: emit, demand } = receiver;
    const started = command.start({
      ...services,
      args,
      scope: this.scope,
      predicate,
      when,
      checklist: spec.checklist,
      emit,
      demand,
      isFirst: spec === services.firstStage,
      sinkOf,
      seriesOf,
    });
    const operator = when && started.kind === "map" ? onlyWhen(when, started, emit) : started;
    this.operator = spec.asks ? givingState(operator, spec.asks) : operator;
    // A limit counts the records that the conditions choose, so with conditions more than that must come.
    const limit = this.operator.kind === "sequence" && !this.chooses ? this.operator.limit : undefined;
    this.demand = { ...EVERYTHING, records: limit ?? Infinity };
  }

  get mayHaveSideEffects(): boolean {
    return this.changesRecords || this.operator.sideEffects !== undefined;
  }

  /** How many records it has dropped on this thread, although that is not its job. */
  get sideEffects(): number {
    return this.changesRecords ? this.unchosen : (this.operator.sideEffects?.() ?? 0);
  }

  /** Bisection skips records, which the conditions would then not count. */
  get search(): Search | undefined {
    return this.operator.kind === "sequence" && !this.chooses ? this.operator.search : undefined;
  }

  readonly push: Emit = (record) => {
    if (this.isSatisfied) return Flow.Enough;
    const borrowsRow = record.row === 0 && this.scope.readsRows;
    if (borrowsRow) record.row = this.rows.rowFor(record);
    const key = this.admit(record);
    const flow = key ? this.deliver(record, key) : Flow.More;
    if (borrowsRow) record.row = 0;
    return flow;
  };

  /** The first half of `push`, which any thread can do. Returns the record's key if the conditions choose it. */
  admit(record: JsonRecord): Builder | undefined {
    const { operator, key } = this;
    this.scope.observe(record);
    if (this.chooses !== undefined && !this.chooses.passes(record)) {
      this.unchosen++;
      return undefined;
    }
    this.scope.observeChosen(record);
    if (operator.kind === "sequence") operator.appendKey?.(record, key.clear());
    return key;
  }

  /** The second half. */
  deliver(record: JsonRecord, key: Builder): Flow {
    const flow = this.operator.push(record, key);
    if (flow === Flow.Enough) this.isSatisfied = true;
    return flow;
  }
}

function onlyWhen(when: Predicate, mapper: Mapper, emit: Emit): Mapper {
  return { ...mapper, push: (record) => (when.passes(record) ? mapper.push(record) : emit(record)) };
}

/** Starts the stages from the last to the first, because each must know where its records go. */
export function startStages(specs: readonly StageSpec[], last: Receiver, services: StageServices): Stage[] {
  const stages: Stage[] = [];
  for (const spec of specs.toReversed()) stages.unshift(new Stage(spec, stages.at(0) ?? last, services));
  return stages;
}
