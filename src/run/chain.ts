import { Flow } from "../base/flow";
import type { Output } from "../io/output/output";
import { MemoryBudget } from "../io/spill/budget";
import { RecordSorter } from "../io/spill/record-sorter";
import { JsonRecord } from "../json/record";
import { Builder } from "../kernel/builder";
import { bytes, inBriefArena } from "../kernel/heap";
import { BufferPool } from "../merging/transfer-buffers";
import type { Finding } from "../query/findings/finding";
import { type Emit, type Result, takingEach } from "../results/result";
import { passOn } from "../results/rows";
import type { StoreOptions } from "../results/store";
import type { Judge } from "./judge";
import { natureOf, type Plan, type StageSpec, sourceOfRows } from "./plan";
import { type Stage, type StageServices, startStages } from "./stage";

/** The stages of a run on the main thread, each giving its records to the next, and the last to the output. */
export class Chain {
  readonly stages: readonly Stage[];
  /** That of the last stage, once it has ended. */
  result: Result | undefined;
  private readonly givesVerdict: boolean;
  /** The stage whose rows reach the output as it made them. */
  private readonly source: Stage;

  constructor(
    private readonly plan: Plan,
    readonly output: Output,
    private readonly services: StageServices,
  ) {
    this.givesVerdict = natureOf(plan).isVerdict ?? false;
    this.stages = startStages(plan.stages, output, services);
    this.source = this.stages[sourceOfRows(plan)];
    this.announceColumns();
  }

  get outputs(): Output[] {
    return [this.output, ...this.stages.flatMap(({ sinks }) => sinks)];
  }

  async prepare(): Promise<void> {
    for (const { operator } of this.stages) await operator.prepare?.();
  }

  /** Writes the result so far. */
  preview(): void {
    const { plan, source, output, services } = this;
    const result = source.operator.result?.();
    if (!result) return;
    this.announceColumns();
    const followers = plan.stages.slice(sourceOfRows(plan) + 1);
    output.expectRowsOf(result);
    output.render(
      followers.length === 0 ? result : throughFollowers(result, source.receiver.demand.records, followers, services),
    );
    output.end();
  }

  /** Ends each stage in turn, after its warnings. Returns false for the exit status 1. */
  finish(hasReadEverything: boolean, inputFindings: readonly Finding[], judge: Judge): boolean {
    judge.hear(inputFindings);
    let holds = true;
    for (const stage of this.stages) {
      stage.finish();
      stage.operator.conclude?.();
      this.announceColumns();
      judge.hear(stage.scope.findings(hasReadEverything && !stage.isSatisfied));
      const result = stage.operator.result?.();
      if (result && stage === this.source) this.output.expectRowsOf(result);
      if (stage === this.stages.at(-1) && !result?.isFalse) judge.approve();
      if (result && stage === this.stages.at(-1)) this.output.render(result);
      else if (result) passOn(result, stage.receiver);
      this.result = result;
      // A verdict is about what reaches it, also if that is nothing.
      holds = !result?.isFalse && (holds || this.givesVerdict);
    }
    judge.hear(this.output.scope.findings(hasReadEverything));
    for (const output of this.outputs) output.end();
    return holds;
  }

  /** It is said again before a result, since the name of a key may depend on the first record. */
  private announceColumns(): void {
    const { stages, output } = this;
    const shaping = stages.findLast(({ operator }) => operator.columns);
    const columns = shaping?.operator.columns;
    const isShownAsMade = shaping === stages.at(-1) || (output.isOnTerminal && shaping === this.source);
    if (isShownAsMade || columns?.carriesOn) output.expectColumns(columns);
  }
}

// The rows so far, for a live view of a summary that other commands follow.

/**
 * A command cannot forget what it has seen, so each frame starts the followers anew, in memory that is released at
 * once. The rows cross into that memory and out of it as copies. Only `limit` of them are wanted.
 */
function throughFollowers(
  summary: Result,
  limit: number,
  followers: readonly StageSpec[],
  services: StageServices,
): Result {
  const [given, chosen]: Buffer[][] = [[], []];
  passOn(summary, takingEach(copyingTo(given, limit)));
  inBriefArena(() => {
    const budget = new MemoryBudget(() => Infinity, new BufferPool());
    const createStore = (options?: StoreOptions) => new RecordSorter(budget, services.names, options);
    const receiver = takingEach(copyingTo(chosen, Infinity));
    const stages = startStages(followers, receiver, { ...services, budget, createStore });
    replay(given, stages[0].push);
    for (const stage of stages) {
      stage.finish();
      const result = stage.operator.result?.();
      if (result) passOn(result, stage.receiver);
    }
  });
  return { kind: "records", passTo: ({ push }) => replay(chosen, push) };
}

function copyingTo(rows: Buffer[], limit: number): Emit {
  return ({ start, end }) => (rows.push(Buffer.from(bytes.subarray(start, end))) < limit ? Flow.More : Flow.Enough);
}

function replay(rows: readonly Buffer[], emit: Emit): void {
  const [record, json] = [new JsonRecord(), new Builder()];
  for (const row of rows) {
    if (emit(record.show(json.clear().import(row))) === Flow.Enough) break;
    record.index++;
  }
  json.release();
}
