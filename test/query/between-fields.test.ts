import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { newScope, recordOf, where } from "../support/scopes";

const value = fc.constantFrom(
  ...`1|1.0|"1"|"1.0"|"01"|-3|NaN|"NaN"|true|"true"|"TRUE"|null|"null"|"a"|"A"|"z"|"é"|"e\\u0301"|{"k":1}|{"k":1.0}|1772359200|"1772359200"|1772359200000|1572359200000|9772359200|"2026-03-01T10:00:00Z"|"1 Mar 2026 10:00:00 GMT"|"2020-01-01"|9007199254740993|"9007199254740993"`.split(
    "|",
  ),
);

test("a summary of many values gives what they give one by one", () => {
  const operator = fc.constantFrom("=", "=", "<", "<=", ">", ">=");
  const others = fc.array(value, { minLength: 1, maxLength: 5 });
  const property = fc.property(operator, value, others, fc.boolean(), (sign, left, rights, ignoreCase) => {
    const condition = where(`a${sign}%{b[]}`, newScope(ignoreCase), "some");
    const holds = (list) => condition.holds(recordOf(`{"a":${left},"b":[${list}]}`));
    expect(holds(Array(9).fill(rights))).toBe(rights.some(holds));
  });
  fc.assert(property, { numRuns: runs(1500) });
});

test.each(["=", "<"])("%s does not compare each of 50,000 elements with each of as many", async (operator) => {
  const numbers = Array.from({ length: 50_000 }, (_, index) => index);
  const input = JSON.stringify({ a: numbers.map((x) => ({ x })), b: numbers.map((y) => -1 - y) });
  expect(await quietly(["count", "-w", `a[].x${operator}%{b[]}`], input)).toBe("0");
});

test.each([
  ["some", "a[].x=%{a[].y}", '{"a":[{"x":1,"y":2},{"x":2,"y":1}]}', "false"],
  ["every", "a[].x!=%{a[].y}", '{"a":[{"x":1,"y":2},{"x":2,"y":1}]}', "true"],
  ["every", "a.*.x<%{a.*.y}", '{"a":{"p":{"x":3,"y":2},"q":{"x":1,"y":9}}}', "false"],
  ["some", "a[].b[].x=%{a[].y}", '{"a":[{"b":[{"x":1}],"y":2},{"b":[{"x":2}],"y":1}]}', "false"],
  ["some", "a[].x=%{b[].x}", '{"a":[{"x":1},{"x":2}],"b":[{"x":2},{"x":3}]}', "true"],
])("paths through one array move together: %s %s", async (command, condition, input, verdict) => {
  expect((await jsontool([command, "-w", condition], input)).stdout).toBe(`${verdict}\n`);
});
