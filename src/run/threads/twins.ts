import { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import type { Builder } from "../../kernel/builder";
import type { Arrival } from "../../merging/mergeable";
import { EVERYTHING, flushingAfter } from "../../results/result";
import type { Chain } from "../chain";
import type { Workshop } from "../workshop";
import type { Job, Split } from "./protocol";
import { Relay } from "./relay";
import { splitOf, type TwinParts, twinParts } from "./split";

export interface TwinsSetup extends Pick<Job, "plan" | "texts" | "renderings"> {
  readonly workshop: Workshop;
  readonly chain: Chain;
}

/** The parts of the main thread that lanes have copies of, and the job from which a worker makes those copies. */
export class Twins {
  readonly job: Omit<Job, "port">;
  private readonly parts: TwinParts;
  private readonly relay: Relay | undefined;

  constructor(private readonly setup: TwinsSetup) {
    const { plan, workshop, chain, texts, renderings } = setup;
    const { names, now, environment } = workshop.surroundings;
    const split = splitOf(chain);
    const stages = chain.stages.slice(0, split.stages);
    const receive = receiverOf(chain, split);
    this.relay = receive && new Relay(names, receive);
    this.parts = twinParts(workshop.input, stages, split.sends === "output" ? chain.output.state : this.relay);
    this.job = {
      plan: { ...plan, input: { ...plan.input, sources: [] } },
      split,
      demand: stages.at(-1)?.receiver.demand ?? EVERYTHING,
      now,
      environment: { ...environment },
      names: names.requests,
      texts,
      digests: workshop.secondInputs.share(),
      renderings,
    };
  }

  brief(): unknown[] {
    return this.parts.brief();
  }

  /** Undefined if the state cannot stand in for reading its segment. */
  merge(state: unknown[], linesBefore: number): Flow | undefined {
    const { workshop, chain } = this.setup;
    const arrival: Arrival = {
      linesBefore,
      recordsBefore: workshop.input.totals.records,
      mayBeCutShort: this.relay !== undefined,
      parcels: workshop.surroundings.parcels,
    };
    if (!this.parts.accepts(state, arrival)) return undefined;
    const flow = flushingAfter(chain.stages[0], () => this.parts.merge(state, arrival) ?? Flow.More);
    // Files must be complete, even if stdout has had enough.
    return this.relay || chain.outputs.length === 1 ? flow : Flow.More;
  }
}

function receiverOf({ stages, output }: Chain, split: Split): ((record: JsonRecord, key: Builder) => Flow) | undefined {
  if (split.sends === "records") return stages.at(split.stages)?.push ?? output.push;
  if (split.sends !== "admitted records") return undefined;
  const stage = stages[split.stages - 1];
  return (record, key) => {
    stage.scope.enter(record);
    return stage.deliver(record, key);
  };
}
