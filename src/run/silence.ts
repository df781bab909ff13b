// Under --follow the input never ends, so whatever waits for its end looks like a hang.

import type { Message } from "../base/failure";
import { formatNamed } from "../io/formats";
import type { Rendering } from "../io/output/writer";
import { commandNamed } from "../ops/registry";
import type { Plan, StageSpec } from "./plan";
import type { Stage } from "./stage";

function waitsForEnd({ command, gives }: StageSpec, { operator }: Stage): boolean {
  if (gives === "verdict" || gives === "nothing") return false;
  const holdsRecords = operator.result !== undefined && commandNamed(command).memory === "records";
  return operator.kind === "fold" || gives === "report" || holdsRecords;
}

function waitsForRows({ format, sink }: Rendering): boolean {
  const { hasColumns = false, separator } = formatNamed(format);
  const streams = sink.columns !== undefined && separator !== undefined;
  return hasColumns && !streams;
}

/** What to say of a chain that prints nothing before Ctrl-C. */
export function noteOnSilence(plan: Plan, stages: readonly Stage[], rendering: Rendering): Message | undefined {
  const note = (cause: string, hint?: string) => ({ text: `${cause}, so nothing is printed before Ctrl-C`, hint });
  for (const [index, stage] of stages.entries()) {
    const spec = plan.stages[index];
    // A command that can have enough ends the run by itself.
    if (stage.operator.kind === "sequence" && stage.operator.limit !== undefined) return undefined;
    if (waitsForEnd(spec, stage)) return note(`${spec.command} needs all of its input`);
    if (spec.gives !== "records") return undefined;
  }
  if (plan.output.path !== undefined) return note("--out replaces its file at the end");
  return waitsForRows(rendering)
    ? note(`-o ${rendering.format} needs all of its rows`, "-o log and -o ndjson show each record at once")
    : undefined;
}
