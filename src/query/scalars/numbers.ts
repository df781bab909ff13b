import { Kind, kindOf, type Numeric, numberOf, parseNumeric, stringOf, type Value } from "../../json/value";
import { kernel } from "../../kernel/heap";

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** A decimal number, with sign, exponent and leading zeros allowed. */
export function parseDecimal(text: string): Numeric | undefined {
  return DECIMAL.test(text) ? parseNumeric(text) : undefined;
}

/** A number or a numeric string. Anything else is NaN. */
export function numericOf(value: Value): Numeric {
  const kind = kindOf(value);
  if (kind === Kind.Number) return numberOf(value);
  return kind === Kind.String && kernel.mayBeNumeric(value) ? (parseDecimal(stringOf(value)) ?? NaN) : NaN;
}

/** Negative, zero or positive, and NaN if either is. Exact also between a BigInt and a double. */
export function compareNumbers(left: Numeric, right: Numeric): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left >= right ? 0 : NaN;
}

/** As lodash compares: NaN equals NaN. */
export function sameNumber(left: Numeric, right: Numeric): boolean {
  return compareNumbers(left, right) === 0 || (Number.isNaN(left) && Number.isNaN(right));
}
