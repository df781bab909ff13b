import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { divide, remainder } from "../../../src/query/scalars/decimal";
import { jsontool, partialResults, quietly } from "../../support/in-process";
import { runs } from "../../support/runs";

describe.each([
  ["12345678901234567.10", "12345678901234567.99", -1],
  ["123e4567", "987e6543", -1],
  ["-123e4567", "-124e4567", 1],
  ["1e999", "Infinity", -1],
  ["1e-999", "0", 1],
  ["0.1", "0.100000000000000001", -1],
  ["0.1", "0.099999999999999999999", 1],
  ["12345678901234567168", "1.2345678901234567e19", 1],
  ["0.1", "0.10000000000000001", 0],
  ["0.1", "0.1000000000000000000000", 0],
  ["12345678901234567890", "12345678901234567890.0", 0],
  ["1.23456789012345678901e2", "123.456789012345678901", 0],
  ["123e4567", "1.230e4569", 0],
])("%s and %s", (a, b, order) => {
  const pair = `{"a":${a},"b":${b}}`;
  const both = `{"v":${a}}\n{"v":${b}}`;
  const literal = b === "Infinity" ? [] : [b];

  test("compare as their decimals do", async () => {
    const tests = [
      ...["a=%{b}", `a=${b}`].map((condition) => ["-w", condition, order === 0]),
      ...["%{b}", ...literal].flatMap((right) => [
        ["-w", `a<${right}`, order < 0],
        ["-w", `a>=${right}`, order >= 0],
      ]),
      ...["b", ...literal].flatMap((right) => [
        ["-e", `a == ${right}`, order === 0],
        ["-e", `a > ${right}`, order > 0],
      ]),
      ["-m", `{"a":${b}}`, order === 0],
      ["-e", "[a] == [b]", order === 0],
    ];
    for (const [flag, condition, holds] of tests)
      expect(await quietly(["count", flag, condition], pair), condition).toBe(String(Number(holds)));
  });

  test("are one key only if they are equal", async () => {
    for (const command of ["uniqBy v", "uniqBy .", "countBy v"])
      expect(await quietly(`${command} then count`, both), command).toBe(order === 0 ? "1" : "2");
  });

  test("are ordered so", async () => {
    const greatest = order < 0 ? b : a;
    for (const command of ["sortBy v:desc then take 1", "maxBy v", "aggregate v=max(v)"])
      expect(await quietly(command, both), command).toBe(`{"v":${greatest}}`);
  });
});

describe("decimal arithmetic", () => {
  const decimal = (most) =>
    fc.record({
      digits: fc.bigInt(-most, most).filter((digits) => digits !== 0n),
      places: fc.integer({ min: -3, max: 12 }),
    });
  const numberOf = ({ digits, places }) => Number(`${digits}e${-places}`);

  test("a quotient of few digits is exact", () => {
    fc.assert(
      fc.property(decimal(9_999_999n), decimal(99_999_999n), (quotient, divisor) => {
        const product = numberOf({
          digits: quotient.digits * divisor.digits,
          places: quotient.places + divisor.places,
        });
        expect(divide(product, numberOf(divisor))).toBe(numberOf(quotient));
      }),
      { numRuns: runs(3000) },
    );
  });

  test("a quotient that does not end is the binary one", () => {
    fc.assert(
      fc.property(decimal(999_999_999n), decimal(99_999n), (left, right) => {
        const divisor = { ...right, digits: right.digits * 7n };
        fc.pre(left.digits % 7n !== 0n);
        expect(divide(numberOf(left), numberOf(divisor))).toBe(numberOf(left) / numberOf(divisor));
      }),
      { numRuns: runs(3000) },
    );
  });

  test("a remainder is exact", () => {
    fc.assert(
      fc.property(decimal(999_999_999n), decimal(99_999n), (left, { digits }) => {
        const rest = remainder(numberOf(left), numberOf({ digits, places: left.places }));
        expect(Number(rest) + 0).toBe(numberOf({ digits: left.digits % digits, places: left.places }));
      }),
      { numRuns: runs(3000) },
    );
  });
});

describe("true and false in a sum or mean", () => {
  test.each([
    ["sumBy v", "2"],
    ["meanBy v", "0.5"],
    ["aggregate 's=sum(v),m=mean(v == true)'", '{"s":2,"m":0.4}'],
    ["aggregate l=list(v) then map sum(l)", "2"],
  ])("%s counts them", async (command, expected) => {
    expect(await quietly(command, '{"v":true}{"v":false}{"v":null}{"v":true}{"v":false}')).toBe(expected);
  });

  test("are skipped in a group that has a number, even 0, and also across partial results", async () => {
    const parts = await partialResults("sumBy v --by k", ['{"k":1,"v":true}{"k":2,"v":true}', '{"k":1,"v":0}']);
    const { stdout, stderr } = await jsontool("combine then map sum", parts);
    expect(stdout).toBe("0\n1\n");
    expect(stderr).toContain("warning: sumBy skipped 1 boolean among numbers");
  });
});

test.each([
  ['"2026-03-01" + 1d', "", "2026-03-02T00:00:00Z"],
  ['1h + "2026-03-01" + 30m', "", "2026-03-01T01:30:00Z"],
  ['"in " + 1m', "", "in 60"],
  ['"2026-01-31" + 1mo', "", "2026-02-28T00:00:00Z"],
  ['"2024-02-29T10:00:00.5Z" + 1y', "", "2025-02-28T10:00:00.500Z"],
  ['"2026-03-31" - 1mo', "", "2026-02-28T00:00:00Z"],
  ['"2026-03-31" + -13mo', "", "2025-02-28T00:00:00Z"],
  ["1772359200 + 2w", "", "2026-03-15T10:00:00Z"],
  ['formatTime("2026-10-20" + 2w, "%F %H %Z")', "Europe/Berlin", "2026-11-03 00 CET"],
  ['formatTime("2026-10-20" + 336h, "%F %H")', "Europe/Berlin", "2026-11-02 23"],
  ['formatTime("2026-03-29T12:00" - 1d, "%H %Z")', "Europe/London", "12 GMT"],
  ['formatTime("2026-07-01", "%Z")', "Australia/Adelaide", "ACST"],
  ['formatTime("2026-07-01", "%Z")', "America/Sao_Paulo", "-03:00"],
  ['formatTime("2026-07-01", "%Z")', "", "UTC"],
  ['parseTime("1772359200.25", "%s")', "", "2026-03-01T10:00:00.250Z"],
  ['parseTime("1772359200.25", "%s.%f")', "", "2026-03-01T10:00:00.250Z"],
  ['parseTime("-0.25", "%s")', "", "1969-12-31T23:59:59.750Z"],
])("%s in the zone %j is %s", async (formula, zone, expected) => {
  expect(await quietly(["map", "-r", "-e", formula, ...(zone ? ["--tz", zone] : [])], "{}")).toBe(expected);
});
