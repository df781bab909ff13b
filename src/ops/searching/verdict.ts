import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import type { Flag } from "../arguments";
import type { Context, Operator } from "../command";

export const ALL: Flag = { name: "all", help: "read to the end, and name every record that breaks the rule" };

export function announce({ args, output }: Context, verdict: boolean): boolean {
  if (!args.has("quiet")) output.line(String(verdict));
  return verdict;
}

/** The verdict that no record passes (`none`), or that no record fails (`every`). */
export function forbid(context: Context, offence: "passes" | "fails"): Operator {
  const { args, predicate, reporter } = context;
  const readsAll = args.has("all");
  const offends = offence === "passes";
  let isEmpty = true;
  let holds = true;
  return {
    push(record) {
      isEmpty = false;
      if (predicate.passes(record) !== offends) return Flow.More;
      holds = false;
      reporter.note({ place: record.place, text: `${offends ? "meets" : "fails"} ${predicate.explain()}` });
      return readsAll ? Flow.More : Flow.Enough;
    },
    finish() {
      if (isEmpty && !context.allowsEmpty) {
        const hint = "if that is fine, say so with --allow-empty";
        if (!context.hasInput()) throw new Failure("the input holds no JSON at all", { hint });
        reporter.warn({ text: "there are no records, and an empty collection passes any test", hint });
      }
      return announce(context, holds);
    },
  };
}
