import { expect, test } from "vitest";
import { sourceOf } from "../../../src/json/value";
import { compile, DRAFTS, recordOf, refusalOf } from "../../support/schemas";

test("a failure has the path and the address of its value", () => {
  const { examiner } = compile({ properties: { items: { items: { properties: { price: { minimum: 0 } } } } } });
  const text = '{"items": [{}, {"price": 1},\n {"a": [], "price": -1.50}]}';
  const record = recordOf(text);
  const { path, value, message } = examiner.failure(record);
  expect([path, value - record.start, sourceOf(value)]).toEqual(["items[2].price", text.indexOf("-1"), "-1.50"]);
  expect(message).toBe("items[2].price must be at least 0; found -1.50");
});

const shape = (kind, size) => ({ properties: { kind: { const: kind }, ...size } });
const SHAPES = { oneOf: [shape("circle", { r: { enum: [1, 2] } }), shape("square", { side: { type: "number" } })] };

test.each([
  [{ required: ["id"] }, {}, "the record must have the field id; found {}"],
  [{ additionalProperties: false }, { "a:b": 1 }, '["a:b"] is not allowed; found 1'],
  [{ items: { minLength: 2 } }, ["ab", "a"], "[1] must have at least 2 characters; found 1"],
  [{ uniqueItems: true }, [1, 2, 1], "[2] must not repeat element [0]; found 1"],
  [{ propertyNames: { pattern: "^a" } }, { b: 1 }, "b has a wrong name, which must match the pattern ^a; found 1"],
  [{ anyOf: [{ type: "string" }, { type: "null" }] }, 1, "the record must be a string or null; found 1"],
  [{ anyOf: [{ type: "null" }, { items: { type: "integer" } }] }, [true], "[0] must be an integer; found true"],
  [SHAPES, { kind: "circle", r: 3 }, "r must be one of 1, 2; found 3"],
  [SHAPES, { kind: "line" }, 'kind must be "circle" or "square"; found "line"'],
  [SHAPES, {}, 'the record must fit exactly one of the 2 schemas under "oneOf", but fits 2; found {}'],
])("%j explains %j", (schema, record, message) => {
  expect(compile(schema).examiner.failure(recordOf(record)).message).toBe(message);
});

test.each([
  ["s.json", '{\n "items": {"type": "text"}}', "2:20", 'items.type must be the name of a type; found "text"'],
  ["s.yaml", "allOf:\n  - required: true", "2:15", "allOf[0].required must be a list of names; found true"],
  ["s.json", '{"$defs":{"a":{"minLength":-1}}}', "1:28", "$defs.a.minLength must be a whole number"],
  ["s.json", '{"multipleOf":0}', "1:15", "must be a number above 0"],
  ["s.json", "[]", "1:1", "the schema must be an object or a boolean"],
  ["s.yaml", "", "1:1", "the schema must be an object or a boolean"],
  ["s.json", '{"pattern":"("}', "1:12", "is not a regular expression"],
  ["s.json", '{"$ref":"#/$defs/a"}', "1:9", "leads to nothing"],
  ["s.json", '{"$ref":"#/title","title":""}', "1:27", "title must be an object or a boolean"],
  ["s.json", '{"$ref":"n.json"}', "1:9", "cannot read n.json"],
  ["s.json", '{"$schema":"http://json-schema.org/draft-03/schema#"}', "1:12", "is written for"],
  ["s.json", '{"anyOf":[{"$id":"a"},{"$id":"a","not":{}}]}', "1:23", "two different schemas"],
  ["s.json", "```json\n{}\n```", "1:1", "code fence"],
])("%s with %j is refused at %s", (name, text, position, cause) => {
  expect(refusalOf(() => compile(text, { name }))).toMatchObject({
    place: `${name}:${position}`,
    text: expect.stringContaining(cause),
  });
});

test("what checks nothing is pointed out once", () => {
  const typos = { requird: [], format: "phone", "x-owner": "", prefixItems: [] };
  expect(compile({ $schema: DRAFTS[7], ...typos, items: typos }).said).toMatchObject([
    { severity: "warn", hint: "did you mean required?" },
    { severity: "note", text: "the keyword prefixItems is ignored, since the schema is read as draft 7" },
    { severity: "warn", text: "the format phone is unknown, and ignored" },
  ]);
});
