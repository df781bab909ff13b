import { expect, test } from "vitest";
import { compile, DRAFTS, refusalOf } from "../../support/schemas";

const INTEGER = { type: "integer" };
const WEB = "https://example.test";

test.each([
  ["a pointer with escapes", { $ref: "#/$defs/a~1b%20c", $defs: { "a/b c": INTEGER } }, {}],
  ["a pointer past unknown keywords", { $ref: "#/components/0/n", components: [{ n: INTEGER }] }, {}],
  ["an anchor", { $ref: "#n", $defs: { x: { $anchor: "n", ...INTEGER } } }, {}],
  ["draft 4's id", { $schema: DRAFTS[4], allOf: [{ $ref: "#n" }], definitions: { x: { id: "#n", ...INTEGER } } }, {}],
  [
    "an $id before a file",
    { $ref: "n.json", $defs: { x: { $id: "n.json", ...INTEGER } } },
    { files: { "n.json": false } },
  ],
  [
    "a file above, beyond the top of the $id",
    { $id: `${WEB}/s.json`, $ref: "../b/n.yaml#/$defs/n" },
    { name: "a/s.json", files: { "b/n.yaml": "$defs: {n: {type: integer}}" } },
  ],
  [
    "a file beside the file that names it",
    { $ref: "b/m.json" },
    { files: { "b/m.json": { $id: "urn:x:m", $ref: "n.json" }, "b/n.json": INTEGER, "n.json": false } },
  ],
  ["a URL beside the $id", { $id: `${WEB}/v1/s.json`, $ref: `${WEB}/v1/n.json` }, { files: { "n.json": INTEGER } }],
  [
    "the $id of a file that is read later",
    { allOf: [{ $ref: "urn:x:n" }, { $ref: "n.json" }] },
    { files: { "n.json": { $id: "urn:x:n", ...INTEGER } } },
  ],
  [
    "the longest --ref, before a file beside it",
    { $id: `${WEB}/v1/s.json`, $ref: "n.json" },
    {
      refs: [`${WEB}=all`, `${WEB}/v1/=one`],
      files: { "one/n.json": INTEGER, "all/v1/n.json": false, "n.json": false },
    },
  ],
])("a $ref finds %s", (_, schema, options) => {
  expect(compile(schema, options).verdicts("1", '"x"')).toEqual([true, false]);
});

test("each file and each embedded schema keeps its own draft", () => {
  const tuple = { $schema: DRAFTS[2020], prefixItems: [INTEGER] };
  const old = compile({ $schema: DRAFTS[7], $ref: "new.json" }, { files: { "new.json": tuple } });
  expect(old.verdicts([1], ["x"])).toEqual([true, false]);
  const four = { $schema: DRAFTS[4], id: "urn:x:four", minimum: 1, exclusiveMinimum: true };
  expect(compile({ $ref: "urn:x:four", $defs: { four } }).verdicts("2", "1")).toEqual([true, false]);
});

test("a file that names no draft has that of its referrer", () => {
  const files = { "n.json": { minimum: 1, exclusiveMinimum: true } };
  expect(compile({ $schema: DRAFTS[4], $ref: "n.json" }, { files }).verdicts("2", "1")).toEqual([true, false]);
});

test.each([
  [DRAFTS[2020], { $dynamicAnchor: "node" }, { $dynamicRef: "#node" }],
  [DRAFTS[2019], { $recursiveAnchor: true }, { $recursiveRef: "#" }],
])("a recursive schema of %s can be extended", ($schema, anchor, reference) => {
  const files = { "tree.json": { $schema, ...anchor, properties: { child: reference } } };
  const { verdicts } = compile({ $schema, ...anchor, $ref: "tree.json", unevaluatedProperties: false }, { files });
  expect(verdicts({ child: { child: {} } }, { child: { chlid: {} } })).toEqual([true, false]);
});

test.each(Object.values(DRAFTS))("the meta-schema %s is built in", ($ref) => {
  const { verdicts } = compile({ $ref });
  expect(verdicts({ items: { minLength: 1 } }, { items: { minLength: -1 } })).toEqual([true, false]);
});

test("a custom meta-schema chooses the vocabularies", () => {
  const withVocabulary = ($vocabulary) =>
    compile(
      { $schema: `${WEB}/meta.json`, minimum: 5, items: false },
      { refs: [`${WEB}/=web`], files: { "web/meta.json": { $schema: DRAFTS[2020], $vocabulary } } },
    );
  const { verdicts } = withVocabulary({ "https://json-schema.org/draft/2020-12/vocab/applicator": true });
  expect(verdicts("1", [1])).toEqual([true, false]);
  expect(refusalOf(() => withVocabulary({ [`${WEB}/own`]: true })).text).toContain("is required, and is not known");
});

test("a URL is not fetched, and the hint names --ref", () => {
  expect(refusalOf(() => compile({ $ref: `${WEB}/v1/n.json` }))).toEqual({
    place: "s.json:1:9",
    text: `cannot follow the reference ${WEB}/v1/n.json: schemas are never fetched`,
    hint: `keep a copy in a folder, and name it with --ref ${WEB}/v1/=DIR`,
  });
  expect(refusalOf(() => compile(true, { refs: ["schemas"] })).text).toContain("is not URL=DIR");
});

test("two rules share no $id", () => {
  const [numbers, strings] = ["number", "string"].map((type) => compile({ $id: `${WEB}/s.json`, type }));
  expect([...numbers.verdicts("1"), ...strings.verdicts("1")]).toEqual([true, false]);
  expect(refusalOf(() => compile({ $ref: `${WEB}/s.json` })).text).toContain("cannot follow");
});
