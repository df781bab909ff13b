import { civilInstant, type Instant } from "./instant";

export interface WrittenTime {
  readonly instant: Instant;
  /** It has no time of day. */
  readonly isDate: boolean;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** The zones that RFC 2822 names, in hours. Other abbreviations are ambiguous. */
const ZONES = new Map(Object.entries({ edt: -4, est: -5, cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8 }));

const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?";
const YEAR = String.raw`(?<year>\d{4})`;
const DAY = String.raw`(?<day>\d{1,2})`;
const MONTH_NAME = "(?<month>[a-z]{3,9})";
const FRACTION = String.raw`(?:[.,](?<fraction>\d+))?`;
const CLOCK = String.raw`(?<hour>\d{1,2}):(?<minute>\d\d)(?::(?<second>\d\d)${FRACTION})?(?: ?(?<half>[ap]m))?`;
const OFFSET = String.raw`(?:gmt|utc)?(?<sign>[+-])(?<offsetHours>\d\d)(?::?(?<offsetMinutes>[0-5]\d))?`;
const ZONE = String.raw`(?: ?(?:z|utc?|gmt|(?<zone>[ecmp][sd]t)|${OFFSET}(?: [a-z]{3,5}| \([a-z ]+\)|\[[\w/+-]+\])?))?`;

const SPELLINGS = [
  String.raw`${YEAR}-(?<month>\d\d)-(?<day>\d\d)(?:[t ]${CLOCK}${ZONE})?`,
  String.raw`${YEAR}/(?<month>\d{1,2})/${DAY}(?:[t ]${CLOCK}${ZONE})?`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)t(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)${FRACTION}${ZONE}`,
  `${WEEKDAY}${DAY}[ /-]${MONTH_NAME}[ /-]${YEAR}(?:(?:,? |:)${CLOCK}${ZONE})?`,
  `${WEEKDAY}${MONTH_NAME} ${DAY},? ${YEAR}(?:,? ${CLOCK}${ZONE})?`,
  `${WEEKDAY}${MONTH_NAME} {1,2}${DAY} ${CLOCK}${ZONE} ${YEAR}`,
].map((spelling) => new RegExp(`^${spelling}$`, "i"));

type Parts = Partial<Record<string, string>>;

export function parseWrittenTime(text: string): WrittenTime | undefined {
  for (const spelling of SPELLINGS) {
    const parts: Parts | undefined = spelling.exec(text)?.groups;
    if (!parts) continue;
    const date = { year: Number(parts.year), month: monthOf(parts), day: Number(parts.day) };
    const clock = { hour: hourOf(parts), minute: Number(parts.minute ?? 0), second: Number(parts.second ?? 0) };
    const nanos = Number((parts.fraction ?? "").slice(0, 9).padEnd(9, "0"));
    const instant = civilInstant(date, clock, nanos, offsetOf(parts));
    return instant && { instant, isDate: parts.hour === undefined };
  }
  return undefined;
}

function monthOf({ month = "" }: Parts): number {
  return Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
}

function hourOf({ hour = "0", half }: Parts): number {
  if (half === undefined) return Number(hour);
  return Number(hour) > 12 ? NaN : (Number(hour) % 12) + (half.toLowerCase() === "pm" ? 12 : 0);
}

function offsetOf({ zone, sign, offsetHours = "0", offsetMinutes = "0" }: Parts): number {
  if (zone !== undefined) return (ZONES.get(zone.toLowerCase()) ?? NaN) * 60;
  return (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === "-" ? -1 : 1);
}
