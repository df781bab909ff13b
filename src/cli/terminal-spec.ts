import type { TerminalSpec } from "../io/output/sink";
import { Arguments } from "../ops/arguments";
import { natureOf, type Plan } from "../run/plan";

/** What the rest of the command line means for the way that a terminal shows the result. */
export function terminalSpec({ input, stages }: Pick<Plan, "input" | "stages">): TerminalSpec {
  return {
    isTabular: natureOf({ stages }).isTabular ?? false,
    sourceNames: input.sources.map(({ name }) => name),
    conditions: stages.flatMap(({ conditions, options }) =>
      conditions.map((condition) => ({ ...condition, ignoreCase: new Arguments(options).has("ignore-case") })),
    ),
  };
}
