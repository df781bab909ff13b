import { Failure } from "../base/failure";
import { readingOf } from "../io/formats";
import { readText } from "../io/input/decoding/text";
import type { InputWitness } from "../io/input/input";
import { isSameFile, totalSize } from "../io/input/sources/local";
import type { Source } from "../io/input/sources/source";
import { Heartbeat, INTERRUPTED, STDOUT_CLOSED } from "../io/input/streams/heartbeat";
import { OutputFiles } from "../io/output/output-files";
import { chooseRendering } from "../io/output/rendering";
import { keepingDialect } from "../io/output/replaced-file";
import type { RecordWriter, Rendering, SinkSpec } from "../io/output/writer";
import { BufferPool } from "../merging/transfer-buffers";
import type { Gives, Result } from "../results/result";
import { Chain } from "./chain";
import { Losses, noteOnLoss } from "./editing/losses";
import type { Host } from "./host";
import { Judge, type Stakes } from "./judge";
import { combineLines } from "./partial/combining";
import type { Target } from "./pipeline-factory";
import { PipelineFactory } from "./pipeline-factory";
import type { Plan } from "./plan";
import { givesState, isCombining, natureOf, resultOf, Status } from "./plan";
import { Screen } from "./screen";
import { noteOnSilence } from "./silence";
import { divisionFor } from "./threads/division";
import { RecordedNames } from "./threads/recorded-names";
import { splitOf } from "./threads/split";
import { createWorkerPool } from "./threads/worker-pool";

export interface Limits {
  /** Aborted with a Failure when the run's time is up. */
  readonly signal: AbortSignal;
  readonly networkSignal: AbortSignal;
  /** Runs work that does not yield, and so cannot hear the signal, and stops it if the time runs out. */
  readonly inTime: <Result>(work: () => Result) => Result;
}

/** For a pass whose result is to patch its input. */
export interface Editing {
  readonly journal: InputWitness & RecordWriter;
  /** Several files share the pass, which is therefore given up unless the chain treats each record by itself. */
  readonly isShared?: boolean;
  /** The file must stay one document, so it becomes `[]` if it loses its only record. */
  readonly isOneDocument?: boolean;
  /** Takes over those findings that it does not return. Without it, a likely typo ends the run. */
  readonly sift?: Stakes["sift"];
}

type Ending = "read to the end" | "stopped early" | "interrupted";

/** One pass over the inputs, from opening them to the exit status. */
export class Attempt {
  /** What the last command gave. */
  result: Result | undefined;
  /** How many records an edit drops as a side effect, unless --no-notes says that it is meant. */
  sideEffects = 0;
  private readonly stopper = new AbortController();
  private readonly screen: Screen;
  private readonly files: OutputFiles;
  private readonly heartbeat: Heartbeat;
  private readonly factory: PipelineFactory;
  /** The small files that commands have read, which workers must see the same. */
  private readonly texts = new Map<string, string>();
  private readonly renderings: Rendering[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly host: Host,
    private readonly limits: Limits,
    private readonly editing?: Editing,
  ) {
    this.screen = new Screen(plan, host);
    this.files = new OutputFiles(plan.input, resultOf(plan));
    this.heartbeat = new Heartbeat(AbortSignal.any([limits.signal, this.stopper.signal]), {
      inTime: limits.inTime,
      flush: () => this.flush(),
      showProgress: (bytesRead) => this.screen.showProgress(bytesRead),
    });
    this.factory = new PipelineFactory(plan, {
      isWorker: false,
      now: Date.now(),
      names: new RecordedNames(),
      bufferPool: new BufferPool(),
      reporter: this.screen,
      heartbeat: this.heartbeat,
      networkSignal: limits.networkSignal,
      environment: host.environment,
      givenInput: host.givenInput,
      callBack: host.callBack,
      onComment: (name) => this.files.refuseLosingComments(name),
      readText: (path) => this.readText(path),
      openTarget: (sink, gives, isSeries) => this.openTarget(sink, gives, isSeries),
    });
    this.factory.input.witness = editing?.journal;
  }

  /** How long a server asked to be left alone, in milliseconds. */
  get retryAfter(): number {
    return this.factory.input.retryAfter;
  }

  /** Throws a Failure for whatever ends the run in an error. */
  async run(): Promise<Status> {
    const { plan, factory, screen } = this;
    try {
      if (isCombining(plan)) return await combineLines(plan, factory, (chain) => this.finish("read to the end", chain));
      const chain = new Chain(plan, factory.openOutput(plan.output, resultOf(plan)), factory.services);
      if (this.editing?.isShared && (factory.input.needsOrder || splitOf(chain).sends !== "output"))
        return Status.Trouble;
      await factory.secondInputs.read(factory.thread);
      this.files.expectUnchanged(factory.secondInputs.sources);
      await chain.prepare();
      return await this.finish(await this.read(chain), chain);
    } finally {
      screen.settle();
      this.files.close();
      factory.budget.release();
      screen.stdout.flush();
    }
  }

  private readText(path: string): string {
    const text = this.texts.get(path) ?? readText(path);
    this.texts.set(path, text);
    return text;
  }

  private openTarget(sink: SinkSpec, gives: Gives, isSeries = false): Target {
    const { plan, host } = this;
    const isStdout = sink.path === undefined;
    const { spacing, ...destination } = isStdout
      ? { outlet: this.screen.stdout, spacing: undefined }
      : isSeries
        ? this.files.openSeries(sink.path)
        : this.files.open(sink.path);
    const formats = new Set(plan.input.sources.map(({ format }) => format));
    const rendering = chooseRendering(keepingDialect(sink, plan.input), {
      gives,
      spacing,
      isColoured: host.wantsColour(sink.colour, isStdout),
      width: isStdout ? host.terminal?.columns : undefined,
      dropsTabs: [...formats].some((format) => readingOf(format).blankComments),
    });
    this.renderings.push(rendering);
    return { rendering, ...destination, writer: isStdout ? this.editing?.journal : undefined };
  }

  private async read(chain: Chain): Promise<Ending> {
    const { plan, host, screen, factory, texts, renderings } = this;
    const { input } = factory;
    const canBeLive = host.terminal && plan.output.path === undefined && natureOf(plan).isLive;
    if (canBeLive && (plan.input.follow || totalSize(plan.input.sources) === undefined)) {
      screen.goLive(
        host.terminal,
        () => input.totals.records,
        () => chain.preview(),
      );
    }
    if (plan.input.follow && host.isStderrTerminal && !screen.isLive) {
      const note = noteOnSilence(plan, chain.stages, renderings[0]);
      if (note) screen.advise(note);
    }
    const isEndless = plan.input.follow || screen.isLive;
    const restore = isEndless ? host.onInterrupt(() => this.stopper.abort(INTERRUPTED)) : undefined;
    const pool = this.mayUseWorkers(chain)
      ? createWorkerPool({ plan, host, factory, chain, texts, renderings })
      : undefined;
    try {
      const [first] = chain.stages;
      return (await input.read(first, pool && divisionFor(pool), first.search)) ? "read to the end" : "stopped early";
    } catch (error) {
      if (error !== INTERRUPTED && error !== STDOUT_CLOSED) throw error;
      return error === INTERRUPTED ? "interrupted" : "stopped early";
    } finally {
      pool?.close();
      restore?.();
      screen.settle();
    }
  }

  private mayUseWorkers(chain: Chain): boolean {
    const { plan, editing } = this;
    // What an edit loses is counted on one thread.
    const countsLosses = plan.showsNotes && this.fileAtRisk(chain) !== undefined;
    if (countsLosses && chain.stages.some(({ dropsBySideEffect }) => dropsBySideEffect)) return false;
    // A journal must see a record go in and come out.
    return !editing || (editing.journal.state !== undefined && splitOf(chain).sends === "output");
  }

  private async finish(ending: Ending, chain: Chain): Promise<Status> {
    const { plan, screen, files, editing } = this;
    const { input } = this.factory;
    const hasReadEverything = ending === "read to the end";
    if (!input.conclude(hasReadEverything)) return Status.Trouble;
    if ((files.willReplace || editing) && !input.totals.hasJson && !plan.input.allowsEmpty) {
      throw new Failure("the input holds no JSON at all, so no file was replaced", {
        hint: "to write an empty result, add --allow-empty",
      });
    }
    const judge = new Judge(screen, {
      givesVerdict: natureOf(plan).isVerdict ?? false,
      replacesInput: files.replacesInput || (editing !== undefined && !editing.sift),
      showsNotes: plan.showsNotes,
      sift: editing?.sift,
      givesState: givesState(plan),
      isOneRecord: input.totals.records === 1,
    });
    const holds = this.limits.inTime(() => chain.finish(hasReadEverything, input.findings(hasReadEverything), judge));
    this.result = chain.result;
    input.summarise();

    if (!screen.hasErrors) {
      // A result that is false patches nothing.
      if (holds || !editing) await this.weighLosses(chain);
      await this.replaceFiles();
    }
    if (ending === "interrupted") return Status.Interrupted;
    if (screen.hasErrors) return Status.Trouble;
    return holds || screen.isAbandoned ? Status.Success : Status.False;
  }

  /** The file that this pass edits, or the first that shares it, if the chain could drop records as a side effect. */
  private fileAtRisk({ stages }: Chain): Source | undefined {
    const { input, output } = this.plan;
    if (!stages.some(({ mayHaveSideEffects }) => mayHaveSideEffects)) return undefined;
    if (this.editing) return input.sources[0];
    const { path } = output;
    if (path === undefined || !this.files.replacesInput) return undefined;
    const source = input.sources.find(({ name }) => isSameFile(name, path));
    // By its path, since stdin cannot be read again.
    return source && { ...source, name: path };
  }

  private async weighLosses(chain: Chain): Promise<void> {
    const { plan, editing, factory } = this;
    const source = this.fileAtRisk(chain);
    if (!source) return;
    const losses = new Losses(plan, source, factory.thread);
    const { output } = chain;
    if (output.isEmpty && (editing ? editing.isOneDocument : output.isArray)) await losses.refuseLosingLoneObject();
    if (plan.showsNotes) this.sideEffects = await losses.count(chain.stages);
  }

  private async replaceFiles(): Promise<void> {
    const { files, sideEffects } = this;
    const { path } = this.plan.output;
    if (!files.willReplace) return;
    const replacement = path !== undefined && sideEffects > 0 ? files.keepOld(path) : undefined;
    try {
      await this.host.holdingSignals((checkpoint) => files.commit(checkpoint));
    } finally {
      if (replacement?.backup) this.screen.advise(noteOnLoss(replacement.path, sideEffects, replacement.backup));
    }
  }

  private flush(): void {
    const { stdout } = this.screen;
    stdout.flush();
    if (stdout.isClosed && this.renderings.length === 1) this.stopper.abort(STDOUT_CLOSED);
  }
}
