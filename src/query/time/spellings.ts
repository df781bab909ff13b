import { TimeKind, TimeShape } from "../../kernel/batch-layout";
import { bytes, kernel } from "../../kernel/heap";
import { isUtc, offsetOfAbbreviation } from "./abbreviations";
import { type Instant, SECONDS_PER_DAY } from "./instant";
import { findZone, UTC, type Zone } from "./zone";

interface WrittenTime {
  readonly instant: Instant;
  /** It has no time of day. */
  readonly isDate: boolean;
  /** The seconds in that date's day, which has 23 or 25 hours when the clocks change. 0 for a time of day. */
  readonly span: number;
}

export const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);

const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?";
const YEAR = String.raw`(?<year>\d{4})`;
const DAY = String.raw`(?<day>\d{1,2})`;
const MONTH_NAME = "(?<month>[a-z]{3,9})";
const FRACTION = String.raw`(?:[.,](?<fraction>\d+))?`;
const CLOCK = String.raw`(?<hour>\d{1,2}):(?<minute>\d\d)(?::(?<second>\d\d)${FRACTION})?(?: ?(?<half>[ap]m))?`;
export const OFFSET = String.raw`(?:gmt|utc)?(?<sign>[+-])(?<offsetHours>\d\d)(?::?(?<offsetMinutes>[0-5]\d))?`;
/** What may follow an offset and adds nothing: Go's name for the zone, or JavaScript's. */
const OFFSET_NAME = String.raw`(?: [a-z]{3,5}| [+-]\d\d(?:\d\d)?| \([a-z ]+\))?`;
const ZONE_NAME = String.raw`(?:\[(?<zoneName>[\w/+-]+)\])?`;
const GO_MONOTONIC_CLOCK = String.raw`(?: m=[+-]\d+\.\d+)?`;
const ZONE = `(?: ?(?:${OFFSET}${OFFSET_NAME}|(?<abbreviation>z|ut|[a-z]{3,4})))?${ZONE_NAME}${GO_MONOTONIC_CLOCK}`;

const SPELLINGS = [
  String.raw`${YEAR}-(?<month>\d\d)-(?<day>\d\d)(?:[t ]${CLOCK}${ZONE})?`,
  String.raw`${YEAR}/(?<month>\d{1,2})/${DAY}(?:[t ]${CLOCK}${ZONE})?`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)t(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)${FRACTION}${ZONE}`,
  `${WEEKDAY}${DAY}[ /-]${MONTH_NAME}[ /-]${YEAR}(?:(?:,? |:)${CLOCK}${ZONE})?`,
  `${WEEKDAY}${MONTH_NAME} ${DAY},? ${YEAR}(?:,? ${CLOCK}${ZONE})?`,
  `${WEEKDAY}${MONTH_NAME} {1,2}${DAY} ${CLOCK}${ZONE} ${YEAR}`,
  // In a name such as 2026-03-01T10-05, the last digits are minutes and no offset.
  String.raw`${YEAR}-(?<month>\d\d)-(?<day>\d\d)t(?<hour>\d\d)(?!-\d+$)${ZONE}`,
].map((spelling) => new RegExp(`^${spelling}$`, "i"));

/** The named groups of a spelling. */
export type Parts = Partial<Record<string, string>>;

/** A time without an offset, and a date alone, are in `zone`. */
export function parseWrittenTime(text: string, zone = UTC): WrittenTime | undefined {
  // Compiling the patterns takes milliseconds, and each needs a year.
  if (!/\d{4}/.test(text)) return undefined;
  for (const spelling of SPELLINGS) {
    const parts: Parts | undefined = spelling.exec(text)?.groups;
    if (parts) return timeFromParts(parts, zone, text);
  }
  return undefined;
}

/** In the order of TimePart. */
const NUMERIC_PARTS = "year month day hour minute second fraction offsetHours offsetMinutes".split(" ");

/** Tells the kernel where the parts of a TimeShape lie. Returns the parts, if they name a zone. */
export function describeShape(shape: number): Parts | undefined {
  const text = bytes.toString("latin1", shape, shape + bytes[shape + TimeShape.Length]);
  const spelling = SPELLINGS.find((each) => each.test(text));
  const { groups: parts, indices } = (spelling && new RegExp(spelling, "di").exec(text)) ?? {};
  bytes[shape + TimeShape.Kind] = TimeKind.None;
  if (!parts) return undefined;
  for (const [part, name] of NUMERIC_PARTS.entries()) {
    const [start, end] = (parts[name]?.startsWith("0") && indices?.groups?.[name]) || [0, 0];
    bytes.set([start, end - start], shape + TimeShape.Parts + 2 * part);
  }
  const { sign, half, abbreviation, zoneName }: Parts = parts;
  const isAbsolute = sign !== undefined || isUtc(abbreviation ?? "");
  const isZoned = !isAbsolute && (abbreviation ?? zoneName) !== undefined;
  bytes[shape + TimeShape.Kind] = isAbsolute ? TimeKind.Absolute : isZoned ? TimeKind.Zoned : TimeKind.Local;
  bytes[shape + TimeShape.Month] = monthOf(parts);
  bytes[shape + TimeShape.Half] = ["am", "pm"].indexOf(half?.toLowerCase() ?? "") + 1;
  bytes[shape + TimeShape.IsBehindUtc] = Number(sign === "-");
  // The digits in a zone's name, as in Etc/GMT+3, are not in the shape.
  if (isZoned && zoneName?.includes("0")) bytes[shape + TimeShape.Kind] = TimeKind.Odd;
  return isZoned ? parts : undefined;
}

export function timeFromParts(parts: Parts, zone: Zone, text: string): WrittenTime | undefined {
  const { year, day, minute = 0, second = 0 } = parts;
  const local = kernel.localSeconds(
    Number(year),
    monthOf(parts),
    Number(day),
    hourOf(parts),
    Number(minute),
    Number(second),
  );
  const seconds = Number.isNaN(local) ? NaN : placeInZone(local, parts, zone, text);
  if (Number.isNaN(seconds)) return undefined;
  const nanos = Number((parts.fraction ?? "").slice(0, 9).padEnd(9, "0"));
  const isDate = parts.hour === undefined;
  return { instant: { seconds, nanos }, isDate, span: isDate ? zone.firstAt(local + SECONDS_PER_DAY) - seconds : 0 };
}

function monthOf({ month = "" }: Parts): number {
  return Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
}

function hourOf({ hour = "0", half }: Parts): number {
  if (half === undefined) return Number(hour);
  return Number(hour) > 12 ? 24 : (Number(hour) % 12) + (half.toLowerCase() === "pm" ? 12 : 0);
}

/** The instant at which a clock showed `local`, by the offset, abbreviation or zone that is written, else by `zone`. */
export function placeInZone(local: number, parts: Parts, zone: Zone, text: string): number {
  const { abbreviation, sign, offsetHours, offsetMinutes = "0", zoneName } = parts;
  if (sign !== undefined) {
    const offset = Number(offsetHours) < 24 ? Number(offsetHours) * 3600 + Number(offsetMinutes) * 60 : NaN;
    return sign === "-" ? local + offset : local - offset;
  }
  if (abbreviation !== undefined) return local - offsetOfAbbreviation(abbreviation, zone, local, text);
  return (zoneName === undefined ? zone : findZone(zoneName))?.fromLocal(local) ?? NaN;
}
