// The limits on numbers and on sizes, and multipleOf.

import { counted } from "../../../../base/wording";
import { isTrue, Kind, kindOf, type Numeric, numberOf, sourceOf, type Value } from "../../../../json/value";
import type { SchemaSite } from "../check";

interface Bound {
  readonly words: string;
  readonly holds: (number: Numeric, limit: Numeric) => boolean;
}

export const BOUNDS = {
  minimum: { words: "at least", holds: (number, limit) => number >= limit },
  maximum: { words: "at most", holds: (number, limit) => number <= limit },
  exclusiveMinimum: { words: "above", holds: (number, limit) => number > limit },
  exclusiveMaximum: { words: "below", holds: (number, limit) => number < limit },
} satisfies Record<string, Bound>;

/** Records may hold NaN and Infinity, which JSON Schema does not count as numbers. */
export function isJsonNumber(value: Value): boolean {
  const number = numberOf(value);
  return typeof number === "bigint" || Number.isFinite(number);
}

export function isInteger(value: Value): boolean {
  const number = numberOf(value);
  return typeof number === "bigint" || Number.isInteger(number);
}

export function compileNumbers(site: SchemaSite): void {
  const { get, add } = site;
  // In draft 4, exclusiveMinimum is a flag that changes the meaning of minimum.
  compileBound(site, "minimum", isTrue(get("exclusiveMinimum")) ? BOUNDS.exclusiveMinimum : BOUNDS.minimum);
  compileBound(site, "maximum", isTrue(get("exclusiveMaximum")) ? BOUNDS.exclusiveMaximum : BOUNDS.maximum);
  compileBound(site, "exclusiveMinimum", BOUNDS.exclusiveMinimum);
  compileBound(site, "exclusiveMaximum", BOUNDS.exclusiveMaximum);
  if (!get("multipleOf")) return;
  const step = numberOf(get("multipleOf"));
  const text = `must be a multiple of ${sourceOf(get("multipleOf"))}`;
  add(Kind.Number, (value) =>
    isJsonNumber(value) && isMultiple(numberOf(value), step) ? undefined : { value, keyword: "multipleOf", text },
  );
}

function compileBound({ get, add }: SchemaSite, keyword: string, { words, holds }: Bound): void {
  const written = get(keyword);
  if (kindOf(written) !== Kind.Number) return;
  const limit = numberOf(written);
  const text = `must be ${words} ${sourceOf(written)}`;
  add(Kind.Number, (value) => (holds(numberOf(value), limit) ? undefined : { value, keyword, text }));
}

/** Compiles a pair such as minItems and maxItems. */
export function compileSize(
  site: SchemaSite,
  kind: Kind,
  name: string,
  unit: string,
  sizeOf: (value: Value) => number,
): void {
  const [least, most] = [countAt(site, `min${name}`, 0), countAt(site, `max${name}`, Infinity)];
  if (least === 0 && most === Infinity) return;
  const tooFew = { keyword: `min${name}`, text: `must have at least ${counted(least, unit)}` };
  const tooMany = { keyword: `max${name}`, text: `must have at most ${counted(most, unit)}` };
  site.add(kind, (value) => {
    const found = sizeOf(value);
    if (found >= least && found <= most) return undefined;
    const { keyword, text } = found < least ? tooFew : tooMany;
    return { value, keyword, text, found };
  });
}

export function countAt({ get }: SchemaSite, keyword: string, otherwise: number): number {
  return get(keyword) ? Number(numberOf(get(keyword))) : otherwise;
}

/** In decimal, where 19.99 is a multiple of 0.01. In binary it is not. */
function isMultiple(number: Numeric, step: Numeric): boolean {
  if (Number.isSafeInteger(number) && Number.isSafeInteger(step)) return Number(number) % Number(step) === 0;
  const [dividend, divisor] = [decimalOf(number), decimalOf(step)];
  const lowest = Math.min(dividend.exponent, divisor.exponent);
  const scaled = ({ digits, exponent }: typeof dividend) => digits * 10n ** BigInt(exponent - lowest);
  return scaled(dividend) % scaled(divisor) === 0n;
}

function decimalOf(number: Numeric): { digits: bigint; exponent: number } {
  if (typeof number === "bigint") return { digits: number, exponent: 0 };
  const [mantissa, exponent] = number.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}
