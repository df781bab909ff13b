// Comparisons between values of different kinds, and text that only looks like a time.
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";

test.each([
  ["a=%{b}", '{"a":"2026-03-01T11:00:00+01:00","b":"2026-03-01T10:00:00Z"}', true],
  ["a=%{b}", '{"a":1772359200,"b":1772359200000}', false],
  ["a=%{b}", '{"a":"1.0","b":"1"}', false],
  ["a=%{b}", '{"a":"1.0","b":1}', true],
  ["a=%{b}", '{"a":1772359200,"b":"2026-03-01T10:00:00Z"}', true],
  ["a=%{b}", '{"a":null,"b":"null"}', false],
  ['a="1"', '{"a":212}', false],
  ['a="1"', '{"a":[1]}', false],
  ["a=1", '{"a":NaN}', false],
  ["a=%{b}", '{"a":null}', true],
  ["a<%{b}", '{"a":1,"b":"x"}', false],
  ["a<%{b}", '{"a":"10","b":"x"}', false],
  ["a>%{b}", '{"a":"x","b":"10"}', false],
  ["a<%{b}", '{"a":"2026-03-01","b":"x"}', false],
  ["a<%{b}", '{"a":false,"b":true}', false],
  ["a<2026-03-01", '{"a":"soon"}', false],
  ["a=..", '{"a":1}', false],
  ["a=1..x", '{"a":"1..x"}', true],
  ["a=NaN", '{"a":1}', false],
  ["a~^true$", '{"a":true}', true],
  ["a:primitive", '{"a":[]}', false],
  ["a:json", '{"a":"{oops"}', false],
  ["a:json", '{"a":1212}', false],
])("%s of %s is %s", async (condition, record, holds) => {
  expect((await jsontool(["count", "-w", condition], record)).stdout).toBe(holds ? "1\n" : "0\n");
});

test("values that cannot be compared are counted in a warning, but null is not", async () => {
  const { stderr } = await jsontool("count -w a<%{b}", '{"a":1,"b":"x"} {"a":null,"b":1}');
  expect(stderr).toContain("1 value could not be compared");
});

test("--match takes NaN to equal NaN, and nothing else", async () => {
  expect(await quietly(`filter -m '{"a":NaN}'`, '{"a":NaN} {"a":1}')).toBe('{"a":NaN}');
  expect(await quietly(`filter -m '{"a":1}'`, '{"a":NaN} {"a":1}')).toBe('{"a":1}');
});

test.each([
  "2026-13-01T10:00:00Z",
  "2026-03-00T10:00:00Z",
  "2026-03-01T10:60:00Z",
  "2026-03-01T10:00:61Z",
  "2026-03-01T10:00:00.Z",
  "2026-03-01T10:00:00+24:00",
  "2026-03-01T10:0::00Z",
  "2026-03-01T10:1/:00Z",
])("%s is not a time", async (text) => {
  expect(await quietly("count -w .:time", `"${text}" "2026-03-01T10:00:00Z"`)).toBe("1");
});

test("--level still reads a level after thousands of other spellings", async () => {
  const others = Array.from({ length: 5000 }, (_, index) => `{"level":"custom${index}"}\n`).join("");
  const { stdout } = await jsontool("count --level error", `${others}{"level":"error"} {"level":5} {"level":500}`);
  expect(stdout).toBe("1\n");
});
