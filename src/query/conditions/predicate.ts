import type { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { isTruthy } from "../../json/value";
import { Filter, shortCircuit } from "../batches/evaluation";
import { Lookahead } from "../batches/lookahead";
import type { Evaluate } from "../batches/vector";
import type { NamedPath } from "../findings/error-body";
import type { Scope } from "../scope";
import type { Quantifier } from "../syntax/tree";
import { observingPassed } from "./advice";
import { Condition } from "./condition";
import { elementNotes, onElements } from "./element-notes";
import { type Explanation, explainCondition } from "./explanation";
import type { ConditionSpec } from "./lowering";

/** A command's conditions taken together. */
export class Predicate {
  /** Without conditions, the test is that the record is truthy. */
  readonly isGiven: boolean;
  private readonly conditions: readonly Condition[];
  private readonly test: Evaluate;
  private readonly lookahead: Lookahead;

  constructor(
    readonly specs: readonly ConditionSpec[],
    private readonly scope: Scope,
    quantifier: Quantifier,
    private readonly oneIsEnough: boolean,
    givesVerdict = false,
    operands: readonly string[] = [],
  ) {
    this.isGiven = specs.length > 0;
    const given = this.isGiven ? specs : [{ kind: "prop", text: "." } as const];
    this.conditions = given.map((spec) => new Condition(spec, scope, { quantifier, choosesRecords: !givesVerdict }));
    const throughArrays = (quantifier === "some" && !oneIsEnough ? specs : []).flatMap(({ kind, text }, index) =>
      kind === "where" ? (onElements(text, this.conditions[index], scope) ?? []) : [],
    );
    const test = this.conditions
      .map((condition) => condition.test)
      .reduceRight((later, first) => shortCircuit(oneIsEnough ? "||" : "&&", first, later));
    this.test = observingPassed(test, elementNotes(throughArrays, operands, scope));
    this.lookahead = new Lookahead(this.test, scope.cursor);
  }

  get paths(): NamedPath[] {
    return this.conditions.flatMap((condition) => condition.paths);
  }

  /** Makes what hands on the records of a batch that pass, or with `wanted` false those that fail. */
  selecting(consume: (chosen: Batch) => Flow, wanted = true): (batch: Batch) => Flow {
    const filter = new Filter(this.test, consume, wanted);
    return (batch) => filter.push(batch, this.scope.mayStop);
  }

  passes(record: JsonRecord): boolean {
    return isTruthy(this.lookahead.get(record));
  }

  /** The conditions that settle a record's test, each with the value that it found. */
  explain(record: JsonRecord): Explanation {
    const { conditions, oneIsEnough } = this;
    const decider = conditions.find(
      (condition) => conditions.length === 1 || condition.explain(record).holds === oneIsEnough,
    );
    const deciding = decider ? [decider] : conditions;
    const parts = deciding.map((condition) => ({ name: condition.name, ...explainCondition(condition, record, true) }));
    return { message: parts.map(({ name, message }) => `--${name}: ${message}`).join("; "), value: parts[0].value };
  }
}
