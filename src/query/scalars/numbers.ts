import { rawTextOf } from "../../json/text";
import { endOf, Kind, kindOf, type Numeric, numberOf, parseNumeric, stringOf, type Value } from "../../json/value";
import { kernel } from "../../kernel/heap";
import { compareDecimals, decimalOf, decimalOfNumber, mayBeLong } from "./long-numbers";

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

/** The text of a number or numeric string that may be long, and otherwise nothing. */
export function textIfLong(value: Value, number: Numeric): string | undefined {
  return mayBeLong(number, endOf(value) - value) ? rawTextOf(value) : undefined;
}

/** As `compareNumbers`, for numbers whose texts are given where they may be long. */
export function compareWritten(
  left: Numeric,
  leftText: string | undefined,
  right: Numeric,
  rightText: string | undefined,
): number {
  if ((leftText ?? rightText) === undefined || Number(left) !== Number(right)) return compareNumbers(left, right);
  const decimal = (number: Numeric, text?: string) => (text === undefined ? decimalOfNumber(number) : decimalOf(text));
  return compareDecimals(decimal(left, leftText), decimal(right, rightText));
}

/** Makes what gives the order of a number or numeric string to the number in a text. As in lodash, NaN equals NaN. */
export function comparingTo(text: string): (value: Value) => number {
  const bound = parseNumeric(text);
  const boundText = mayBeLong(bound, text.length) ? text : undefined;
  if (Number.isNaN(bound)) return (value) => (kindOf(value) === Kind.Number && Number.isNaN(numberOf(value)) ? 0 : NaN);
  return (value) => {
    const number = numericOf(value);
    if (Number(number) !== Number(bound)) return compareNumbers(number, bound);
    return compareWritten(number, textIfLong(value, number), bound, boundText);
  };
}
