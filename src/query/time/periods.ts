// Divides time into periods, as a zone's clocks and calendar show them. All times here are in milliseconds.

import { parseDuration } from "../../base/units";
import { type Instant, SECONDS_PER_DAY, shifted } from "./instant";
import type { Zone } from "./zone";

export interface Periods {
  /** Some periods start within a second. */
  readonly needsFraction: boolean;
  startOf(time: number): number;
  /** The start of the period after the one that starts here. */
  after(start: number): number;
}

const DAY = SECONDS_PER_DAY * 1000;
const FIRST_MONDAY = 4 * DAY;
/** Clocks change by multiples of this. */
const QUARTER_HOUR = 900_000;

/** Numbers the periods on a clock that never changes. */
interface Calendar {
  numberOf(local: number): number;
  startOf(period: number): number;
}

function evenCalendar(length: number, origin = 0): Calendar {
  return { numberOf: (local) => Math.floor((local - origin) / length), startOf: (period) => period * length + origin };
}

function monthCalendar(months: number): Calendar {
  return {
    numberOf(local) {
      const date = new Date(local);
      return Math.floor((date.getUTCFullYear() * 12 + date.getUTCMonth()) / months);
    },
    startOf: (period) => new Date(0).setUTCFullYear(0, period * months),
  };
}

function calendarPeriods(calendar: Calendar, zone: Zone): Periods {
  const numberOf = (time: number) => calendar.numberOf(time + zone.offsetAt(time / 1000) * 1000);
  const startOf = (period: number) => zone.firstAt(calendar.startOf(period) / 1000) * 1000;
  let start = 0;
  let end = 0;
  return {
    needsFraction: false,
    startOf(time) {
      if (time < start || time >= end) [start, end] = [startOf(numberOf(time)), startOf(numberOf(time) + 1)];
      return start;
    },
    after: (time) => startOf(numberOf(time) + 1),
  };
}

/** An hour that the clocks repeat is a period of its own. */
function clockPeriods(length: number, zone: Zone): Periods {
  const startOf = (time: number) => {
    const offset = zone.offsetAt(time / 1000) * 1000;
    const local = Math.floor((time + offset) / length) * length;
    const hasSameOffset = zone.offsetAt((local - offset) / 1000) * 1000 === offset;
    return hasSameOffset ? local - offset : Math.round(zone.firstAt(local / 1000) * 1000);
  };
  const step = zone.isUtc ? length : Math.min(length, QUARTER_HOUR);
  return {
    needsFraction: length % 1000 !== 0,
    startOf,
    after(start) {
      let time = start + step;
      while (startOf(time) <= start) time += step;
      return startOf(time);
    },
  };
}

/** Reads a DURATION, or a number of weeks, months or years: `1w`, `3mo`, `1y`. */
export function parsePeriods(text: string, zone: Zone): Periods | undefined {
  const step = /^\d{1,4}(w|mo|y)$/.test(text) ? parseCalendarStep(text) : undefined;
  if (step)
    return calendarPeriods(
      step.months > 0 ? monthCalendar(step.months) : evenCalendar(step.days * DAY, FIRST_MONDAY),
      zone,
    );
  const length = parseDuration(text);
  if (length === undefined || !Number.isInteger(length) || length <= 0) return undefined;
  return length % DAY === 0 ? calendarPeriods(evenCalendar(length), zone) : clockPeriods(length, zone);
}

export interface CalendarStep {
  readonly days: number;
  readonly months: number;
}

/** Reads a whole number of days, weeks, months or years: `14d`, `2w`, `3mo`, `1y`. */
export function parseCalendarStep(text: string): CalendarStep | undefined {
  const [, count, unit] = /^([1-9]\d*)(d|w|mo|y)$/.exec(text) ?? [];
  if (unit === "d" || unit === "w") return { days: Number(count) * (unit === "w" ? 7 : 1), months: 0 };
  return unit === undefined ? undefined : { days: 0, months: Number(count) * (unit === "y" ? 12 : 1) };
}

/** Keeps the time on the zone's clocks, and stops at a month's last day. Undefined outside the years 0 to 9999. */
export function stepped(time: Instant, { days, months }: CalendarStep, zone: Zone): Instant | undefined {
  const clock = new Date((time.seconds + zone.offsetAt(time.seconds)) * 1000);
  const day = clock.getUTCDate();
  clock.setUTCMonth(clock.getUTCMonth() + months + 1, 0);
  const local = clock.setUTCDate(Math.min(day, clock.getUTCDate()) + days) / 1000;
  return Number.isNaN(local) ? undefined : shifted(time, zone.fromLocal(local) - time.seconds);
}
