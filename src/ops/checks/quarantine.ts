// --rules as a condition, which chooses records by the rules of a gate.

import type { Predicate } from "../../query/conditions/predicate";
import type { Flag } from "../arguments";
import type { Context } from "../command";
import { Rule } from "./rule";

export const RULES_CONDITION: Flag = {
  name: "rules",
  value: "FILE",
  help: "a condition: the record fails none of the rules in this file",
};

/** A command's conditions, with its --rules as one more. */
export function withRules(context: Context): Pick<Predicate, "isGiven" | "passes"> {
  const { args, scope, predicate, checklist } = context;
  if (!checklist) return predicate;
  // A rule that only warns lets its records through the gate, too.
  const specs = checklist.rules.filter(({ kind, isWarning }) => kind !== "min-records" && !isWarning);
  const rules = specs.map((spec) => new Rule(spec, context));
  if (rules.some(({ examiner }) => examiner.needsOrder || examiner.state)) scope.requireOrder();
  const oneIsEnough = args.has("any");
  return {
    isGiven: true,
    passes(record) {
      if (predicate.isGiven && predicate.passes(record) === oneIsEnough) return oneIsEnough;
      // Every rule sees the record, as in `check`, so that later records are compared with the same ones.
      let failsNone = true;
      for (const rule of rules) if (rule.appliesTo(record) && !rule.examiner.passes(record)) failsNone = false;
      return failsNone;
    },
  };
}
