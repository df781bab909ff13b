import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { Count } from "../../merging/count";
import type { Flag } from "../arguments";
import type { Context, Operator } from "../command";

export const ALL: Flag = { name: "all", help: "read to the end, and name every record that breaks the rule" };

/** The verdict that no record passes (`none`), or that no record fails (`every`). */
export function forbid(context: Context, offence: "passes" | "fails"): Operator {
  const { args, predicate, reporter } = context;
  const readsAll = args.has("all");
  const offends = offence === "passes";
  const seen = new Count();
  let holds = true;
  return {
    kind: "fold",
    state: seen,
    push(record) {
      seen.value++;
      if (predicate.passes(record) !== offends) return Flow.More;
      holds = false;
      reporter.note({ place: record.place, text: `${offends ? "meets" : "fails"} ${predicate.explain()}` });
      return readsAll ? Flow.More : Flow.Enough;
    },
    result() {
      if (seen.value === 0 && !context.allowsEmpty) {
        const hint = "if that is fine, say so with --allow-empty";
        if (!context.hasInput()) throw new Failure("the input holds no JSON at all", { hint });
        reporter.warn({ text: "there are no records, and an empty collection passes any test", hint });
      }
      return { kind: "verdict", isFalse: !holds };
    },
  };
}
