import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { NamedPath } from "../findings/error-body";
import { showValue } from "../findings/finding";
import type { Formula } from "../formula/contract";
import { Path } from "../paths/path";
import type { Selector } from "../paths/selector";

/** How many of a path's values must pass. */
export type Quantifier = "some" | "every";

export type ValueTest = (value: Value, record: JsonRecord) => boolean;

export interface Condition {
  /** As a message shows it: `where age>=18`. */
  readonly name: string;
  /** The paths that it names, as far as they are known. */
  readonly paths?: readonly NamedPath[];
  holds(record: JsonRecord): boolean;
  /** What the last test found, as a message shows it. */
  evidence(): string;
  /** The value that the evidence is about. */
  culprit?(): Value;
}

/** A path as the user typed it, where a literal name insists. */
export function namedPath(path: Path): NamedPath {
  return { path, isInsistedOn: path.syntax.segments.some(({ kind }) => kind === "literal") };
}

/** The paths that a path or formula reads. */
export function namedPaths(selector: Selector & Partial<Pick<Formula, "paths">>): NamedPath[] {
  return (selector instanceof Path ? [selector] : (selector.paths ?? [])).map(namedPath);
}

export function describeWitness(witness: Value, selector: Selector): string {
  return witness === MISSING ? `${selector.label} is missing` : `found ${showValue(witness)}`;
}

/** The same condition, decided by another function. */
export function decidedBy(condition: Condition, holds: (record: JsonRecord) => boolean): Condition {
  const { name, paths } = condition;
  return { name, paths, holds, evidence: () => condition.evidence(), culprit: () => condition.culprit?.() ?? MISSING };
}

/** A test of the values that a selector gives. */
export class ValueCondition implements Condition {
  /** The value that settled the last test. */
  witness: Value = MISSING;
  /** All the values of the last record, if the selector gives several. */
  values: readonly Value[] = [];

  constructor(
    readonly name: string,
    private readonly selector: Selector,
    private readonly test: ValueTest,
    private readonly quantifier: Quantifier,
    readonly paths: readonly NamedPath[] = [],
  ) {}

  holds(record: JsonRecord): boolean {
    const { selector, test } = this;
    if (selector.isSingle) {
      this.witness = selector.get(record);
      return test(this.witness, record);
    }
    const deciding = this.quantifier === "some";
    this.values = selector.all(record);
    for (const value of this.values) {
      this.witness = value;
      if (test(value, record) === deciding) return deciding;
    }
    return !deciding;
  }

  evidence(): string {
    return describeWitness(this.witness, this.selector);
  }

  culprit(): Value {
    return this.witness;
  }
}
