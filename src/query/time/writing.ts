import { type Instant, SECONDS_PER_DAY } from "./instant";
import type { Zone } from "./zone";
import { formatOffset } from "./zone";

/** `toISOString` is slow, and most times fall on the same day as the one before. */
let last = { day: NaN, date: "" };

function formatClock(seconds: number): string {
  const day = Math.floor(seconds / SECONDS_PER_DAY);
  if (day !== last.day) last = { day, date: new Date(seconds * 1000).toISOString().split("T")[0] };
  const ofDay = seconds - day * SECONDS_PER_DAY;
  return `${last.date}T${twoDigits(ofDay / 3600)}:${twoDigits((ofDay / 60) % 60)}:${twoDigits(ofDay % 60)}`;
}

function twoDigits(number: number): string {
  return `${number < 10 ? "0" : ""}${Math.floor(number)}`;
}

function digitsNeeded(nanos: number): number {
  if (nanos % 1000 !== 0) return 9;
  if (nanos % 1_000_000 !== 0) return 6;
  return nanos === 0 ? 0 : 3;
}

/** ISO 8601 with the zone's offset, and with this many digits of the fraction. */
export function formatInstant({ seconds, nanos }: Instant, zone: Zone, digits = digitsNeeded(nanos)): string {
  const offset = Math.trunc(zone.offsetAt(seconds) / 60) * 60;
  const fraction = digits === 0 ? "" : `.${String(Math.floor(nanos / 10 ** (9 - digits))).padStart(digits, "0")}`;
  return `${formatClock(seconds + offset)}${fraction}${zone.isUtc ? "Z" : formatOffset(offset)}`;
}
