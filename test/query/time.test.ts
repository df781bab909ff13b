import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../src/json/literal";
import { Builder } from "../../src/kernel/builder";
import { parseEpoch, timeOf } from "../../src/query/time/reading";
import { parseWrittenTime } from "../../src/query/time/spellings";
import { requireZone, UTC } from "../../src/query/time/zone";
import { runs } from "../support/runs";

const builder = new Builder();
const read = (json) => timeOf(parseJson(json, builder));
const TEN_O_CLOCK = Date.UTC(2026, 2, 1, 10) / 1000;

test("both readers of ISO 8601 agree with Date", () => {
  const date = fc.date({ min: new Date("0001-01-02"), max: new Date("9999-12-30"), noInvalidDate: true });
  const property = fc.property(date, fc.constantFrom("Z", "+05:30", "-08:00"), (moment, zone) => {
    const text = moment.toISOString().replace("Z", zone);
    const seconds = Math.floor(Date.parse(text) / 1000);
    const expected = { seconds, nanos: (Date.parse(text) - seconds * 1000) * 1e6 };
    expect(read(`"${text}"`)).toEqual(expected);
    expect(parseWrittenTime(text).instant).toEqual(expected);
  });
  fc.assert(property, { numRuns: runs(1000) });
});

test.each([
  ['"2026-03-01 10:00"', 0],
  ['"2026-03-01 10:00:00,250"', 250e6],
  ['"2026-03-01T11:00:00.000000001+0100"', 1],
  ['"2026-03-01 11:00:00.5 +0100 CET"', 500e6],
  ['"2026\\/03\\/01 10:00:00"', 0],
  ['"20260301T100000Z"', 0],
  ['"Sun, 01 Mar 2026 05:00:00 EST"', 0],
  ['"01/Mar/2026:11:00:00 +0100"', 0],
  ['"March 1, 2026 10:00 AM"', 0],
  ['"Sun Mar  1 10:00:00 UTC 2026"', 0],
  ['"2026-03-01T11:00:00+01:00[Europe/Paris]"', 0],
  ['"2026-03-01T11:00:00[Europe/Paris]"', 0],
  ['"2026-03-01 13:00:00 +0300 +03"', 0],
  ['"2026-03-01 10:00:00.1 +0000 UTC m=+0.001"', 100e6],
  ['"2026-03-01T10Z"', 0],
  ['"2026-03-01T10"', 0],
  ["1772359200.25", 250e6],
  ["1.7723592e9", 0],
  ["1772359200123", 123e6],
  ['"1772359200000001"', 1000],
  ["1772359200000000001", 1],
])("%s is ten o'clock", (json, nanos) => {
  expect(read(json)).toEqual({ seconds: TEN_O_CLOCK, nanos });
});

test.each([
  '"01/02/2026"',
  '"20260301"',
  "20260301",
  '"2026-02-30"',
  '"2026-03-01T24:00:00Z"',
  '"2026-03-01T10:00:00Zx"',
  '"1 Foo 2026"',
  '"2026-03-01T10-05"',
  '"2026-03-01T10:00[Mars/Olympus]"',
  "20260301100000",
  '"20260301100000"',
  "10003564800",
  "-1772359200",
  "true",
])("%s is not a time", (json) => expect(read(json)).toBeUndefined());

test("a time that is read on its bytes is the one that its text gives", () => {
  const pieces = (...choices) =>
    fc.tuple(...choices.map((each) => fc.constantFrom(...each))).map((parts) => parts.join(""));
  const fractions = ["", ".", ".5", ",123", ".000001", ".123456789123"];
  const written = pieces(
    ["2026-03-29", "2026-10-25", "2026-02-30"],
    ["T", " "],
    ["02:30:00", "23:59:60", "24:00:00"],
    fractions,
    ["", "Z", "+01:00", "-0530", "+01", "+24:00", "+01:60", " UTC", "Zx"],
  );
  const epoch = pieces(
    ["", "0", "-"],
    ["17723592", "177235920", "9999999999"],
    ["", "0", "012", "012345", "0123456789"],
    fractions,
    ["", "e1"],
  );
  const property = fc.property(
    fc.oneof(written, epoch),
    fc.constantFrom(UTC, requireZone("Europe/Berlin")),
    (text, zone) => {
      const expected = parseWrittenTime(text, zone)?.instant ?? parseEpoch(text);
      for (const value of [parseJson(`"${text}"`, builder), parseJson(text, new Builder())].filter(Boolean))
        expect(timeOf(value, zone)).toEqual(expected);
    },
  );
  fc.assert(property, { numRuns: runs(2000) });
});
