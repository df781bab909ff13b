import { UsageError } from "./failure";

export const KIB = 1024;
export const MIB = 1024 * KIB;
export const NANOS_PER_SECOND = 1e9;
/** In milliseconds. Node fires a longer timer at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const DURATION_PART = /(\d+(?:\.\d+)?)(ms|s|m|h|d)/g;

/** The milliseconds in a text such as `500ms` or `1h30m`. */
export function parseDuration(text: string): number | undefined {
  let total = 0;
  const rest = text.replace(DURATION_PART, (_, amount: string, unit: keyof typeof MILLISECONDS) => {
    total += Number(amount) * MILLISECONDS[unit];
    return "";
  });
  return text !== "" && rest === "" ? total : undefined;
}

export function requireDuration(text: string, what: string): number {
  const duration = parseDuration(text);
  if (duration !== undefined) return duration;
  throw new UsageError(`${what} needs a duration, not "${text}"`, "write it as 500ms, 30s, 15m, 2h, 7d or 1h30m");
}

export function requireSize(text: string, what: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  const size = Number(amount) * KIB ** (unit ? "kmgt".indexOf(unit.toLowerCase()) + 1 : 0);
  if (size >= 1) return Math.floor(size);
  throw new UsageError(`${what} needs a size, not "${text}"`, "write it as 64M or 2G");
}

export function requireInteger(text: string, what: string, least = -Infinity): number {
  if (/^[+-]?\d+$/.test(text) && Number(text) >= least) return Number(text);
  const range = least === -Infinity ? "" : ` from ${least}`;
  throw new UsageError(`${what} needs a whole number${range}, not "${text}"`, "write it in digits, such as 10");
}
