import type { Output } from "../io/output/output";
import type { Finding } from "../query/findings/finding";
import type { Emit, Result } from "../results/result";
import { RowBuilder } from "../results/row-builder";
import { writeRows } from "../results/rows";
import type { Judge } from "./judge";
import type { Plan } from "./plan";
import { natureOf } from "./plan";
import type { StageServices } from "./stage";
import { type Stage, startStages } from "./stage";

/** The stages of a run on the main thread, each giving its records to the next, and the last to the output. */
export class Chain {
  readonly stages: readonly Stage[];
  private readonly givesVerdict: boolean;

  constructor(
    plan: Plan,
    readonly output: Output,
    services: StageServices,
  ) {
    this.givesVerdict = natureOf(plan).isVerdict ?? false;
    this.stages = startStages(plan.stages, { push: output.write, demand: output.demand }, services);
    const shaping = this.stages.findLast(({ operator }) => operator.columns);
    const columns = shaping?.operator.columns;
    if (shaping === this.stages.at(-1) || columns?.carriesOn) output.expectColumns(columns);
  }

  get outputs(): Output[] {
    return [this.output, ...this.stages.flatMap(({ sinks }) => sinks)];
  }

  async prepare(): Promise<void> {
    for (const { operator } of this.stages) await operator.prepare?.();
  }

  /** Writes the last stage's result so far. */
  preview(): void {
    const result = this.stages[this.stages.length - 1].operator.result?.();
    if (result) this.output.render(result);
    this.output.end();
  }

  /** Ends each stage in turn, after its warnings. Returns false for the exit status 1. */
  finish(hasReadEverything: boolean, inputFindings: readonly Finding[], judge: Judge): boolean {
    judge.hear(inputFindings);
    let holds = true;
    for (const stage of this.stages) {
      judge.hear(stage.scope.findings(hasReadEverything && !stage.isSatisfied));
      const result = stage.operator.result?.();
      if (stage === this.stages.at(-1) && !result?.isFalse) judge.approve();
      if (result && stage === this.stages.at(-1)) this.output.render(result);
      else if (result) passOn(result, stage.receiver.push);
      // A verdict is about what reaches it, also if that is nothing.
      holds = !result?.isFalse && (holds || this.givesVerdict);
    }
    judge.hear(this.output.scope.findings(hasReadEverything));
    for (const output of this.outputs) output.end();
    return holds;
  }
}

/** The plan lets only records and groups be followed by another command. */
function passOn(result: Result, push: Emit): void {
  if (result.kind === "records") result.each?.(push);
  else if (result.kind === "groups") writeRows(result.groups, new RowBuilder(push));
}
