// --rules as a condition, which chooses records by the rules of a gate.

import { Flow } from "../../base/flow";
import type { Predicate } from "../../query/conditions/predicate";
import type { Flag } from "../arguments";
import type { Context, Mapper } from "../command";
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

/** Gives the records that pass, or with `wanted` false those that fail. */
export function choosing(context: Context, wanted: boolean): Mapper {
  const { checklist, predicate, emit, emitBatch } = context;
  if (!checklist) return { kind: "map", pushBatch: predicate.selecting(emitBatch, wanted) };
  const test = withRules(context);
  return { kind: "map", push: (record) => (test.passes(record) === wanted ? emit(record) : Flow.More) };
}
