import { expect, test } from "vitest";
import { compile, DRAFTS, recordOf, refusalOf } from "../../support/schemas";

test.each([
  [{ $schema: DRAFTS[4], minimum: 17, exclusiveMinimum: true }, "18", "17"],
  [{ $schema: DRAFTS[4], maximum: 17, exclusiveMaximum: false }, "17", "18"],
  [{ $schema: DRAFTS[2019], contains: true, items: [true], unevaluatedItems: false }, "[1]", "[1,2]"],
  [{ contains: { type: "number" }, unevaluatedItems: false }, "[1,2]", "[1,null]"],
  [{ anyOf: [{ properties: { a: { type: "string" } } }, true], unevaluatedProperties: false }, '{"a":""}', '{"a":1}'],
  [{ type: "string", nullable: true }, "null", "1"],
  [{ type: "number" }, "1e3", "NaN"],
  [{ format: "int32" }, "-2147483648", "2147483648"],
  [{ format: "int32" }, '"text"', "1.5"],
  [{ format: "int64" }, "9223372036854775807", "9223372036854775808"],
  [{ format: "int64" }, "-9223372036854775808", "-9223372036854775809"],
  [{ format: "date-time" }, '"2024-02-29T00:00:00Z"', '"2023-02-29T00:00:00Z"'],
  [{ format: "date", formatMinimum: "2024-01-01" }, '"2024-01-01"', '"2023-12-31"'],
  ['{"maximum":9007199254740992}', "9007199254740992", "9007199254740993"],
  ['{"const":[9007199254740993]}', "[9007199254740993]", "[9007199254740992]"],
  [{ multipleOf: 2 }, "9007199254740994", "9007199254740993"],
  [{ uniqueItems: true }, "[9007199254740992,9007199254740993]", '["a","\\u0061"]'],
  ['{"properties":{"__proto__":{"type":"string"}}}', '{"__proto__":""}', '{"__proto__":1}'],
  [{ required: ["__proto__"] }, '{"__proto__":1}', "{}"],
  [{ required: ["ab", "é"] }, '{"\\u0061b":1,"\\u00e9":1}', '{"ab":1,"a\\u0062":2}'],
  [{ properties: { a: { type: "string" } } }, '{"a":1,"a":2,"a":""}', '{"a":1,"a":"","a":1}'],
  [{ maxProperties: 1 }, '{"a":1,"a":2}', '{"a":1,"b":2}'],
  [{ enum: [..."abcdefgh"].map((letter) => `x${letter}`) }, '"xh"', '"xi"'],
  [{ maxLength: 1 }, '"\\ud83d\\ude00"', '"é\\n"'],
  [{ pattern: "^.{2}$" }, '"😀😀"', '"😀"'],
  [{ pattern: "^\\_$" }, '"_"', '"a"'],
  [{ patternProperties: { "^(a+)+$": false } }, `{"${"a".repeat(60)}!":1}`, '{"aa":1}'],
  [{ pattern: "^(a+)+$" }, '"a"', `"${"a".repeat(60)}😀"`],
  [{ $schema: DRAFTS[7], $ref: "#/definitions/n", minimum: 5, definitions: { n: { type: "number" } } }, "1", "[]"],
  [{ $ref: "#/$defs/n", minimum: 5, $defs: { n: { type: "number" } } }, "5", "1"],
])("%j takes %s and refuses %s", (schema, good, bad) => {
  expect(compile(schema).verdicts(good, bad)).toEqual([true, false]);
});

test("a recursive schema follows the deepest record", () => {
  const { verdicts } = compile({ anyOf: [{ type: "integer" }, { type: "object", properties: { a: { $ref: "#" } } }] });
  const nested = (leaf) => `${'{"a":'.repeat(1000)}${leaf}${"}".repeat(1000)}`;
  expect(verdicts(nested("1"), nested("null"))).toEqual([true, false]);
});

test("a reference that leads only to itself is an error", () => {
  const { examiner } = compile({ $ref: "#" });
  expect(refusalOf(() => examiner.passes(recordOf("1"))).hint).toContain("leads to itself");
});

test.each([
  [{ type: "array" }, true],
  [{ type: ["array", "null"], title: "list" }, true],
  [{ items: { required: ["key"] }, minItems: 1, description: "list" }, true],
  [{ $ref: "#/$defs/list", $defs: { list: { type: "array" } } }, true],
  [{ anyOf: [{ maxItems: 0 }, { contains: true }] }, true],
  [{}, false],
  [{ type: ["array", "object"], items: true }, false],
  [{ items: true, required: ["a"] }, false],
  [{ anyOf: [{ type: "array" }, { type: "string" }] }, false],
  [{ properties: { a: { type: "array" } } }, false],
])("whether %j is only about arrays: %s", (schema, expected) => {
  expect(compile(schema).examiner.isOnlyAboutArrays).toBe(expected);
});
