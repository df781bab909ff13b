import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { showValue } from "../findings/finding";
import type { Selector } from "../paths/selector";

/** How many of a path's values must pass. */
export type Quantifier = "some" | "every";

export type ValueTest = (value: Value, record: JsonRecord) => boolean;

export interface Condition {
  /** As a message shows it: `where age>=18`. */
  readonly name: string;
  holds(record: JsonRecord): boolean;
  /** What the last test found, as a message shows it. */
  evidence(): string;
}

/** A test of the values that a selector gives. */
export class ValueCondition implements Condition {
  private witness: Value = MISSING;

  constructor(
    readonly name: string,
    private readonly selector: Selector,
    private readonly test: ValueTest,
    private readonly quantifier: Quantifier,
  ) {}

  holds(record: JsonRecord): boolean {
    const { selector, test } = this;
    if (selector.isSingle) {
      this.witness = selector.get(record);
      return test(this.witness, record);
    }
    const deciding = this.quantifier === "some";
    for (const value of selector.all(record)) {
      this.witness = value;
      if (test(value, record) === deciding) return deciding;
    }
    return !deciding;
  }

  evidence(): string {
    return this.witness === MISSING ? `${this.selector.label} is missing` : `found ${showValue(this.witness)}`;
  }
}
