import { add } from "../scalars/decimal";

/** A point in time since 1970. One double cannot hold nanoseconds, so there are two. */
export interface Instant {
  readonly seconds: number;
  readonly nanos: number;
}

export const SECONDS_PER_DAY = 86_400;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_FROM_YEAR_ONE_TO_1970 = 719_162;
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

/** Undefined if there is no such date or time, or a part is NaN. */
export function civilInstant(
  { year, month, day }: { year: number; month: number; day: number },
  { hour, minute, second }: { hour: number; minute: number; second: number },
  nanos: number,
  offsetMinutes: number,
): Instant | undefined {
  if (!(year >= 0 && month >= 1 && month <= 12 && hour < 24 && minute < 60 && second <= 60)) return undefined;
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const monthLength = DAYS_BEFORE_MONTH[month] - DAYS_BEFORE_MONTH[month - 1] + (month === 2 ? leapDay : 0);
  if (!(day >= 1 && day <= monthLength && Math.abs(offsetMinutes) < 24 * 60)) return undefined;

  const pastYears = year - 1;
  const leapDays =
    (pastYears >> 2) - Math.floor(pastYears / 100) + Math.floor(pastYears / 400) + (month > 2 ? leapDay : 0);
  const days = pastYears * 365 + leapDays + DAYS_BEFORE_MONTH[month - 1] + day - 1 - DAYS_FROM_YEAR_ONE_TO_1970;
  return { seconds: days * SECONDS_PER_DAY + hour * 3600 + (minute - offsetMinutes) * 60 + second, nanos };
}

export function secondsBetween(start: Instant, end: Instant): number {
  return Number(add(end.seconds - start.seconds, (end.nanos - start.nanos) / 1e9));
}

/** Undefined outside the years 0 to 9999, which are those that ISO 8601 writes in four digits. */
export function shifted(time: Instant, by: number): Instant | undefined {
  const whole = Math.floor(by);
  const nanos = time.nanos + Math.round(Number(add(by, -whole)) * 1e9);
  const seconds = time.seconds + whole + Math.floor(nanos / 1e9);
  return seconds >= START_OF_YEAR_0 && seconds < START_OF_YEAR_10000 ? { seconds, nanos: nanos % 1e9 } : undefined;
}
