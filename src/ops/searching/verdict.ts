import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { labelled } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { Count } from "../../merging/mergeable";
import type { Flag } from "../arguments";
import type { Context, Operator } from "../command";
import { labelling, pathInPlaceOf, placeOfValue } from "../naming";

export const ALL: Flag = { name: "all", help: "read to the end, and name every record that breaks the rule" };

/** The verdict that no record passes (`none`), or that no record fails (`every`). */
export function forbid(context: Context, offence: "passes" | "fails"): Operator {
  const { args, predicate, reporter } = context;
  const readsAll = args.has("all");
  const offends = offence === "passes";
  const labelOf = labelling(args.value("label"), context.scope);
  const seen = new Count();
  let holds = true;
  const report = (record: JsonRecord) => {
    holds = false;
    const { message, value } = predicate.explain(record);
    const label = labelOf(record);
    const text = labelled(pathInPlaceOf(label, record) ?? label, `${offends ? "meets" : "fails"} ${message}`);
    reporter.note({ place: placeOfValue(record, value), text, explainsVerdict: true });
    return readsAll ? Flow.More : Flow.Enough;
  };
  const select = predicate.selecting((offenders) => offenders.each(report), offends);
  return {
    kind: "fold",
    state: seen,
    mayStop: !readsAll,
    pushBatch(batch) {
      seen.value += batch.size;
      return select(batch);
    },
    result() {
      const { allowsEmpty, hasJson } = context.inputFacts();
      if (seen.value === 0 && !allowsEmpty) {
        const hint = "if that is fine, say so with --allow-empty";
        if (!hasJson) throw new Failure("the input holds no JSON at all", { hint });
        reporter.warn({ text: "there are no records, and an empty collection passes any test", hint });
      }
      return { kind: "verdict", isFalse: !holds };
    },
  };
}
