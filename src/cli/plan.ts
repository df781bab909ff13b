// Makes a checked plan of a command line, before any work is done.

import { UsageError } from "../base/failure";
import { KIB, requireDuration, requireInteger, requireSize } from "../base/units";
import { readsStdin } from "../io/input/source";
import { Arguments } from "../ops/arguments";
import type { Plan } from "../run/plan";
import { checkChain, checklistOf, natureOf } from "../run/plan";
import { withChecklists } from "./checklists";
import { editSpec } from "./edit-spec";
import { inputSpec } from "./input-spec";
import { withPartialResults } from "./partial-spec";
import { outputSpec, sinkSpecs } from "./sink-specs";
import { type CheckedClause, checkClause } from "./stages";
import { terminalSpec } from "./terminal-spec";
import type { Clause } from "./words";

/** Less than this would only make more runs to merge, each with a buffer of its own. */
const LEAST_MEMORY = 16 * KIB;

export function makePlan(clauses: readonly Clause[]): Plan {
  const sections = withChecklists(clauses.map(checkClause)).map(planOf);
  const [first] = sections;
  if (sections.length === 1 && !checklistOf(first)?.baseline) return first;
  if (first.input.follow) throw new UsageError("--follow does not go with a baseline, or with several checks");
  if (sections.length > 1 && first.stages.some(({ sinks }) => Object.keys(sinks).length > 0))
    throw new UsageError("each of several checks would write the same file", "write it in a run of its own");
  return { ...first, input: { ...first.input, sources: sections.flatMap(({ input }) => input.sources) }, sections };
}

function planOf(checked: readonly CheckedClause[]): Plan {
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
