// Makes a checked plan of a command line, before any work is done.

import { UsageError } from "../base/failure";
import { KIB, requireDuration, requireInteger, requireSize } from "../base/units";
import { readsStdin } from "../io/input/source";
import { Arguments } from "../ops/arguments";
import type { Plan } from "../run/plan";
import { checkChain, natureOf } from "../run/plan";
import { editSpec } from "./edit-spec";
import { inputSpec } from "./input-spec";
import { withPartialResults } from "./partial-spec";
import { outputSpec, sinkSpecs } from "./sink-specs";
import { checkClause } from "./stages";
import { terminalSpec } from "./terminal-spec";
import type { Clause } from "./words";

/** Less than this would only make more runs to merge, each with a buffer of its own. */
const LEAST_MEMORY = 16 * KIB;

export function makePlan(clauses: readonly Clause[]): Plan {
  const checked = clauses.map(checkClause);
  const args = new Arguments(checked.flatMap(({ runOptions }) => runOptions));
  const last = checked[checked.length - 1];
  const output = outputSpec(args, last);
  const memory = args.parsed("memory", requireSize);
  const input = inputSpec(args, checked);
  const stages = checked.map((clause) => ({
    ...clause.stage,
    sinks: sinkSpecs(clause, clause === last ? output : undefined),
  }));
  const plan = {
    input,
    stages,
    output: { ...output, onTerminal: terminalSpec({ input, stages }) },
    showsNotes: !args.has("no-notes"),
    threads: args.parsed("threads", (text, flag) => requireInteger(text, flag, 1)),
    memory: memory && Math.max(memory, LEAST_MEMORY),
    timeout: args.parsed("timeout", requireDuration),
    wait: args.parsed("wait", requireDuration),
  };
  checkChain(plan);
  checkWaiting(plan);
  return withPartialResults({ ...plan, edit: editSpec(args, plan) }, args);
}

function checkWaiting(plan: Plan): void {
  if (plan.wait === undefined) return;
  if (!natureOf(plan).isVerdict) {
    throw new UsageError("--wait needs a command that gives a verdict", "end with every, some, none or check");
  }
  if (readsStdin(plan.input)) throw new UsageError("--wait cannot read stdin again", "name a file or a URL");
  if (plan.input.follow)
    throw new UsageError("--wait and --follow do not go together", "to limit --follow, use --timeout");
}
