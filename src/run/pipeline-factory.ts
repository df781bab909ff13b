import { defaultMemory, systemLimits } from "../base/resources";
import { Input, type InputSetup } from "../io/input/input";
import type { Outlet } from "../io/output/outlet";
import { Output } from "../io/output/output";
import { FilePattern, OutputSeries } from "../io/output/series";
import type { InputShape, RecordWriter, Rendering, SinkSpec } from "../io/output/writer";
import { MemoryBudget } from "../io/spill/budget";
import { RecordSorter } from "../io/spill/record-sorter";
import { SpillingList } from "../io/spill/spilling-list";
import type { BufferPool } from "../merging/transfer-buffers";
import type { Gives } from "../results/result";
import type { Host } from "./host";
import { givesState, natureOf, type Plan } from "./plan";
import { SecondInputs, type SharedDigests } from "./second-inputs";
import type { StageServices } from "./stage";
import type { RecordedNames } from "./threads/recorded-names";

export interface Target {
  readonly rendering: Rendering;
  readonly outlet: Outlet;
  /** For a series: makes a file of what has been written since the last call. */
  readonly endFile?: (path: string) => void;
  readonly writer?: RecordWriter;
}

/** All in which the main thread and a worker differ. */
export interface ThreadSetup extends InputSetup {
  readonly names: RecordedNames;
  readonly isWorker: boolean;
  readonly bufferPool: BufferPool;
  /** In a worker, what the main thread has built from the second inputs. */
  readonly digests?: SharedDigests;
  readonly readText: (path: string) => string;
  readonly callBack?: Host["callBack"];
  readonly openTarget: (sink: SinkSpec, gives: Gives, isSeries?: boolean) => Target;
}

/** Makes the parts of a plan on one thread. All threads make them in the same way, so that their states match. */
export class PipelineFactory {
  readonly input: Input;
  readonly budget: MemoryBudget;
  readonly secondInputs: SecondInputs;
  readonly services: StageServices;

  constructor(
    private readonly plan: Plan,
    readonly thread: ThreadSetup,
  ) {
    const { names, reporter, isWorker, bufferPool, readText } = thread;
    this.input = new Input(plan.input, thread);
    this.budget = new MemoryBudget(() => plan.memory ?? defaultMemory(systemLimits()), bufferPool);
    const callbacks = new Map(
      plan.callbacks?.map(({ name, seesEveryRecord }) => [
        name,
        { seesEveryRecord, call: (lists: Buffer) => thread.callBack?.(name, lists) ?? [] },
      ]),
    );
    this.secondInputs = new SecondInputs(plan, { ...this.input.settings, callbacks }, thread.digests);
    this.services = {
      reporter,
      isWorker,
      readText,
      names,
      firstStage: plan.stages[0],
      budget: this.budget,
      givesState: givesState(plan),
      endsInVerdict: natureOf(plan).isVerdict ?? false,
      inputFacts: () => this.input.facts,
      createScope: (ignoreCase) => this.secondInputs.createScope(names, ignoreCase),
      isInputArray: () => this.inputShape().isArray,
      createRecordList: () => new SpillingList(this.budget),
      createStore: (options) => new RecordSorter(this.budget, names, options, isWorker),
      openSeries: (sink, names) => this.openSeries(sink, names),
      openSink: (sink) => this.openOutput(sink, "records"),
    };
  }

  openOutput(sink: SinkSpec, gives: Gives): Output {
    return this.outputTo(this.thread.openTarget(sink, gives));
  }

  private openSeries(sink: SinkSpec, names: readonly string[]): OutputSeries {
    const pattern = new FilePattern(sink.path ?? "", names);
    const target = this.thread.openTarget(sink, "records", true);
    return new OutputSeries(pattern, this.outputTo(target), (path) => target.endFile?.(path));
  }

  private outputTo({ rendering, outlet, writer }: Target): Output {
    const { environment } = this.thread;
    const services = { ...this.services, environment, budget: this.budget, input: this.inputShape() };
    return new Output(rendering, outlet, services, writer);
  }

  private inputShape(): InputShape {
    const { input, stages } = this.plan;
    const { totals } = this.input;
    const keepsArray =
      input.at === undefined && !stages.some(({ gives }) => gives === "one record" || gives === "changes");
    return {
      get isArray() {
        return keepsArray && totals.hasJson && totals.startsWithArray && !totals.startsConverted;
      },
      get isLoneRecord() {
        return totals.isLoneRecord;
      },
    };
  }
}
