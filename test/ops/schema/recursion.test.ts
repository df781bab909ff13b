// Each of these would outlast any timeout if the work doubled with each level.
import { expect, test } from "vitest";
import { jsontool } from "../../support/in-process";
import { compile, DRAFTS, recordOf } from "../../support/schemas";
import { scratch } from "../../support/scratch";

const DEPTH = 100;
const SELF = { $ref: "#" };
const tagged = (tag, child = SELF) => ({ properties: { c: child, t: { const: tag } } });
const branches = (child) => ["a", "b", "c"].map((tag) => tagged(tag, child));
const nested = (leaf, depth = DEPTH) => `${'{"c":'.repeat(depth)}${JSON.stringify(leaf)}${',"t":"b"}'.repeat(depth)}`;

test.each(
  Object.entries({
    oneOf: { oneOf: branches() },
    anyOf: { anyOf: branches() },
    allOf: { allOf: [tagged("b"), tagged("b")] },
    if: { if: tagged("a"), else: tagged("b") },
    not: { not: tagged("a"), allOf: [tagged("b")] },
    patternProperties: { ...tagged("b"), patternProperties: { c: SELF } },
    dependentSchemas: { ...tagged("b"), dependentSchemas: { c: tagged("b") } },
    unevaluatedProperties: {
      anyOf: [0, 1, 2].map((index) => ({ $ref: `#/$defs/${index}` })),
      unevaluatedProperties: false,
      $defs: { ...branches() },
    },
    $dynamicRef: { $dynamicAnchor: "node", oneOf: branches({ $dynamicRef: "#node" }) },
    $recursiveRef: { $schema: DRAFTS[2019], $recursiveAnchor: true, oneOf: branches({ $recursiveRef: "#" }) },
  }),
)("a recursive schema with %s meets each child a few times, also to explain a failure", (_, schema) => {
  const { verdicts, examiner } = compile(schema);
  expect(verdicts(nested({ t: "b" }), nested({ t: "x" }))).toEqual([true, false]);
  const [record, path] = [recordOf(nested({ t: "x" })), `${"c.".repeat(DEPTH)}t`];
  expect(examiner.failure(record).path).toBe(path);
  expect(new Set(examiner.violations(record).map((violation) => violation.path))).toEqual(new Set([path]));
});

/** Definitions that each refer twice to the one before. */
function doubling(first, step) {
  const later = Array.from({ length: DEPTH }, (_, level) => step({ $ref: `#/$defs/${level}` }));
  return { $ref: `#/$defs/${DEPTH}`, $defs: { ...[first, ...later] } };
}

test("definitions that share others keep what they evaluated", () => {
  const schema = doubling({ properties: { a: { type: "number" } } }, (before) => ({ allOf: [before, before] }));
  // Under `not`, nothing asks what was evaluated, so those outcomes cannot serve afterwards.
  const { verdicts } = compile({
    allOf: [{ not: { not: { $ref: schema.$ref } } }, { $ref: schema.$ref }],
    $defs: schema.$defs,
    unevaluatedProperties: false,
  });
  expect(verdicts({ a: 1 }, { a: 1, b: 1 }, { a: "" })).toEqual([true, false, false]);
});

test("a message does not double with each level", () => {
  const schema = doubling({ minimum: 1 }, (before) => ({ anyOf: [before, { anyOf: [before, { minimum: 2 }] }] }));
  expect(compile(schema).examiner.failure(recordOf(0)).message.length).toBeLessThan(11_000);
});

test("an outcome does not serve another dynamic scope", () => {
  const list = { $id: "list", items: { $dynamicRef: "#item" }, $defs: { any: { $dynamicAnchor: "item" } } };
  const listOf = (type) => ({ $id: type, $ref: "list", $defs: { item: { $dynamicAnchor: "item", type } } });
  const verdictFor = (...types) =>
    compile({ $id: "https://example.test/root", allOf: types.map(listOf), $defs: { list } }).verdicts(
      Array(50).fill(1),
    );
  expect([...verdictFor("number", "integer"), ...verdictFor("number", "integer", "string")]).toEqual([true, false]);
});

test("an outcome does not serve the next record at the same address", async () => {
  const schema = `${scratch({ "s.json": JSON.stringify({ oneOf: branches() }) })}/s.json`;
  const inputs = ["b", "x", "b"].map((t) => nested({ t }, 20));
  const { stdout } = await jsontool(`check --schema ${schema} -o json`, inputs);
  expect(JSON.parse(stdout).rules[0].examples.map(({ file }) => file)).toEqual(["1-in"]);
});
