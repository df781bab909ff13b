import { Failure, type Message, type Reporter } from "../base/failure";
import { readText } from "../io/input/text";
import { Outlet, type Sink } from "../io/output/outlet";
import { RecordSorter } from "../io/spill/record-sorter";
import { MemoryBudget } from "../io/spill/sorter";
import { InputCensus } from "../scan/framing/contract";
import { NameIndex } from "../scan/name-index";
import { InputSide, totalSize } from "./input-side";
import { LiveView } from "./live-view";
import { Output, type OutputSetup, type OutputTarget } from "./output";
import { OutputFiles } from "./output-files";
import { Pipeline } from "./pipeline";
import { type Host, lastCommand, type Plan, type Severity, Status } from "./plan";
import { INTERRUPTED, Pacer, STDOUT_CLOSED } from "./reading/pacer";

export interface Limits {
  /** Aborted with a Failure when the run's time is up. */
  readonly signal: AbortSignal;
  readonly networkSignal: AbortSignal;
  /** Runs work that does not yield, and so cannot hear the signal, and stops it if the time runs out. */
  readonly inTime: <Result>(work: () => Result) => Result;
}

/** One pass over the inputs, from opening them to the exit status. */
export class Attempt implements Reporter {
  private readonly census = new InputCensus();
  private readonly names = new NameIndex();
  private readonly stopper = new AbortController();
  private readonly outputs: Output[] = [];
  private readonly budget: MemoryBudget;
  private readonly files: OutputFiles;
  private readonly stdout: Outlet;
  private readonly setup: OutputSetup;
  /** Takes the place of stdout while a live frame is made. */
  private capture: Buffer[] | undefined;
  private live: LiveView | undefined;
  private hasErrors = false;
  /** How long a server asked to be left alone, in milliseconds. */
  retryAfter = 0;

  constructor(
    private readonly plan: Plan,
    private readonly host: Host,
    private readonly limits: Limits,
  ) {
    this.budget = new MemoryBudget(plan.memory);
    this.files = new OutputFiles(plan);
    this.stdout = new Outlet(this.writeStdout);
    this.setup = { plan, census: this.census, names: this.names, budget: this.budget, reporter: this };
  }

  /** Throws a Failure for whatever ends the run in an error. */
  async run(): Promise<Status> {
    try {
      return await this.execute();
    } finally {
      this.live?.stop();
      this.host.clearProgress();
      this.files.close();
      this.budget.release();
      this.stdout.flush();
    }
  }

  note(message: Message): void {
    this.tell("note", message);
  }

  warn(message: Message): void {
    if (this.plan.strict) throw Failure.from({ ...message, text: `${message.text} (an error under --strict)` });
    this.tell("warning", message);
  }

  error(message: Message): void {
    this.hasErrors = true;
    this.tell("error", message);
  }

  private async execute(): Promise<Status> {
    const { plan, host, limits, census } = this;
    const signal = AbortSignal.any([limits.signal, this.stopper.signal]);
    const pacer = new Pacer(signal, limits.inTime, this.flush, this.progressReporter());
    const onComment = (name: string) => this.files.refuseLosingComments(name);
    const input = new InputSide(plan, this.names, {
      census,
      reporter: this,
      pacer,
      networkSignal: limits.networkSignal,
      tuning: host.tuning,
      onComment,
    });
    const output = this.openOutput(plan.output.file, false);
    const pipeline = new Pipeline(
      plan.stages,
      this.names,
      { emit: output.write, output },
      {
        reporter: this,
        allowsEmpty: plan.allowsEmpty,
        hasInput: () => census.hasJson,
        createStore: (limit) => new RecordSorter(this.budget.createSorter(limit)),
        createFile: (path) => this.openOutput(path, true).write,
        readText,
        readRecords: (path, visit) => input.readAside(path, visit),
      },
    );
    await pipeline.prepare();

    const ending = await this.read(input, pipeline, output);
    const hasReadEverything = ending === true;
    if (!input.conclude(hasReadEverything)) return Status.Trouble;
    if (this.files.willReplace && !census.hasJson && !plan.allowsEmpty && lastCommand(plan).gives !== "verdict") {
      throw new Failure("the input holds no JSON at all, so no file was replaced", {
        hint: "to write an empty result, add --allow-empty",
      });
    }
    const holds = limits.inTime(() => pipeline.finish(hasReadEverything, input.findings(hasReadEverything)));
    for (const finding of output.scope.findings(hasReadEverything)) this.warn(finding);
    for (const each of this.outputs) limits.inTime(() => each.end());
    input.summarise();

    if (!this.hasErrors) this.commitFiles();
    if (ending === INTERRUPTED) return Status.Interrupted;
    if (this.hasErrors) return Status.Trouble;
    return holds || (this.stdout.isClosed && lastCommand(plan).gives !== "verdict") ? Status.Success : Status.False;
  }

  private async read(input: InputSide, pipeline: Pipeline, output: Output): Promise<boolean | symbol> {
    this.live = this.startLiveView(pipeline, output);
    const catchesInterrupt = this.plan.input.follow || this.live !== undefined;
    const restore = catchesInterrupt ? this.host.onInterrupt(() => this.stopper.abort(INTERRUPTED)) : undefined;
    try {
      return await input.read(pipeline);
    } catch (error) {
      if (error === INTERRUPTED || error === STDOUT_CLOSED) return error;
      throw error;
    } finally {
      restore?.();
      this.live?.stop();
      this.retryAfter = input.retryAfter;
    }
  }

  private openOutput(path: string | undefined, isSideFile: boolean): Output {
    const { host } = this;
    const target: OutputTarget =
      path === undefined
        ? { outlet: this.stdout, palette: host.palette(true), terminal: host.terminal }
        : { ...this.files.open(path), palette: host.palette(false), path, isSideFile };
    const output = new Output(this.setup, target);
    this.outputs.push(output);
    return output;
  }

  private startLiveView(pipeline: Pipeline, output: Output): LiveView | undefined {
    const { plan, host, census } = this;
    const mayBeSlow = () => plan.input.follow || totalSize(plan.input.names) === undefined;
    if (!host.terminal || plan.output.file !== undefined || !lastCommand(plan).isLive || !mayBeSlow()) return undefined;
    let recordsShown = -1;
    return new LiveView(host.stdout, host.terminal, () => {
      if (census.records === recordsShown) return undefined;
      recordsShown = census.records;
      this.capture = [];
      pipeline.lastOperator.finish?.();
      output.end();
      output.restart();
      const frame = Buffer.concat(this.capture).toString();
      this.capture = undefined;
      return frame;
    });
  }

  private commitFiles(): void {
    if (!this.files.willReplace) return;
    // A signal must not end the process while a temporary file has a name.
    const restore = this.host.onInterrupt(() => {});
    try {
      this.files.commit();
    } finally {
      restore();
    }
  }

  private progressReporter(): (bytesRead: number) => void {
    let total: number | undefined;
    return (bytesRead) => {
      if (this.plan.input.follow || this.live) return;
      total ??= totalSize(this.plan.input.names) ?? 0;
      this.host.progress(bytesRead, total || undefined);
    };
  }

  private readonly writeStdout: Sink = (data) => {
    if (this.capture) return this.capture.push(Buffer.from(data)) > 0;
    return this.host.stdout(data);
  };

  private readonly flush = (): void => {
    this.stdout.flush();
    if (this.stdout.isClosed && this.outputs.length === 1) this.stopper.abort(STDOUT_CLOSED);
  };

  private tell(severity: Severity, message: Message): void {
    if (this.capture || (this.stdout.isClosed && severity !== "error" && lastCommand(this.plan).gives !== "verdict"))
      return;
    this.live?.erase();
    this.host.report(severity, message);
  }
}
