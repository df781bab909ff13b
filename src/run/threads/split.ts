// Where a chain is divided between the workers and the main thread, and which parts have a state on both.

import type { Input } from "../../io/input/input";
import { type Mergeable, together } from "../../merging/mergeable";
import type { Chain } from "../chain";
import type { Stage } from "../stage";
import type { Split } from "./protocol";

/** Workers run the stages up to the first that gathers its records, or needs them in order. */
export function splitOf({ stages, output }: Chain): Split {
  for (const [index, { scope, operator, sinks, hasWindows }] of stages.entries()) {
    // A stage with files goes on after its follower has had enough, which a worker would not hear of.
    const outlastsFollower = sinks.length > 0 && (index < stages.length - 1 || output.scope.needsOrder);
    if (scope.needsOrder || outlastsFollower) return { stages: index, sends: "records" };
    if (hasWindows) return { stages: index + 1, sends: "admitted records" };
    if (operator.kind !== "map")
      return { stages: index + 1, sends: operator.kind === "fold" ? "state" : "admitted records" };
  }
  return { stages: stages.length, sends: output.scope.needsOrder ? "records" : "output" };
}

export type PipelineState = ReturnType<typeof together>;

/** Both sides list their parts with this, so each saved state reaches the part that matches it. */
export function pipelineState(input: Input, stages: readonly Stage[], last: Mergeable | undefined): PipelineState {
  const ofStages = stages.flatMap((stage) => [stage.scope.noticed, ...(stage.hasWindows ? [] : statesOf(stage))]);
  return together([input.state, ...ofStages, ...(last ? [last] : [])]);
}

function statesOf({ sinks, operator }: Stage): Mergeable[] {
  return [
    ...sinks.map(({ state }) => state),
    ...(operator.kind === "fold" ? [operator.state] : []),
    ...(operator.kind === "sequence" && operator.prefilter ? [operator.prefilter] : []),
  ];
}
