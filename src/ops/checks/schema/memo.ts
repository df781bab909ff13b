// Only through references can one schema meet one value twice. Where several branches lead to the same child, that
// would multiply the work at every level, so the outcomes of references are remembered.

import { MISSING, type Value } from "../../../json/value";
import type { Fault } from "./check";
import type { DynamicScope } from "./dynamic-scope";

interface Outcome {
  readonly fault: Fault | undefined;
  /** The children that were evaluated, if they were asked for. */
  readonly evaluated: ReadonlySet<Value> | undefined;
}

/** Does what the check did that had this outcome. */
export function replay(outcome: Outcome, evaluated: Value[] | undefined): Fault | undefined {
  if (evaluated) for (const child of outcome.evaluated ?? []) evaluated.push(child);
  return outcome.fault;
}

/** The outcomes of one schema within one record. */
export class Memo {
  private record = -1;
  private furthest = MISSING;
  private outcomes: Map<DynamicScope, Map<Value, Outcome>> | undefined;

  /** Notes a visit. Most schemas meet their values in the order of the text, and so need to remember nothing. */
  mayHaveMet(record: number, value: Value): boolean {
    if (record !== this.record) {
      this.record = record;
      this.outcomes = undefined;
    } else if (value <= this.furthest) return true;
    this.furthest = value;
    return false;
  }

  get(scope: DynamicScope, value: Value): Outcome | undefined {
    return this.outcomes?.get(scope)?.get(value);
  }

  set(scope: DynamicScope, value: Value, outcome: Outcome): void {
    this.outcomes ??= new Map();
    this.outcomes.set(scope, (this.outcomes.get(scope) ?? new Map<Value, Outcome>()).set(value, outcome));
  }
}
