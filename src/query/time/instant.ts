import { NANOS_PER_SECOND } from "../../base/units";
import { add } from "../scalars/decimal";

/** A point in time since 1970. One double cannot hold nanoseconds, so there are two. */
export interface Instant {
  readonly seconds: number;
  readonly nanos: number;
}

export const SECONDS_PER_DAY = 86_400;
const START_OF_YEAR_0 = -62_167_219_200;
const START_OF_YEAR_10000 = 253_402_300_800;

export function compareInstants(left: Instant, right: Instant): number {
  return left.seconds - right.seconds || left.nanos - right.nanos;
}

export function instantFromMillis(millis: number): Instant {
  const seconds = Math.floor(millis / 1000);
  return { seconds, nanos: Math.round((millis - seconds * 1000) * 1e6) };
}

/** ISO 8601 in UTC, with milliseconds only if asked. */
export function formatMillis(millis: number, withFraction: boolean): string {
  const text = new Date(millis).toISOString();
  return withFraction ? text : text.replace(/\.\d+Z$/, "Z");
}

export function secondsBetween(start: Instant, end: Instant): number {
  return Number(add(end.seconds - start.seconds, (end.nanos - start.nanos) / NANOS_PER_SECOND));
}

/** Undefined outside the years 0 to 9999, which are those that ISO 8601 writes in four digits. */
export function shifted(time: Instant, by: number): Instant | undefined {
  const whole = Math.floor(by);
  const nanos = time.nanos + Math.round(Number(add(by, -whole)) * NANOS_PER_SECOND);
  const seconds = time.seconds + whole + Math.floor(nanos / NANOS_PER_SECOND);
  return seconds >= START_OF_YEAR_0 && seconds < START_OF_YEAR_10000
    ? { seconds, nanos: nanos % NANOS_PER_SECOND }
    : undefined;
}
