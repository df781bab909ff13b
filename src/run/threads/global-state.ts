import { Flow } from "../../base/flow";
import type { PackedReceiver } from "../../json/packed-batches";
import type { Arrival } from "../../merging/mergeable";
import { flushingAfter } from "../../results/result";
import type { Chain } from "../chain";
import type { PipelineFactory } from "../pipeline-factory";
import type { Job, Split } from "./protocol";
import { Relay } from "./relay";
import { type PipelineState, pipelineState, splitOf } from "./split";

export interface GlobalStateSetup extends Pick<Job, "plan" | "texts" | "renderings"> {
  readonly factory: PipelineFactory;
  readonly chain: Chain;
}

/** The parts of the main thread that workers have copies of, and the job from which a worker makes those copies. */
export class GlobalState {
  readonly job: Omit<Job, "port">;
  private readonly parts: PipelineState;
  private readonly relay: Relay | undefined;

  constructor(private readonly setup: GlobalStateSetup) {
    const { plan, factory, chain, texts, renderings } = setup;
    const { names, now, environment } = factory.thread;
    const split = splitOf(chain);
    const stages = chain.stages.slice(0, split.stages);
    const receiver = receiverOf(chain, split);
    this.relay = receiver && new Relay(names, receiver);
    this.parts = pipelineState(factory.input, stages, split.sends === "output" ? chain.output.state : this.relay);
    this.job = {
      plan: { ...plan, input: { ...plan.input, sources: [] } },
      split,
      demand: (chain.stages.at(split.stages) ?? chain.output).demand,
      now,
      environment: { ...environment },
      names: names.requests,
      texts,
      digests: factory.secondInputs.share(),
      renderings,
    };
  }

  snapshot(): unknown[] {
    return this.parts.snapshot();
  }

  /** Undefined if the state cannot stand in for reading its segment. */
  merge(state: unknown[], origin: Pick<Arrival, "linesBefore" | "worker" | "followsGap">): Flow | undefined {
    const { factory, chain } = this.setup;
    const arrival: Arrival = {
      ...origin,
      recordsBefore: factory.input.totals.records,
      mayBeCutShort: this.relay !== undefined,
      bufferPool: factory.thread.bufferPool,
    };
    if (!this.parts.accepts(state, arrival)) return undefined;
    const flow = flushingAfter(chain.stages[0], () => this.parts.merge(state, arrival) ?? Flow.More);
    // Files must be complete, even if stdout has had enough.
    return this.relay || chain.outputs.length === 1 ? flow : Flow.More;
  }
}

function receiverOf({ stages, output }: Chain, split: Split): PackedReceiver | undefined {
  if (split.sends === "records")
    return { receive: (batch) => batch.each(stages.at(split.stages)?.push ?? output.push) };
  return split.sends === "admitted records" ? stages[split.stages - 1] : undefined;
}
