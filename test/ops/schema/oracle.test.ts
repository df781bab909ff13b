// Random schemas and values must get the verdicts of @hyperjump/json-schema, which passes the official suite.
import "@hyperjump/json-schema/draft-04";
import "@hyperjump/json-schema/draft-06";
import "@hyperjump/json-schema/draft-07";
import "@hyperjump/json-schema/draft-2019-09";
import { registerSchema, unregisterSchema, validate } from "@hyperjump/json-schema/draft-2020-12";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, DRAFTS, recordOf } from "../../support/schemas";

const name = fc.constantFrom("a", "ab", "b", "é", "");
const number = fc.constantFrom(-1, 0, 1, 1.5, 2, 3);
const count = fc.nat(2);
const some = (item) => fc.uniqueArray(item, { minLength: 1, maxLength: 3, selector: (each) => JSON.stringify(each) });
const mapOf = (item, key = name) => fc.dictionary(key, item, { maxKeys: 3, noNullPrototype: true });
const scalar = fc.oneof(name, number, fc.constantFrom(null, true, false, "😀"));
const containerOf = (item) => fc.oneof(fc.array(item, { maxLength: 3 }), mapOf(item));
const value = fc.oneof(scalar, containerOf(scalar), containerOf(fc.oneof(scalar, containerOf(scalar))));
const pattern = fc.constantFrom("^a", "b$", "^.$");

function assertions(draft) {
  return {
    type: some(fc.constantFrom("null", "boolean", "integer", "number", "string", "array", "object")),
    enum: some(scalar),
    required: some(name),
    uniqueItems: fc.boolean(),
    multipleOf: fc.constantFrom(0.5, 2),
    pattern,
    ...{ minimum: number, maximum: number, minLength: count, maxLength: count },
    ...{ minItems: count, maxItems: count, minProperties: count, maxProperties: count },
    ...(draft >= 6 && { const: value, exclusiveMinimum: number, exclusiveMaximum: number }),
    ...(draft >= 2019 && { dependentRequired: mapOf(some(name)), minContains: count, maxContains: count }),
  };
}

function applicators(draft, schema) {
  const list = fc.array(schema, { minLength: 1, maxLength: 3 });
  return [
    ...["allOf", "anyOf", "oneOf"].map((keyword) => [keyword, list]),
    ...["not", "additionalProperties", "items"].map((keyword) => [keyword, schema]),
    ["properties", mapOf(schema)],
    ["patternProperties", mapOf(schema, pattern)],
    ...(draft >= 6 ? [["propertyNames", schema]] : []),
    // The other validator lets `contains` count for unevaluatedItems in 2019-09, which only 2020-12 does.
    ...(draft >= 6 && draft !== 2019 ? [["contains", schema]] : []),
    ...(draft >= 7 ? ["if", "then", "else"] : []).map((keyword) => [keyword, schema]),
    ...(draft >= 2019 ? ["unevaluatedItems", "unevaluatedProperties"] : []).map((keyword) => [keyword, schema]),
    draft >= 2019 ? ["dependentSchemas", mapOf(schema)] : ["dependencies", mapOf(fc.oneof(schema, some(name)))],
    [draft >= 2020 ? "prefixItems" : "items", list],
    [draft >= 2020 ? "items" : "additionalItems", schema],
  ];
}

function objectOf(keywords, maxLength) {
  const entry = fc.oneof(...keywords.map(([keyword, arbitrary]) => fc.tuple(fc.constant(keyword), arbitrary)));
  return fc.array(entry, { minLength: 1, maxLength }).map(Object.fromEntries);
}

function schemas(draft) {
  const simple = objectOf(Object.entries(assertions(draft)), 2);
  const leaf = draft >= 6 ? fc.oneof(simple, fc.boolean()) : simple;
  return objectOf(applicators(draft, fc.oneof(leaf, objectOf(applicators(draft, leaf), 3))), 4);
}

test.each(Object.keys(DRAFTS))("draft %s agrees with another validator", async (draft) => {
  const uri = "https://example.test/schema";
  const verdicts = new Set();
  await fc.assert(
    fc.asyncProperty(
      schemas(Number(draft)),
      fc.array(value, { minLength: 20, maxLength: 20 }),
      async (body, values) => {
        const schema = { $schema: DRAFTS[draft], ...body };
        registerSchema(structuredClone(schema), uri);
        const oracle = await validate(uri).finally(() => unregisterSchema(uri));
        const { examiner } = compile(schema);
        for (const each of values) {
          const record = recordOf(JSON.stringify(each));
          const passes = examiner.passes(record);
          expect(passes, JSON.stringify(each)).toBe(oracle(each).valid);
          if (!passes) expect(examiner.failure(record).message).toContain("; found ");
          expect(examiner.violations(record).length === 0).toBe(passes);
          verdicts.add(passes);
        }
      },
    ),
  );
  expect(verdicts.size).toBe(2);
});
