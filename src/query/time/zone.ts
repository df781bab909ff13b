// Time zones. A "local" number of seconds is what a clock in the zone shows, counted as if it were UTC.

import { firstWhere } from "../../base/bisection";
import { UsageError } from "../../base/failure";
import { nearest } from "../../base/spelling";
import { SECONDS_PER_DAY } from "./instant";

/** The value of --tz for the zone that `Date` uses. */
export const LOCAL = "local";

const DAYS_REMEMBERED = 100_000;
/** The furthest from 1970 that a Date reaches, less a few days. */
const MAX_SECONDS = 8.6e12;
const FIXED_OFFSET = /^[+-]([01]\d|2[0-3]):[0-5]\d$/;

/** The offsets on one UTC day. No zone changes twice in a day. */
interface Day {
  readonly before: number;
  readonly changeAt: number;
  readonly after: number;
  /** Those before and after the change, once they were asked for. */
  readonly names: (string | undefined)[];
}

export class Zone {
  /** The IANA name, or a fixed offset such as +09:00. */
  readonly name: string;
  private readonly fixedOffset: number;
  private readonly format: Intl.DateTimeFormat | undefined;
  private nameFormat: Intl.DateTimeFormat | undefined;
  private readonly days = new Map<number, Day>();

  /** UTC and fixed offsets load no zone data. `onAmbiguous` hears of an abbreviation that it had to guess. */
  constructor(
    name = "UTC",
    readonly onAmbiguous?: (abbreviation: string, time: string) => void,
  ) {
    const isFixed = name === "UTC" || FIXED_OFFSET.test(name);
    const format = isFixed ? undefined : new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
    this.name = format?.resolvedOptions().timeZone ?? name;
    this.fixedOffset = isFixed ? offsetIn(name) : 0;
    this.format = this.isUtc ? undefined : format;
  }

  get isUtc(): boolean {
    return this.name === "UTC";
  }

  /** Its offset never changes. */
  get isFixed(): boolean {
    return !this.format;
  }

  /** How many seconds the zone's clocks are ahead of UTC at an instant. */
  offsetAt(seconds: number): number {
    if (!this.format) return this.fixedOffset;
    const { before, changeAt, after } = this.dayOf(seconds);
    return seconds < changeAt ? before : after;
  }

  /** Such as "Central European Summer Time". A fixed offset has none. */
  timeNameAt(seconds: number): string | undefined {
    if (!this.format) return undefined;
    const { names, changeAt } = this.dayOf(seconds);
    this.nameFormat ??= new Intl.DateTimeFormat("en", { timeZone: this.name, timeZoneName: "long" });
    const side = Number(seconds >= changeAt);
    names[side] ??= this.nameFormat.formatToParts(seconds * 1000).find(({ type }) => type === "timeZoneName")?.value;
    return names[side];
  }

  /** As in JavaScript, a repeated time is its first occurrence, and a skipped one has the offset before the gap. */
  fromLocal(local: number): number {
    const earlier = this.offsetAt(local - SECONDS_PER_DAY);
    const later = this.offsetAt(local + SECONDS_PER_DAY);
    const isLater = this.offsetAt(local - earlier) !== earlier && this.offsetAt(local - later) === later;
    return local - (isLater ? later : earlier);
  }

  /** The first instant at which the clocks show this time or have jumped past it. */
  firstAt(local: number): number {
    const seconds = this.fromLocal(local);
    const jump = seconds + this.offsetAt(seconds) - local;
    return jump > 0 ? this.findChange(seconds - jump, seconds) : seconds;
  }

  private dayOf(seconds: number): Day {
    const start = Math.floor(seconds / SECONDS_PER_DAY) * SECONDS_PER_DAY;
    let day = this.days.get(start);
    if (!day) {
      const end = start + SECONDS_PER_DAY;
      const before = this.lookUp(start);
      const after = this.lookUp(end);
      day = { before, after, names: [], changeAt: before === after ? end : this.findChange(start, end) };
      if (this.days.size === DAYS_REMEMBERED) this.days.clear();
      this.days.set(start, day);
    }
    return day;
  }

  /** The first second after `start` that has another offset. */
  private findChange(start: number, end: number): number {
    const before = this.lookUp(start);
    return start + firstWhere(end - start, (seconds) => this.lookUp(start + seconds) !== before);
  }

  private lookUp(seconds: number): number {
    return offsetIn(this.format?.format(Math.max(-MAX_SECONDS, Math.min(MAX_SECONDS, seconds)) * 1000) ?? "");
  }
}

export const UTC = new Zone();

const ZONES_REMEMBERED = 1000;
const zonesByName = new Map<string, Zone | undefined>();

/** The zone with an IANA name or a fixed offset. Making one is slow, so they are kept. */
export function findZone(name: string): Zone | undefined {
  if (zonesByName.has(name)) return zonesByName.get(name);
  if (zonesByName.size === ZONES_REMEMBERED) zonesByName.clear();
  try {
    zonesByName.set(name, new Zone(name));
  } catch {
    zonesByName.set(name, undefined);
  }
  return zonesByName.get(name);
}

/**
 * Intl has no name for the zone of TZ=JST-9, and a wrong one for TZ=IST or TZ=GMT+3. `Date` then keeps to a fixed
 * offset, so each candidate must show the same clock as `Date` in both halves of the year.
 */
function localZone(): Zone {
  const year = new Date().getUTCFullYear();
  const samples = [0, 6].map((month) => new Date(Date.UTC(year, month)));
  const offsetOf = (date: Date) => -date.getTimezoneOffset() * 60;
  const offset = offsetOf(samples[0]);
  const names = [new Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC", offset ? formatOffset(offset) : "UTC"];
  for (const zone of names.map(findZone)) {
    if (zone && samples.every((date) => zone.offsetAt(date.getTime() / 1000) === offsetOf(date))) return zone;
  }
  throw new UsageError("--tz local cannot tell which time zone this is", "name the zone, as in --tz Europe/Berlin");
}

/** Reads the value of --tz. */
export function requireZone(name: string): Zone {
  if (name === LOCAL) return localZone();
  // The zone data takes CST and IST for one of the zones that use them, and BST for Bangladesh.
  const isAbbreviation = /^[a-z]{2}t$/i.test(name) && !/^(gmt|uct|[cemw]et)$/i.test(name);
  const zone = isAbbreviation ? undefined : findZone(name);
  if (zone) return zone;
  const names = Intl.supportedValuesOf("timeZone");
  const city = `/${name.replaceAll(" ", "_").toLowerCase()}`;
  const guess = names.find((known) => known.toLowerCase().endsWith(city)) ?? nearest(name, names);
  throw new UsageError(
    `--tz needs the name of a time zone, not "${name}"`,
    guess === undefined ? "write it as Europe/Berlin, America/New_York, UTC or local" : `did you mean ${guess}?`,
  );
}

// Offsets from UTC, in seconds and as text.

/** +05:30, with another `separator` if asked. Seconds, which zones had long ago, are cut off. */
export function formatOffset(offset: number, separator = ":"): string {
  const minutes = Math.trunc(Math.abs(offset) / 60);
  const [hours, rest] = [Math.trunc(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0"));
  return `${offset < 0 ? "-" : "+"}${hours}${separator}${rest}`;
}

/** The seconds of an offset such as +05:30 in a text, or else 0. */
function offsetIn(text: string): number {
  const [, sign, hours = 0, minutes = 0, rest = 0] = /([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? [];
  return (Number(hours) * 3600 + Number(minutes) * 60 + Number(rest)) * (sign === "-" ? -1 : 1);
}
