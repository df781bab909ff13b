import fc from "fast-check";
import { expect, test } from "vitest";
import { SingleBatch } from "../../src/json/batch";
import { parseJson } from "../../src/json/literal";
import { Vector } from "../../src/query/batches/vector";
import { bucketing, gapFinder } from "../../src/query/keys/bucket";
import { parsePeriods } from "../../src/query/time/periods";
import { parseWrittenTime } from "../../src/query/time/spellings";
import { requireZone, UTC } from "../../src/query/time/zone";
import { compute, evaluate, observed, refusal, run, scopeWith, shown } from "../support/formulas";
import { runs } from "../support/runs";

const ZONES = ["Europe/Berlin", "America/Havana", "Australia/Lord_Howe", "Asia/Kathmandu", "Pacific/Apia"];
/** Around changes of offset in those zones, and the day that Samoa skipped. */
const CHANGES = ["2026-03-29", "2026-10-25", "2026-03-08", "2026-11-01", "2026-04-05", "2026-10-04", "2011-12-30"];
const moment = fc
  .tuple(fc.constantFrom(...CHANGES), fc.integer({ min: -1000, max: 1000 }))
  .map(([day, minutes]) => Date.parse(day) + minutes * 60_000);

test("formatTime shows what Intl shows, and parseTime reads it back", () => {
  const property = fc.property(fc.constantFrom(...ZONES), moment, (zone, time) => {
    const local = new Date(time).toLocaleString("sv", { timeZone: zone });
    const formula = `[formatTime(t, "%F %T"), toEpoch(parseTime(formatTime(t, "%c"), "%c")), formatTime(s, "%F %T")]`;
    const results = compute(formula.replaceAll("%c", "%a %e %b %y %I:%M:%S %p %z"), { t: time, s: local }, { zone });
    expect(results).toEqual([local, time / 1000, local]);
  });
  fc.assert(property, { numRuns: runs(300) });
});

test("each time lies in its bucket, and the next bucket follows without a gap", () => {
  const size = fc.constantFrom("20m", "1h", "2h", "12h", "1d", "1w", "1mo", "1y");
  const property = fc.property(fc.constantFrom(...ZONES), size, moment, (zone, text, time) => {
    const periods = parsePeriods(text, requireZone(zone));
    const start = periods.startOf(time);
    const next = periods.after(start);
    expect([start <= time, time < next]).toEqual([true, true]);
    expect([start, next - 1, next].map(periods.startOf)).toEqual([start, start, next]);
  });
  fc.assert(property, { numRuns: runs(3000) });
});

test.each([
  ["1w", undefined, "2026-03-01T23:00:00Z", "2026-02-23T00:00:00Z"],
  ["3mo", "UTC", "2026-06-30", "2026-04-01T00:00:00Z"],
  ["1y", "America/New_York", "2026-01-01T03:00:00Z", "2025-01-01T00:00:00-05:00"],
  ["1mo", "Europe/Berlin", "2026-01-31T23:30:00Z", "2026-02-01T00:00:00+01:00"],
  ["1d", "Europe/Berlin", "2026-03-29 12:00", "2026-03-29T00:00:00+01:00"],
  ["1d", "America/Havana", "2026-03-08T12:00:00Z", "2026-03-08T01:00:00-04:00"],
  ["1h", "Europe/Berlin", "2026-10-25T00:30:00Z", "2026-10-25T02:00:00+02:00"],
  ["1h", "Europe/Berlin", "2026-10-25T01:30:00Z", "2026-10-25T02:00:00+01:00"],
  ["500ms", "Asia/Kolkata", "2026-03-01T00:00:00.2Z", "2026-03-01T05:30:00.000+05:30"],
])("--bucket %s in %s puts %s in %s", (size, zone, time, bucket) => {
  const scope = scopeWith({ zone });
  const record = observed(scope, `"${time}"`);
  const values = new Vector().reset(1);
  values.values[0] = record.start;
  const [found] = bucketing(size, scope)(values, new SingleBatch().of(record));
  expect(shown(found)).toBe(`"${bucket}"`);
});

test("gaps are filled up to a limit", () => {
  const gaps = (size, ...ends) => gapFinder(size, UTC)(...ends.map((json) => parseJson(json)));
  expect(gaps("1mo", '"2026-01-01"', '"2026-03-01"')).toEqual(['"2026-02-01T00:00:00Z"']);
  expect(gaps("0.1", "0.1", "0.4")).toEqual(["0.2", "0.3"]);
  expect(gaps("1", "1", "null")).toEqual([]);
  expect(refusal(() => gaps("1", "0", "1e12")).text).toContain("1,000,000");
});

test.each([
  ["2026-03-01 10:00:00 CST", "Asia/Shanghai", "2026-03-01T02:00:00Z"],
  ["2026-03-01 10:00:00 CST", "America/New_York", "2026-03-01T16:00:00Z"],
  ["2026-03-01 10:00:00 IST", "Asia/Kolkata", "2026-03-01T04:30:00Z"],
  ["2026-03-01 10:00:00 IST", "Europe/Berlin", undefined],
  ["2026-10-25 02:30:00 CET", "Europe/Berlin", "2026-10-25T01:30:00Z"],
  ["2026-10-25 02:30:00", "Europe/Berlin", "2026-10-25T00:30:00Z"],
  ["2026-03-29 02:30:00", "Europe/Berlin", "2026-03-29T01:30:00Z"],
  ["2026-07-01", "Europe/Berlin", "2026-06-30T22:00:00Z"],
])("%s in %s is %s", (t, zone, iso) => expect(compute("toISO(t)", { t }, { zone })).toBe(iso));

test("a date's day is as long as the zone makes it", () => {
  const hours = (date) => parseWrittenTime(date, requireZone("Europe/Berlin")).span / 3600;
  expect(["2026-03-29", "2026-07-01", "2026-10-25"].map(hours)).toEqual([23, 24, 25]);
});

test("an ambiguous abbreviation gets a note, unless a zone is given", () => {
  const notes = (time, zone) => run("toISO(.)", `"2026-03-01 10:00 ${time}"`, { zone }).findings;
  expect(notes("CST")).toMatchObject([{ isNote: true, hint: expect.stringContaining("--tz Asia/Shanghai") }]);
  expect([notes("CST", "America/Chicago"), notes("EST")]).toEqual([[], []]);
});

test.each([
  ["berlin", "Europe/Berlin"],
  ["Europe/Berlim", "Europe/Berlin"],
  ["CST", "America/New_York"],
])("--tz %s is refused, and %s is named", (name, hint) =>
  expect(refusal(() => requireZone(name)).hint).toContain(hint),
);

const TIMES = `{"start":"2026-03-01T10:00:00Z","end":"2026-03-01T11:05:30.1+01:00","s":1772359200,
  "ms":1772359200000,"later":1772359260000,"old":1000000000000,"ns":1772359200000000001}`;

test.each([
  ["[end - start, end - ms, s - end]", "[330.1,330.1,-330.1]"],
  [
    "[start + 1h, 90 + start, start - 0.5]",
    '["2026-03-01T11:00:00Z","2026-03-01T10:01:30Z","2026-03-01T09:59:59.500Z"]',
  ],
  [
    "[start - 2000d, ms + 1m, ns - 1d]",
    '["2020-09-08T10:00:00Z","2026-03-01T10:01:00Z","2026-02-28T10:00:00.000000001Z"]',
  ],
  ["[later - ms, later - ms > 5m, abs(ms - later) == 1m, (later - ms) / 1m]", "[60000,false,true,1]"],
  ["[ms - old + 1s, (later - ms) / 1000 == 1m]", "[772359201,true]"],
  ["[start == ms, end > s, start + 1h > end, now() - start, ms > now() - 1d]", "[true,true,true,60,true]"],
  [
    "[toEpoch(end), toISO(ms), formatTime(s, '%G-W%V-%u %j %-d %%')]",
    '[1772359530.1,"2026-03-01T10:00:00Z","2026-W09-7 060 1 %"]',
  ],
  [
    "[parseTime('31/01/2026', '%d/%m/%Y'), parseTime('Mar  1 10:00', '%b %e %R')]",
    '["2026-01-31T00:00:00Z","2026-03-01T10:00:00Z"]',
  ],
  ["[parseTime('31/02/2026', '%d/%m/%Y'), start + 1e15, start + end]", "[null,null,null]"],
])("%s is %s", (formula, result) => expect(evaluate(formula, TIMES, { now: 1772359260000 })).toBe(result));
