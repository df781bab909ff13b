// Durations and quantities that are written as text, such as 1m30s and 512Mi.

import { type Numeric, parseNumeric } from "../../json/value";
import { add, multiply } from "./decimal";

const AMOUNT = String.raw`\d+(?:\.\d*)?|\.\d+`;
// biome-ignore format: a table
const SECONDS: Record<string, number> = {
  ns: 1e-9, us: 1e-6, µs: 1e-6, μs: 1e-6, ms: 1e-3, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800,
};
const GO_PART = new RegExp(`(${AMOUNT})([nuµμm]s|[smhdw])`, "gy");
/** Years and months have no fixed length, so they are not read. */
const ISO_DURATION = /^P(?=.)((?:[\d.,]+W)?(?:[\d.,]+D)?)(?:T(?=.)((?:[\d.,]+H)?(?:[\d.,]+M)?(?:[\d.,]+S)?))?$/;

/** The seconds in a duration as Go or ISO 8601 writes it. A bare number is none. */
export function parseSeconds(text: string): Numeric | undefined {
  const unsigned = text.replace(/^[+-]/, "");
  const [, days, clock = ""] = ISO_DURATION.exec(unsigned) ?? [];
  const parts = days === undefined ? unsigned : (days + clock).toLowerCase().replaceAll(",", ".");
  let [seconds, length]: [Numeric, number] = [0, 0];
  for (const [part, amount, unit] of parts.matchAll(GO_PART)) {
    seconds = add(seconds, multiply(parseNumeric(amount), SECONDS[unit]));
    length += part.length;
  }
  if (length === 0 || length < parts.length) return undefined;
  return text.startsWith("-") ? multiply(seconds, -1) : seconds;
}

const QUANTITY = new RegExp(`^([+-]?(?:${AMOUNT})(?:e[+-]?\\d+)?) ?(?:([kmgtpe])(i?)(b?)|([nu])|b)?$`, "i");
const PREFIXES = "kmgtpe";
const FRACTIONS: Partial<Record<string, number>> = { n: 1e-9, u: 1e-6, m: 1e-3 };

/** A size such as 1.5 GB, or a quantity of Kubernetes such as 250m. As there, k is 1,000 and Ki is 1,024. */
export function parseQuantity(text: string): Numeric | undefined {
  const [, amount, prefix, binary, bytes, fraction] = QUANTITY.exec(text) ?? [];
  if (amount === undefined) return undefined;
  const number = parseNumeric(amount);
  // There are no millibytes, so only an m by itself is a thousandth.
  const part = fraction ?? (prefix === "m" && !binary && !bytes ? prefix : undefined);
  if (part !== undefined) return FRACTIONS[part] && multiply(number, FRACTIONS[part]);
  if (prefix === undefined) return number;
  return multiply(number, (binary ? 1024n : 1000n) ** BigInt(PREFIXES.indexOf(prefix.toLowerCase()) + 1));
}

/** The ways to read text as a number, by the suffix of a sort key that asks for one. */
export const MEASURES = {
  duration: { parse: parseSeconds, hint: "a duration needs a unit, as in 250ms, 1m30s or PT1M30S" },
  quantity: { parse: parseQuantity, hint: "a quantity is a number, perhaps with a unit, as in 250m, 512Mi or 1.5 GB" },
};
