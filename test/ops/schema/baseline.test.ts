import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { jsontool } from "../../support/in-process";
import { compile, recordOf } from "../../support/schemas";
import { lines, scratch } from "../../support/scratch";

const STRING = { type: "string" };
const STRINGS = { additionalProperties: STRING };
const shape = (kind, properties) => ({ properties: { ...properties, kind: { const: kind } } });
const [CIRCLE, SQUARE] = [shape("circle", { r: STRING, x: STRING }), shape("square", { r: false, side: STRING })];

test.each([
  [{ type: "object", enum: [{}] }, 1, [" enum", " type"]],
  [{ minLength: 2, pattern: "b", format: "date" }, '"a"', [" format", " minLength", " pattern"]],
  [{ maximum: 0, multipleOf: 2, not: {} }, 1, [" maximum", " multipleOf", " not"]],
  [STRINGS, '{"a":1,"b":2,"c":3,"c":""}', ["a type", "b type"]],
  [
    { required: ["a", "b"], additionalProperties: false },
    { c: 1 },
    ["a required", "b required", "c additionalProperties"],
  ],
  [{ properties: { a: STRING }, patternProperties: { a: { minimum: 2 } } }, { a: 1 }, ["a minimum", "a type"]],
  [{ propertyNames: { maxLength: 1 } }, { ab: 1, cd: 1 }, ["ab propertyNames", "cd propertyNames"]],
  [{ dependencies: { a: ["b", "c"], d: STRING } }, { a: 1, d: 1 }, [" type", "b dependencies", "c dependencies"]],
  [{ items: { items: STRING } }, [[1, 2], [3]], ["[0][0] type", "[0][1] type", "[1][0] type"]],
  [{ uniqueItems: true, contains: STRING }, [1, 1, 2, 2], [" contains", "[1] uniqueItems", "[3] uniqueItems"]],
  [{ allOf: [{ pattern: "b" }, { pattern: "c" }, { pattern: "c" }] }, '"a"', [" pattern", " pattern"]],
  [{ if: STRING, else: STRINGS }, { a: 1, b: 2 }, ["a type", "b type"]],
  [{ anyOf: [STRING, { type: "null" }] }, 1, [" anyOf"]],
  [{ anyOf: [{ type: "null" }, STRINGS] }, { a: 1, b: 2 }, ["a type", "b type"]],
  [{ oneOf: [SQUARE, CIRCLE] }, { r: 1, x: 2, kind: "circle" }, ["r type", "x type"]],
  [{ oneOf: [{ oneOf: [SQUARE, shape("line")] }, CIRCLE] }, { kind: "circle", r: 1 }, ["r type"]],
  [
    { oneOf: [SQUARE, CIRCLE], unevaluatedProperties: false },
    { kind: "circle", r: 1, x: "", y: 1, z: 1 },
    ["r type", "y unevaluatedProperties", "z unevaluatedProperties"],
  ],
])("%j finds in %j all of %j", (schema, record, expected) => {
  const violations = compile(schema).examiner.violations(recordOf(record));
  expect(violations.map(({ path, keyword }) => `${path} ${keyword}`).sort()).toEqual(expected);
});

function gate(files = {}) {
  const directory = scratch({
    "s.json": JSON.stringify({ additionalProperties: { ...STRING, minLength: 1 } }),
    ...files,
  });
  const command = `check --schema ${directory}/s.json --label id --baseline ${directory}/known.json`;
  return {
    directory,
    check: (record, options = "", name = "in") =>
      jsontool(`${command} ${options}`.trim(), JSON.stringify({ id: "x", ...record }), { directory, name }),
  };
}

test.each([
  ["the same faults in another order", { b: 3, a: 4, more: "fine" }, 0, "1 known failure", ""],
  ["one that is mended", { a: 1 }, 0, "1 known failure", '"path":"b","keyword":"type"'],
  ["a new one behind the known ones", { a: 1, b: 2, c: 3 }, 1, "[x] c must be a string", ""],
  ["another keyword at a known place", { a: 1, b: "" }, 1, "[x] b must have at least 1 character", "gone"],
])("a baseline tells %s", async (_, later, status, told, note) => {
  const { check } = gate();
  await check({ a: 1, b: 2 }, "--update-baseline");
  expect(await check(later)).toMatchObject({
    status,
    stdout: expect.stringContaining(told),
    stderr: note && expect.stringContaining(note),
  });
});

test("an entry of version 1 knows its whole record, until an update reads its file", async () => {
  const { directory, check } = gate({ in: "{}" });
  const file = `${directory}/known.json`;
  const entry = { rule: `schema ${directory}/s.json`, file: "in", label: "x" };
  writeFileSync(file, JSON.stringify({ version: 1, failures: [entry] }));
  expect(await check({ a: 1, b: 2 })).toMatchObject({ status: 0, stderr: expect.stringContaining("version 1") });
  await check({}, "--update-baseline", "other");
  expect(await check({ a: 1, b: 2 })).toMatchObject({ status: 0, stderr: "" });
  await check({ a: 1 }, "--update-baseline");
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({
    version: 2,
    failures: [{ ...entry, path: "a", keyword: "type" }],
  });
});

test.each([[["b", "é", "a", "b"]], [["Ａ", "😀", "a", "😀"]]])(
  "a baseline lists %j in JavaScript's order of strings, each once",
  async (labels) => {
    const file = `${scratch()}/known.json`;
    const input = lines(labels.map((name) => ({ name })));
    await jsontool(["check", "-w", "name=x", "--label", "name", "--baseline", file, "--update-baseline"], input);
    const { failures } = JSON.parse(readFileSync(file, "utf8"));
    expect(failures.map(({ label, count = 1 }) => [label, count])).toEqual(
      [...new Set(labels)].sort().map((label) => [label, labels.filter((each) => each === label).length]),
    );
  },
);

test("that order also holds for the failures that only a worker has seen", async () => {
  const file = `${scratch()}/known.json`;
  const labels = ["Ａ", ...Array(300).fill("a"), "😀", ...Array(300).fill("b")];
  const command = `check -w name=x --label name --baseline ${file} --update-baseline -j 2`;
  const tuning = { segmentSize: 300, bytesPerThread: 1, waitsForWorkers: true };
  await jsontool(command, lines(labels.map((name) => ({ name }))), { tuning });
  const { failures } = JSON.parse(readFileSync(file, "utf8"));
  expect(failures.map(({ label, count = 1 }) => `${count} ${label}`)).toEqual(["300 a", "300 b", "1 😀", "1 Ａ"]);
});
