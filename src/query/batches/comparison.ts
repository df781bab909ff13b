// Compares two columns. It settles the common pairs, and asks the caller's general test about the others.

import { Kind } from "../../json/value";
import { kernel } from "../../kernel/heap";
import { ORDERINGS } from "../formula/values/ordering";
import type { Scope } from "../scope";
import type { OrderOperator } from "../syntax/tree";
import type { Zone } from "../time/zone";
import { type CompareColumns, comparingNumbers } from "./evaluation";
import { FALSE, TRUE, Vector } from "./vector";

export function comparingColumns(operator: OrderOperator | "=" | "!=", scope: Scope): CompareColumns {
  if (operator === "=" || operator === "!=") return equalColumns(operator === "=", scope);
  const accepts = ORDERINGS[operator];
  const compare = comparingNumbers(accepts);
  return (lefts, rights, size, testOther) =>
    compare(lefts, rights, size, (position) => {
      const order = orderOfTimes(lefts, rights, position, scope.zone);
      return Number.isNaN(order) ? testOther(position) : accepts(order);
    });
}

/** NaN unless both are written times. */
function orderOfTimes(lefts: Vector, rights: Vector, position: number, zone: Zone): number {
  const [ones, others] = [lefts.times(zone), rights.times(zone)];
  return ones.seconds[position] - others.seconds[position] || ones.nanos[position] - others.nanos[position];
}

function equalColumns(wanted: boolean, scope: Scope): CompareColumns {
  const result = new Vector();
  return (lefts, rights, size, testOther) => {
    const { values } = result.reset(size);
    for (let position = 0; position < size; position++) {
      const areEqual = equalityAt(lefts, rights, position, scope);
      values[position] = (areEqual === undefined ? testOther(position) : areEqual === wanted) ? TRUE : FALSE;
    }
    return result;
  };
}

/** Undefined unless both are common numbers, or strings of plain ASCII whose bytes tell. */
function equalityAt(lefts: Vector, rights: Vector, position: number, { zone, ignoreCase }: Scope): boolean | undefined {
  const kind = lefts.kindAt(position);
  if (kind !== rights.kindAt(position)) return undefined;
  if (kind === Kind.Number) {
    const difference = lefts.numbers()[position] - rights.numbers()[position];
    return Number.isNaN(difference) ? undefined : difference === 0;
  }
  const [left, right] = [lefts.values[position], rights.values[position]];
  if (kind !== Kind.String || left < 0 || right < 0) return undefined;
  if (kernel.endOfAscii(left) === 0 || kernel.endOfAscii(right) === 0) return undefined;
  if (kernel.compareTexts(left, right) === 0) return true;
  // One time has many spellings.
  const hasTime = lefts.times(zone).at(position) ?? rights.times(zone).at(position);
  return ignoreCase || hasTime ? undefined : false;
}
