import fc from "fast-check";
import { expect, test } from "vitest";
import { Path } from "../../src/query/paths/path";
import { jsonText } from "../support/arbitraries";
import { observed, scopeWith } from "../support/formulas";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";

test.each([
  ["a.b.c", '{"a":{"b":{"c":1}},"a.b":{"c":2}}', "2"],
  ["a.b.c", '{"a.b":{"x":1},"a":{"b.c":3}}', "3"],
  ["a.b", '{"a":{"b":1},"a":{"c":2}} {"a":{"b":5}}', "null\n5"],
  ["é", '{"\\u00e9":1}', "1"],
  ['["a.b"]', '{"a":{"b":1}}', "null"],
  [".a[-1].0", '{"a":[1,[2]]}', "2"],
  ["a[].length", '{"a":["xy",[1],5]}', "2\n1"],
  ["a.*", '{"a":{"x":1,"y":2,"x":3}}', "3\n2"],
  ["a.*", '{"a.x":1}', "1"],
  ["u*_id", '{"user_id":1,"u_id":2,"id":3}', "1\n2"],
  ["**.id", '{"a":[{"id":1}],"id":2,"b.id":3}', "1\n2\n3"],
  ['a[n="x]"].v', '{"a":[{"n":"x]","v":1},{"n":"y","v":2}]}', "1"],
  ["a[%index=1..2]", '{"a":[5,6,7,8]}', "6\n7"],
  ["%line", "1\n\n2", "1\n3"],
  ["__proto__.x", '{"__proto__":{"x":1}}', "1"],
])("%s in %s is %j", async (path, input, expected) => {
  expect(await quietly(["map", path], input)).toBe(expected);
});

test("the kernel's index finds what a walk finds", async () => {
  const path = fc.constantFrom("a", "a.b", "a.b.a", "b.a[]", "a.length", "a.0", "a.a.b", "b,a", "a.b,b,a.a", "a,a.b");
  const property = fc.asyncProperty(fc.array(jsonText.object), path, async (records, text) => {
    // A sorted record has left its row behind, so its paths are walked.
    for (const command of ["map", "omit", "pick"]) {
      const [indexed, walked] = [[], ["sortBy", "%index", "then"]].map((before) => [...before, command, text]);
      expect((await jsontool(indexed, records.join("\n"))).stdout).toBe(
        (await jsontool(walked, records.join("\n"))).stdout,
      );
    }
  });
  await fc.assert(property);
});

const NAMES = ["a", "A", "b", "B", "ss", "ß", "a.b", "A.b", "\\u0041", 'x\\"a', "ba", "é"];
const { object: withTrickyNames } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom("1", '"a"', '"}]"'), tie("object"), tie("array")),
  array: fc.array(tie("value"), { maxLength: 2 }).map((items) => `[${items.join(" , ")}]`),
  object: fc
    .array(fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(":", " : "), tie("value")), { maxLength: 3 })
    .map((members) => `{${members.map(([name, colon, value]) => `"${name}"${colon}${value}`)}}`),
}));

test("under -i too, and beside paths in which case counts", async () => {
  const path = fc.constantFrom("a", "A", "a.B", "SS", "É", "b.a[]", "A,b");
  const property = fc.asyncProperty(fc.array(withTrickyNames), path, path, async (records, loose, exact) => {
    // Records repeat, so that the kernel learns to guess their names.
    const input = records.flatMap((record) => [record, record, record]).join("\n");
    for (const chain of [`pick -i ${loose}`, `filter -i -p ${loose.split(",")[0]} then pick ${exact}`]) {
      expect((await jsontool(chain, input)).stdout).toBe((await jsontool(`sortBy %index then ${chain}`, input)).stdout);
    }
  });
  await fc.assert(property);
});

test("the search for **.name finds what a walk finds", () => {
  const text = fc.constantFrom("**.a", "**.ss", "**.b[]", "a.**.b");
  const property = fc.property(withTrickyNames, text, fc.boolean(), (json, path, ignoreCase) => {
    const scope = scopeWith({ ignoreCase });
    const searching = scope.optionalPath(path);
    const steps = searching.steps.map((step) => ({ ...step, search: undefined }));
    const walking = new Path(searching.syntax, steps, undefined);
    const record = observed(scope, json);
    expect([searching.all(record), searching.occurrences(record)]).toEqual([
      walking.all(record),
      walking.occurrences(record),
    ]);
  });
  fc.assert(property, { numRuns: runs(2000) });
});

test.each([
  ["items[]", '{"items":[1],"x":[9],"items":[2]}', "1\n2"],
  ["items", '[{"items":[1]},{},{"items":null},{"items":{"a":2}}]', "1\n2"],
  [".", "[[1],[2]]", "[1]\n[2]"],
  ["a.b", '{"a.b":[1],"a":{"b":[2]}}', "1\n2"],
  ["a[].b", '{"a":[{"b":[1]},{"b":[2]}]}', "1\n2"],
  ["a[-1]", '{"a":[[1],[2]]}', "2"],
  ["a[k=y].b", '{"a":[{"b":[1],"k":"x"},{"b":[2],"k":"y"}]}', "2"],
  ["a[k=y]", '{"a":[{"k":"x"},{"k":"y"}]}', '{"k":"y"}'],
  ["**.b", '{"a":[{"b":[1]}],"b":[2]}', "1\n2"],
])("--at %s in %s gives %j", async (path, input, expected) => {
  expect(await quietly(["view", "--at", path], input)).toBe(expected);
});

test.each([
  ['{"itmes":[1]}', "did you mean --at itmes"],
  ['{"items":5}', "found a number"],
])("--at items fails on %s", async (input, complaint) => {
  expect(await jsontool("count --at items", input)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(complaint),
  });
});

test("--at . takes a line that only starts like a number for a bad line", async () => {
  expect(await jsontool("view --at . --lenient", "404 not found\n[1]")).toMatchObject({ stdout: "1\n", status: 0 });
});
