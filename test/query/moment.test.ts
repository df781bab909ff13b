import { expect, test } from "vitest";
import { parseMoment } from "../../src/query/logs/filter";
import { findZone } from "../../src/query/time/zone";

// The clocks of Berlin went forward on the day before.
const NOW = Date.parse("2026-03-29T22:30:00Z");
const moment = (text, zone = "UTC") => parseMoment(text, "--since", NOW, findZone(zone)).seconds * 1000;

test.each([
  ["today", "UTC", "2026-03-29T00:00Z"],
  ["Yesterday", "UTC", "2026-03-28T00:00Z"],
  ["today", "Europe/Berlin", "2026-03-30T00:00+02:00"],
  ["yesterday", "Europe/Berlin", "2026-03-29T00:00+01:00"],
  ["now", "UTC", "2026-03-29T22:30Z"],
  ["1 hour ago", "UTC", "2026-03-29T21:30Z"],
  ["an hour ago", "UTC", "2026-03-29T21:30Z"],
  ["2 days 30 minutes ago", "UTC", "2026-03-27T22:00Z"],
  ["1h30m ago", "UTC", "2026-03-29T21:00Z"],
  ["1 week ago", "UTC", "2026-03-22T22:30Z"],
  ["2000ms", "UTC", "2026-03-29T22:29:58Z"],
  ["1 Mar 2026", "UTC", "2026-03-01T00:00Z"],
])("%s in %s", (text, zone, expected) => {
  expect(moment(text, zone)).toBe(Date.parse(expected));
});

test.each(["ago", "1 ago", "1 month ago", "1M", "in 1 hour", "1 2 hours ago", ""])("%j is refused", (text) => {
  expect(() => moment(text)).toThrow("needs a time or a duration");
});
