// The abbreviations of the tz database, such as CET. Offsets here are in hours.

import { FirstTime } from "../../merging/tally";
import type { Finding } from "../findings/finding";
import { SECONDS_PER_DAY } from "./instant";
import { Zone } from "./zone";

type Offsets = Partial<Record<string, number>>;

/** RFC 2822 names these, so they are read in any zone. */
const AMERICAN: Offsets = { EDT: -4, EST: -5, CDT: -5, CST: -6, MDT: -6, MST: -7, PDT: -7, PST: -8 };

/** These are read in a zone that has their offset. */
// biome-ignore format: a table
const REGIONAL: Offsets = {
  SST: -11, HST: -10, HDT: -9, AKST: -9, AKDT: -8, AST: -4, ADT: -3, NST: -3.5, NDT: -2.5,
  WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, MET: 1, MEST: 2, EET: 2, EEST: 3, MSK: 3,
  WAT: 1, CAT: 2, SAST: 2, EAT: 3, IDT: 3, PKT: 5, WIB: 7, WITA: 8, WIT: 9, HKT: 8, JST: 9, KST: 9,
  AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, CHST: 10, NZST: 12, NZDT: 13,
};

/** These mean something else in each zone that uses them. */
const BY_ZONE: Partial<Record<string, Offsets>> = {
  CST: { "Asia/Shanghai": 8, "Asia/Taipei": 8, "Asia/Macau": 8, "America/Havana": -5 },
  CDT: { "America/Havana": -4 },
  PST: { "Asia/Manila": 8 },
  IST: { "Asia/Calcutta": 5.5, "Asia/Kolkata": 5.5, "Asia/Jerusalem": 2, "Europe/Dublin": 1 },
};

const SEASON = 122 * SECONDS_PER_DAY;

function hasOffset(zone: Zone, hours: number | undefined, near: number): boolean {
  return hours !== undefined && [0, -SEASON, SEASON].some((shift) => zone.offsetAt(near + shift) === hours * 3600);
}

export function isUtc(abbreviation: string): boolean {
  return /^(Z|UTC?|GMT)$/i.test(abbreviation);
}

/** The offset in seconds that an abbreviation in `time` stands for, or NaN. */
export function offsetOfAbbreviation(abbreviation: string, zone: Zone, near: number, time: string): number {
  const name = abbreviation.toUpperCase();
  if (isUtc(name)) return 0;
  const own = BY_ZONE[name]?.[zone.name] ?? (hasOffset(zone, REGIONAL[name], near) ? REGIONAL[name] : undefined);
  if (own === undefined && AMERICAN[name] && BY_ZONE[name]) zone.onAmbiguous?.(name, time);
  return (own ?? AMERICAN[name] ?? NaN) * 3600;
}

/** By the English name that Intl has for a zone's time, without the words Standard and Time. */
// biome-ignore format: a table
const BY_NAME: Partial<Record<string, string>> = {
  Eastern: "EST", "Eastern Daylight": "EDT", Central: "CST", "Central Daylight": "CDT", Mountain: "MST",
  "Mountain Daylight": "MDT", Pacific: "PST", "Pacific Daylight": "PDT", Alaska: "AKST", "Alaska Daylight": "AKDT",
  "Hawaii-Aleutian": "HST", "Hawaii-Aleutian Daylight": "HDT", Atlantic: "AST", "Atlantic Daylight": "ADT",
  Newfoundland: "NST", "Newfoundland Daylight": "NDT", Cuba: "CST", "Cuba Daylight": "CDT", Yukon: "MST",
  "Mexican Pacific": "MST", "Mexican Pacific Daylight": "MDT", "American Samoa": "SST", Chamorro: "ChST",
  "Greenwich Mean": "GMT", "British Summer": "BST", Irish: "IST", "Western European": "WET",
  "Western European Summer": "WEST", "Central European": "CET", "Central European Summer": "CEST",
  "Eastern European": "EET", "Eastern European Summer": "EEST", Moscow: "MSK", "West Africa": "WAT",
  "Central Africa": "CAT", "South Africa": "SAST", "East Africa": "EAT", Israel: "IST", "Israel Daylight": "IDT",
  Pakistan: "PKT", India: "IST", "Western Indonesia": "WIB", "Central Indonesia": "WITA", "Eastern Indonesia": "WIT",
  China: "CST", Taipei: "CST", Taiwan: "CST", "Hong Kong": "HKT", Philippine: "PST", Japan: "JST", Korean: "KST",
  "Australian Western": "AWST", "Australian Central": "ACST", "Australian Central Daylight": "ACDT",
  "Australian Eastern": "AEST", "Australian Eastern Daylight": "AEDT", "New Zealand": "NZST",
  "New Zealand Daylight": "NZDT",
};

/** Undefined where the tz database has only a number. */
export function abbreviationAt(zone: Zone, seconds: number): string | undefined {
  return BY_NAME[zone.timeNameAt(seconds)?.replace(/( Standard)? Time$/, "") ?? ""];
}

/** A zone in which an abbreviation does not have its American meaning. */
function otherZoneUsing(abbreviation: string): string {
  return Object.keys(BY_ZONE[abbreviation] ?? {})[0];
}

/** Without --tz, notices a time whose abbreviation has several meanings. */
export class AmbiguityNotice {
  readonly tally = new FirstTime();
  private first: Finding | undefined;

  /** UTC, which tells this notice what it reads. */
  readonly zone = new Zone(undefined, (abbreviation, time) => {
    if (!this.tally.add()) return;
    this.first = {
      text: `${abbreviation} in "${time}" was read as it is in North America, but other zones use it too`,
      hint: `say which zone is meant, as in --tz ${otherZoneUsing(abbreviation)}`,
      isNote: true,
    };
  });

  get finding(): Finding | undefined {
    return this.tally.count > 0 ? this.first : undefined;
  }
}
