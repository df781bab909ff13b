import type { JsonRecord } from "../../json/record";
import { isTruthy } from "../../json/value";
import type { NamedPath } from "../findings/error-body";
import { formulaCondition } from "../formula/condition";
import { functionCondition } from "../javascript/user-function";
import type { Scope } from "../scope";
import type { RuleSource } from "../second-input";
import { type Condition, decidedBy, namedPaths, type Quantifier, ValueCondition } from "./condition";
import { elementNotes, type Observer, onElements } from "./element-notes";
import { type Explanation, explainCondition } from "./explanation";
import { matchCondition } from "./match";
import { membershipCondition } from "./membership";
import { notingFalseText } from "./notes";
import { conditionSelector, everyCondition, whereCondition } from "./where";

export const CONDITION_KINDS = ["prop", "where", "not", "every", "match", "expr", "fn", "in", "not-in"] as const;

export interface ConditionSpec {
  readonly kind: (typeof CONDITION_KINDS)[number];
  readonly text: string;
  readonly source?: RuleSource;
}

export function compileCondition(
  { kind, text, source }: ConditionSpec,
  scope: Scope,
  quantifier: Quantifier,
  choosesRecords = false,
): Condition {
  switch (kind) {
    case "prop": {
      const path = conditionSelector(text, scope);
      return new ValueCondition(
        `prop ${text}`,
        path,
        notingFalseText(isTruthy, text, scope),
        quantifier,
        namedPaths(path),
      );
    }
    case "every":
      return everyCondition(text, scope);
    case "where":
      return whereCondition(text, scope, quantifier, choosesRecords);
    case "not": {
      const condition = whereCondition(text, scope, "some");
      return { ...decidedBy(condition, (record) => !condition.holds(record)), name: `not ${text}` };
    }
    case "match":
      return matchCondition(text, scope, quantifier);
    case "in":
    case "not-in":
      return membershipCondition({ kind, text, source }, scope, quantifier);
    case "expr":
      return formulaCondition(`expr ${text}`, scope.formula(text), quantifier);
    case "fn":
      return functionCondition(text, scope);
  }
}

/** A command's conditions taken together. */
export class Predicate {
  /** Without conditions, the test is that the record is truthy. */
  readonly isGiven: boolean;
  private readonly conditions: readonly Condition[];
  /** The condition that settled the last test alone, if one did. */
  private decider: Condition | undefined;
  private readonly observers: readonly Observer[];

  constructor(
    readonly specs: readonly ConditionSpec[],
    scope: Scope,
    quantifier: Quantifier,
    private readonly oneIsEnough: boolean,
    givesVerdict = false,
    operands: readonly string[] = [],
  ) {
    this.isGiven = specs.length > 0;
    const given = this.isGiven ? specs : [{ kind: "prop", text: "." } as const];
    this.conditions = given.map((spec) => compileCondition(spec, scope, quantifier, !givesVerdict));
    const throughArrays = (quantifier === "some" && !oneIsEnough ? specs : []).flatMap(({ kind, text }, index) =>
      kind === "where" ? (onElements(text, this.conditions[index], scope) ?? []) : [],
    );
    this.observers = elementNotes(throughArrays, operands, scope);
  }

  get paths(): NamedPath[] {
    return this.conditions.flatMap((condition) => condition.paths ?? []);
  }

  passes(record: JsonRecord): boolean {
    const { conditions, oneIsEnough, observers } = this;
    for (let index = 0; index < conditions.length; index++) {
      if (conditions[index].holds(record) !== oneIsEnough) continue;
      this.decider = conditions[index];
      return oneIsEnough;
    }
    this.decider = undefined;
    for (let index = 0; index < observers.length; index++) observers[index](record);
    return !oneIsEnough;
  }

  /** The conditions that settled the last test, each with the value that it found. */
  explain(record: JsonRecord): Explanation {
    const deciding = this.decider ? [this.decider] : this.conditions;
    const parts = deciding.map((condition) => ({ name: condition.name, ...explainCondition(condition, record, true) }));
    return { message: parts.map(({ name, message }) => `--${name}: ${message}`).join("; "), value: parts[0].value };
  }
}
