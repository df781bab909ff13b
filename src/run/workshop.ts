import { defaultMemory, systemLimits } from "../base/resources";
import type { InputSetup } from "../io/input/input";
import { Input } from "../io/input/input";
import type { Outlet } from "../io/output/outlet";
import { Output } from "../io/output/output";
import { FilePattern, OutputSeries } from "../io/output/series";
import type { InputShape, RecordWriter, Rendering, SinkSpec } from "../io/output/writer";
import { MemoryBudget } from "../io/spill/budget";
import { RecordSorter } from "../io/spill/record-sorter";
import { SpillingShelf } from "../io/spill/spilling-shelf";
import type { Parcels } from "../merging/parcels";
import type { Gives } from "../results/result";
import type { Plan } from "./plan";
import { natureOf } from "./plan";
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

/** All in which the main thread and a lane differ. */
export interface Surroundings extends InputSetup {
  readonly names: RecordedNames;
  readonly isInLane: boolean;
  readonly parcels: Parcels;
  /** In a lane, what the main thread has built from the second inputs. */
  readonly digests?: SharedDigests;
  readonly readText: (path: string) => string;
  readonly openTarget: (sink: SinkSpec, gives: Gives, isSeries?: boolean) => Target;
}

/** Makes the parts of a plan on one thread. Each thread makes them in the same way, so that each part has its twin. */
export class Workshop {
  readonly input: Input;
  readonly budget: MemoryBudget;
  readonly secondInputs: SecondInputs;
  readonly services: StageServices;

  constructor(
    private readonly plan: Plan,
    readonly surroundings: Surroundings,
  ) {
    const { names, reporter, isInLane, parcels, readText } = surroundings;
    this.input = new Input(plan.input, surroundings);
    this.budget = new MemoryBudget(() => plan.memory ?? defaultMemory(systemLimits()), parcels);
    this.secondInputs = new SecondInputs(plan, this.input.settings, surroundings.digests);
    this.services = {
      reporter,
      isInLane,
      readText,
      names,
      firstStage: plan.stages[0],
      endsInVerdict: natureOf(plan).isVerdict ?? false,
      inputFacts: () => this.input.facts,
      createScope: (ignoreCase) => this.secondInputs.createScope(names, ignoreCase),
      isInputArray: () => this.inputShape().isArray,
      createShelf: () => new SpillingShelf(this.budget),
      createStore: (limit) => new RecordSorter(this.budget, limit, isInLane),
      openSeries: (sink, names) => this.openSeries(sink, names),
      openSink: (sink) => this.openOutput(sink, "records"),
    };
  }

  openOutput(sink: SinkSpec, gives: Gives): Output {
    return this.outputTo(this.surroundings.openTarget(sink, gives));
  }

  private openSeries(sink: SinkSpec, names: readonly string[]): OutputSeries {
    const pattern = new FilePattern(sink.path ?? "", names);
    const target = this.surroundings.openTarget(sink, "records", true);
    return new OutputSeries(pattern, this.outputTo(target), (path) => target.endFile?.(path));
  }

  private outputTo({ rendering, outlet, writer }: Target): Output {
    const { environment } = this.surroundings;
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
