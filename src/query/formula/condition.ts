import { type Condition, namedPath, type Quantifier } from "../conditions/condition";
import type { Scope } from "../scope";
import { hasOperator } from "../syntax/condition";
import type { Formula } from "./contract";
import { FieldOrFormula } from "./field-or-formula";
import { isFormula } from "./reading";

/** Holds when the formula is truthy. `name` is as a message shows it, such as `expr a > b`. */
export function formulaCondition(name: string, formula: Formula, quantifier: Quantifier): Condition {
  return {
    name,
    paths: formula.paths.map(namedPath),
    holds: (record) => formula.holds(record, quantifier),
    evidence: () => formula.evidence(),
    culprit: () => formula.culprit(),
  };
}

/** The condition for a COND that is a formula alone, such as `(a > b)`. Undefined for any other COND. */
export function loneFormulaCondition(text: string, scope: Scope, quantifier: Quantifier): Condition | undefined {
  const selector = isFormula(text) && !hasOperator(text) ? scope.selector(text) : undefined;
  return selector instanceof FieldOrFormula ? formulaCondition(`where ${text}`, selector, quantifier) : undefined;
}
