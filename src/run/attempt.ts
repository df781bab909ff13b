import { Failure } from "../base/failure";
import { INTERRUPTED, Pacer, STDOUT_CLOSED } from "../io/input/heartbeat";
import { InputSide } from "../io/input/inputs";
import { totalSize } from "../io/input/local";
import { readText } from "../io/input/text";
import { Output } from "../io/output/output";
import { OutputFiles } from "../io/output/output-files";
import { RecordSorter } from "../io/spill/record-sorter";
import { MemoryBudget } from "../io/spill/sorter";
import { NameIndex } from "../kernel/name-index";
import type { Gives } from "../ops/command";
import { InputCensus } from "../scan/contract";
import { Pipeline, type Services } from "./pipeline";
import { type Host, lastStage, type Plan, Status } from "./plan";
import { Screen } from "./screen";

export interface Limits {
  /** Aborted with a Failure when the run's time is up. */
  readonly signal: AbortSignal;
  readonly networkSignal: AbortSignal;
  /** Runs work that does not yield, and so cannot hear the signal, and stops it if the time runs out. */
  readonly inTime: <Result>(work: () => Result) => Result;
}

type Ending = "read to the end" | "stopped early" | "interrupted";

/** One pass over the inputs, from opening them to the exit status. */
export class Attempt {
  readonly input: InputSide;
  private readonly census = new InputCensus();
  private readonly names = new NameIndex();
  private readonly stopper = new AbortController();
  private readonly outputs: Output[] = [];
  private readonly budget: MemoryBudget;
  private readonly files: OutputFiles;
  private readonly screen: Screen;
  private totalBytes: number | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly host: Host,
    private readonly limits: Limits,
  ) {
    this.budget = new MemoryBudget(plan.memory);
    this.files = new OutputFiles(plan);
    this.screen = new Screen(plan, host);
    const signal = AbortSignal.any([limits.signal, this.stopper.signal]);
    this.input = new InputSide(plan, this.names, {
      census: this.census,
      reporter: this.screen,
      pacer: new Pacer(signal, limits.inTime, this.flush, this.showProgress),
      networkSignal: limits.networkSignal,
      tuning: host.tuning,
      onComment: (name) => this.files.refuseLosingComments(name),
    });
  }

  /** Throws a Failure for whatever ends the run in an error. */
  async run(): Promise<Status> {
    try {
      const output = this.openOutput(this.plan.output.file, lastStage(this.plan).gives);
      const pipeline = new Pipeline(this.plan.stages, this.names, { emit: output.write, output }, this.services());
      await pipeline.prepare();
      return this.finish(await this.read(pipeline, output), pipeline, output);
    } finally {
      this.screen.settle();
      this.files.close();
      this.budget.release();
      this.screen.stdout.flush();
    }
  }

  private services(): Services {
    return {
      reporter: this.screen,
      allowsEmpty: this.plan.allowsEmpty,
      hasInput: () => this.census.hasJson,
      createStore: (limit) => new RecordSorter(this.budget.createSorter(limit)),
      createFile: (path) => this.openOutput(path, "records").write,
      readText,
      readRecords: (path, visit) => this.input.readAside(path, visit),
    };
  }

  private openOutput(path: string | undefined, gives: Gives): Output {
    const { plan, host, census, names, budget, screen } = this;
    const target =
      path === undefined ? { outlet: screen.stdout, terminal: host.terminal } : { ...this.files.open(path), path };
    const output = new Output(
      { plan, census, names, budget, reporter: screen },
      { ...target, gives, palette: host.palette(path === undefined) },
    );
    this.outputs.push(output);
    return output;
  }

  private async read(pipeline: Pipeline, output: Output): Promise<Ending> {
    const { plan, host, screen } = this;
    const canBeLive = host.terminal && plan.output.file === undefined && lastStage(plan).command.isLive;
    if (canBeLive && (plan.input.follow || totalSize(plan.input.names) === undefined)) {
      const draw = () => {
        pipeline.lastOperator.finish?.();
        output.end();
        output.restart();
      };
      screen.goLive(host.terminal, () => this.census.records, draw);
    }
    const restore =
      plan.input.follow || screen.isLive ? host.onInterrupt(() => this.stopper.abort(INTERRUPTED)) : undefined;
    try {
      return (await this.input.read(pipeline)) ? "read to the end" : "stopped early";
    } catch (error) {
      if (error !== INTERRUPTED && error !== STDOUT_CLOSED) throw error;
      return error === INTERRUPTED ? "interrupted" : "stopped early";
    } finally {
      restore?.();
      screen.settle();
    }
  }

  private finish(ending: Ending, pipeline: Pipeline, output: Output): Status {
    const { plan, input, screen } = this;
    const hasReadEverything = ending === "read to the end";
    if (!input.conclude(hasReadEverything)) return Status.Trouble;
    if (this.files.willReplace && !this.census.hasJson && !plan.allowsEmpty) {
      throw new Failure("the input holds no JSON at all, so no file was replaced", {
        hint: "to write an empty result, add --allow-empty",
      });
    }
    const holds = this.limits.inTime(() => {
      const result = pipeline.finish(hasReadEverything, input.findings(hasReadEverything));
      for (const finding of output.scope.findings(hasReadEverything)) screen.warn(finding);
      for (const each of this.outputs) each.end();
      return result;
    });
    input.summarise();

    if (!screen.hasErrors) this.commitFiles();
    if (ending === "interrupted") return Status.Interrupted;
    if (screen.hasErrors) return Status.Trouble;
    return holds || screen.isAbandoned ? Status.Success : Status.False;
  }

  private commitFiles(): void {
    if (!this.files.willReplace) return;
    // Ctrl-C must not end the process while a temporary file has a name.
    const restore = this.host.onInterrupt(() => {});
    try {
      this.files.commit();
    } finally {
      restore();
    }
  }

  private readonly showProgress = (bytesRead: number): void => {
    if (this.plan.input.follow || this.screen.isLive) return;
    this.totalBytes ??= totalSize(this.plan.input.names) ?? 0;
    this.host.progress(bytesRead, this.totalBytes || undefined);
  };

  private readonly flush = (): void => {
    this.screen.stdout.flush();
    if (this.screen.stdout.isClosed && this.outputs.length === 1) this.stopper.abort(STDOUT_CLOSED);
  };
}
