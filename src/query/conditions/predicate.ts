import type { Flow } from "../../base/flow";
import { shellWord } from "../../base/wording";
import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { isTruthy, MISSING, type Value } from "../../json/value";
import { Filter, shortCircuit } from "../batches/evaluation";
import { Lookahead } from "../batches/lookahead";
import type { Evaluate } from "../batches/vector";
import type { NamedPath } from "../findings/error-body";
import type { Path } from "../paths/path";
import type { Scope } from "../scope";
import { upToLastFork } from "../syntax/path";
import type { Quantifier } from "../syntax/tree";
import { note, type Observer, observingPassed } from "./advice";
import { Condition, type Explanation, explainCondition } from "./condition";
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

// A condition through `a[]` holds for a whole record as soon as one element passes. People often mean that element.

/** A `--where` such as `items[].type=book`. */
interface OnElements {
  readonly text: string;
  readonly condition: Condition;
  /** `items[]` */
  readonly elements: Path;
  readonly start: string;
  /** `.type`, and with the rest `.type=book` */
  readonly field: string;
  readonly test: string;
}

function onElements(text: string, condition: Condition, scope: Scope): OnElements | undefined {
  const path = condition.paths.length === 1 ? condition.paths[0].path : undefined;
  if (!path || !text.startsWith(path.text)) return undefined;
  const forked = upToLastFork(path.syntax);
  const start = path.text.slice(0, forked?.segments.at(-1)?.end);
  if (!forked || !start.endsWith("[]")) return undefined;
  const elements = scope.optionalPath(forked);
  return { text, condition, elements, start, field: path.text.slice(start.length), test: text.slice(start.length) };
}

/** `operands` are those of the command that the conditions belong to. */
function elementNotes(all: readonly OnElements[], operands: readonly string[], scope: Scope): Observer[] {
  return all.flatMap((one, index) => {
    const other = all.slice(index + 1).find(({ start, field }) => start === one.start && field !== one.field);
    const operand = operands.find((text) => text.split(/[\s,(=]/).some((word) => word.startsWith(one.start)));
    return [
      ...(other ? [notingDifferentElements(one, other, scope)] : []),
      ...(operand === undefined ? [] : [notingAllElements(one, operand, scope)]),
    ];
  });
}

function notingDifferentElements(one: OnElements, other: OnElements, scope: Scope): Observer {
  const examples = note(
    scope,
    (example) => `${one.text} and ${other.text} may hold for different elements; the first held for ${example}`,
    `for one element that meets both, write --where ${shellWord(narrowed(one) + other.test)}`,
  );
  return (record) => {
    const element = examples.hasExample ? MISSING : passingElement(one, record);
    if (element !== MISSING && element !== passingElement(other, record)) examples.add(record, element);
  };
}

function notingAllElements(one: OnElements, operand: string, scope: Scope): Observer {
  const examples = note(
    scope,
    (example) => `${one.text} chooses whole records, so ${operand} takes every element, not only ${example}`,
    `to choose elements, write ${shellWord(operand.replaceAll(one.start, () => narrowed(one)))}`,
  );
  return (record) => {
    if (examples.hasExample || one.elements.all(record).length < 2) return;
    const element = passingElement(one, record);
    if (element !== MISSING) examples.add(record, element);
  };
}

/** `items[type=book]` */
function narrowed({ start, field, test }: OnElements): string {
  const inner = field === "" ? `.${test}` : test.replace(/^\./, "");
  return `${start.slice(0, -"[]".length)}[${inner}]`;
}

/** The first element for which the condition has just held. */
function passingElement({ condition, elements }: OnElements, record: JsonRecord): Value {
  const witness = condition.explain(record).culprit;
  if (!record.contains(witness)) return MISSING;
  return elements.all(record).findLast((element) => element !== MISSING && element <= witness) ?? MISSING;
}
