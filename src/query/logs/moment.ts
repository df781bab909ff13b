// The values of --since and --until.

import { UsageError } from "../../base/failure";
import { parseDuration } from "../../base/units";
import { type Instant, instantFromMillis, SECONDS_PER_DAY } from "../time/instant";
import { parseEpoch } from "../time/reading";
import { parseWrittenTime } from "../time/spellings";
import type { Zone } from "../time/zone";

const DAYS_BACK = ["today", "yesterday"];

const UNITS: readonly (readonly [name: RegExp, seconds: number])[] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, SECONDS_PER_DAY],
  [/^(w|weeks?)$/, 7 * SECONDS_PER_DAY],
];

/** The milliseconds in `15m`, `1 hour ago` or `2 days 3 hours ago`. */
function parseAgo(text: string): number | undefined {
  const inSeconds = text.replace(/(\d+(?:\.\d+)?|\ban?\b) *([a-z]+) */g, (part, amount: string, name: string) => {
    const seconds = UNITS.find(([names]) => names.test(name))?.[1];
    return seconds === undefined ? part : `${(amount.startsWith("a") ? 1 : Number(amount)) * seconds}s`;
  });
  return text === "now" ? 0 : parseDuration(inSeconds.replace(/ *ago$/, ""));
}

function parseRelative(text: string, now: number, zone: Zone): Instant | undefined {
  const daysBack = DAYS_BACK.indexOf(text);
  if (daysBack === -1) {
    const ago = parseAgo(text);
    return ago === undefined ? undefined : instantFromMillis(now - ago);
  }
  const today = Math.floor((now / 1000 + zone.offsetAt(now / 1000)) / SECONDS_PER_DAY);
  return { seconds: zone.firstAt((today - daysBack) * SECONDS_PER_DAY), nanos: 0 };
}

export function parseMoment(text: string | undefined, flag: string, now: number, zone: Zone): Instant | undefined {
  if (text === undefined) return undefined;
  // `1M` could be a month, so only words are read in any letter case.
  const words = text.trim().replace(/[a-z]{3,}/gi, (word) => word.toLowerCase());
  const moment = parseRelative(words, now, zone) ?? parseWrittenTime(text, zone)?.instant ?? parseEpoch(text);
  if (moment) return moment;
  throw new UsageError(
    `${flag} needs a time or a duration, not "${text}"`,
    "write it as 2026-03-01T10:00:00Z, 15m, '1 hour ago', today or yesterday",
  );
}
