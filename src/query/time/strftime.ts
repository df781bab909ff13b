// Writes and reads times by a format such as "%d/%m/%Y", with the directives of C's strftime.

import { UsageError } from "../../base/failure";
import { abbreviationAt } from "./abbreviations";
import { type Instant, SECONDS_PER_DAY, shifted } from "./instant";
import { MONTHS, OFFSET, type Parts, timeFromParts } from "./spellings";
import { formatOffset, type Zone } from "./zone";

/** An instant as a zone's clocks show it, which the UTC fields of `date` hold. */
interface Clock extends Instant {
  readonly date: Date;
  readonly offset: number;
}

interface Directive {
  write(clock: Clock): string;
  /** A pattern whose groups are named as the parts of a written time. */
  readonly pattern?: string;
}

const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const SHORTHANDS: Partial<Record<string, string>> = { F: "%Y-%m-%d", T: "%H:%M:%S", R: "%H:%M", D: "%m/%d/%y" };
const DAY = SECONDS_PER_DAY * 1000;

function dayOfYear(date: Date): number {
  return Math.round((date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY) + 1;
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(date: Date): Date {
  return new Date(date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY);
}

function monthName({ date }: Clock): string {
  return MONTHS[date.getUTCMonth()].replace(/^./, (initial) => initial.toUpperCase());
}

function directives(zone: Zone): Partial<Record<string, Directive>> {
  const digits = (width: number, of: (date: Date) => number, part?: string, padding = "0"): Directive => ({
    write: ({ date }) => String(of(date)).padStart(width, padding),
    pattern: part && ` ?(?<${part}>\\d{${width === 4 ? 4 : 1},${width}})`,
  });
  const fraction = (width: number): Directive => ({
    write: ({ nanos }) => String(nanos).padStart(9, "0").slice(0, width),
    pattern: "(?<fraction>\\d{1,9})",
  });
  const month = "(?<month>[a-z]{3,9})";
  const weekday = "[a-z]{3,9}";
  const offset = `(?:(?<utc>z)|${OFFSET})`;
  return {
    Y: digits(4, (date) => date.getUTCFullYear(), "year"),
    y: digits(2, (date) => date.getUTCFullYear() % 100, "shortYear"),
    m: digits(2, (date) => date.getUTCMonth() + 1, "month"),
    d: digits(2, (date) => date.getUTCDate(), "day"),
    e: digits(2, (date) => date.getUTCDate(), "day", " "),
    j: digits(3, dayOfYear, "dayOfYear"),
    H: digits(2, (date) => date.getUTCHours(), "hour"),
    I: digits(2, (date) => date.getUTCHours() % 12 || 12, "hour"),
    M: digits(2, (date) => date.getUTCMinutes(), "minute"),
    S: digits(2, (date) => date.getUTCSeconds(), "second"),
    u: digits(1, (date) => date.getUTCDay() || 7),
    w: digits(1, (date) => date.getUTCDay()),
    G: digits(4, (date) => thursdayOf(date).getUTCFullYear()),
    V: digits(2, (date) => Math.ceil(dayOfYear(thursdayOf(date)) / 7)),
    U: digits(2, (date) => Math.floor((dayOfYear(date) + 6 - date.getUTCDay()) / 7)),
    W: digits(2, (date) => Math.floor((dayOfYear(date) + 7 - (date.getUTCDay() || 7)) / 7)),
    L: fraction(3),
    f: fraction(6),
    N: fraction(9),
    B: { write: monthName, pattern: month },
    b: { write: (clock) => monthName(clock).slice(0, 3), pattern: month },
    A: { write: ({ date }) => WEEKDAYS[date.getUTCDay()], pattern: weekday },
    a: { write: ({ date }) => WEEKDAYS[date.getUTCDay()].slice(0, 3), pattern: weekday },
    p: { write: ({ date }) => (date.getUTCHours() < 12 ? "AM" : "PM"), pattern: "(?<half>[ap]m)" },
    s: { write: ({ seconds }) => String(seconds), pattern: "(?<epoch>-?\\d{1,11})(?:\\.(?<epochFraction>\\d{1,9}))??" },
    z: { write: (clock) => formatOffset(clock.offset, ""), pattern: offset },
    ":z": { write: (clock) => formatOffset(clock.offset), pattern: offset },
    Z: {
      write: ({ seconds, offset }) => abbreviationAt(zone, seconds) ?? (offset ? formatOffset(offset) : "UTC"),
      pattern: "(?<abbreviation>[a-z]{1,4})",
    },
    "%": { write: () => "%", pattern: "%" },
  };
}

/** The plain text and the directives of a format, in turn. `%-d` leaves out the padding. */
function parseFormat(format: string, zone: Zone): (string | (Directive & { name: string }))[] {
  const known = directives(zone);
  const expanded = format.replace(/%(.)/gs, (whole, letter: string) => SHORTHANDS[letter] ?? whole);
  if (!format.includes("%")) throw new UsageError(`the format "${format}" has no %`, 'write it as "%Y-%m-%d %H:%M:%S"');
  return expanded.split(/(%-?:?.?)/s).map((name, index) => {
    if (index % 2 === 0) return name;
    const directive = known[name.replace(/^%-?/, "")];
    if (!directive) {
      const names = [...Object.keys(known), ...Object.keys(SHORTHANDS)].map((letter) => `%${letter}`);
      throw new UsageError(`${name} is not a part of a time`, `the parts are ${names.join(" ")}`);
    }
    const unpadded = (clock: Clock) => directive.write(clock).replace(/^[0 ]+(?=.)/, "");
    return { name, pattern: directive.pattern, write: name[1] === "-" ? unpadded : directive.write };
  });
}

/** The directives that change within a day, by the seconds for which they stay the same. */
const UNITS = [
  [/[LfN]$/, 0],
  [/[Ss]$/, 1],
  [/M$/, 60],
  [/[HIp]$/, 3600],
] as const;

interface TimeWriter {
  write(time: Instant): string;
  /** The seconds of the shortest period that it shows, or 0 for a fraction of one. */
  readonly unit: number;
}

export function timeWriter(format: string, zone: Zone): TimeWriter {
  const pieces = parseFormat(format, zone);
  const shows = (names: RegExp) => pieces.some((piece) => typeof piece !== "string" && names.test(piece.name));
  return {
    unit: UNITS.find(([names]) => shows(names))?.[1] ?? SECONDS_PER_DAY,
    write({ seconds, nanos }) {
      const offset = zone.offsetAt(seconds);
      const clock = { seconds, nanos, offset, date: new Date((seconds + offset) * 1000) };
      let text = "";
      for (const piece of pieces) text += typeof piece === "string" ? piece : piece.write(clock);
      return text;
    },
  };
}

/** A format without a year, as syslog's is, reads times in `defaultYear`. */
export function timeReader(format: string, zone: Zone, defaultYear: number): (text: string) => Instant | undefined {
  const patterns = parseFormat(format, zone).map((piece) => {
    if (typeof piece === "string") return piece.replace(/[^\w\s]/g, "\\$&").replace(/\s+/g, "\\s{1,9}");
    if (piece.pattern === undefined) throw new UsageError(`${piece.name} can be written but not read`);
    return piece.pattern;
  });
  const source = patterns.join("");
  const groups = source.match(/\(\?<\w+>/g) ?? [];
  if (new Set(groups).size < groups.length) throw new UsageError(`the format "${format}" has a part twice`);
  const spelling = new RegExp(`^${source}$`, "i");
  return (text) => {
    const parts: Parts | undefined = spelling.exec(text)?.groups;
    if (parts?.epoch !== undefined) return epochFrom(parts);
    return parts && timeFromParts(completed(parts, defaultYear), zone, text)?.instant;
  };
}

/** The fraction of `%s` is that of a decimal number. That of `%f` counts on from the second, as it is written. */
function epochFrom({ epoch = "", epochFraction = "0", fraction = "0" }: Parts): Instant | undefined {
  const own = Number(`0.${epochFraction}`) * (epoch.startsWith("-") ? -1 : 1);
  return shifted({ seconds: Number(epoch), nanos: Number(fraction.padEnd(9, "0")) }, own);
}

/** It fills the parts in where they are, since copying the groups of a match takes longer than matching does. */
function completed(parts: Parts, defaultYear: number): Parts {
  const { shortYear, dayOfYear } = parts;
  // POSIX puts 69 to 99 in the twentieth century.
  const implied = shortYear === undefined ? defaultYear : Number(shortYear) + (Number(shortYear) < 69 ? 2000 : 1900);
  parts.year ??= String(implied);
  parts.abbreviation ??= parts.utc;
  if (dayOfYear !== undefined) {
    const date = new Date(new Date(0).setUTCFullYear(Number(parts.year), 0, Number(dayOfYear)));
    parts.month = String(date.getUTCFullYear() === Number(parts.year) ? date.getUTCMonth() + 1 : 13);
    parts.day = String(date.getUTCDate());
  }
  parts.month ??= "1";
  parts.day ??= "1";
  return parts;
}
