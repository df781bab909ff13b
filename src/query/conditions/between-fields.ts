// Comparisons with another field of the record: `start<%{end}`.

import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { NamedPath } from "../findings/error-body";
import { Lockstep } from "../paths/lockstep";
import type { Selector } from "../paths/selector";
import { type Condition, describeWitness, namedPaths, type Quantifier } from "./condition";
import type { FieldTest } from "./field-tests";

export class FieldComparison implements Condition {
  readonly paths: readonly NamedPath[];
  private readonly sides: Lockstep;
  /** The outcome for one value that settles the whole. */
  private readonly deciding: boolean;
  private witness: Value = MISSING;

  constructor(
    readonly name: string,
    private readonly left: Selector,
    right: Selector,
    private readonly test: FieldTest,
    quantifier: Quantifier,
  ) {
    this.paths = [left, right].flatMap(namedPaths);
    this.sides = new Lockstep([left, right]);
    this.deciding = quantifier === "some";
  }

  holds(record: JsonRecord): boolean {
    return this.sides.run(record, this.isDecided) === this.deciding;
  }

  evidence(): string {
    return describeWitness(this.witness, this.left);
  }

  culprit(): Value {
    return this.witness;
  }

  private readonly isDecided = (record: JsonRecord): boolean => {
    const [left, right] = this.sides.selectors;
    const valuesOf = (side: Selector) => (side.isSingle ? [side.get(record)] : side.all(record));
    const test = this.test(valuesOf(right), right.isSingle);
    for (const value of valuesOf(left)) {
      this.witness = value;
      if (test(value, record) === this.deciding) return true;
    }
    return false;
  };
}
