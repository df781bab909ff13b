import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { parseJson } from "../../src/json/literal";
import { rawTextOf } from "../../src/json/text";
import { ValueBatches } from "../../src/json/value-batches";
import { NameIndex } from "../../src/kernel/name-index";
import { Path } from "../../src/query/paths/path";
import { StageScope } from "../../src/query/stage-scope";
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

const NAMES = ["a", "A", "b", "B", "ss", "ß", "a.b", "A.b", "\\u0041", 'x\\"a', "ba", "é", "0", "length", "a.0"];
const { object: withTrickyNames } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom("1", '"a"', '"}]"'), tie("object"), tie("array")),
  array: fc.array(tie("value"), { maxLength: 2 }).map((items) => `[${items.join(" , ")}]`),
  object: fc
    .array(fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(":", " : "), tie("value")), { maxLength: 3 })
    .map((members) => `{${members.map(([name, colon, value]) => `"${name}"${colon}${value}`)}}`),
}));

test("the kernel's index finds what a walk finds, also where paths under -i share it", () => {
  const text = fc.constantFrom(
    ..."a A a.b a.B a.b.a b.a[] SS É 0 0.a a.0 a.0.b a[0] length a.length length.a 0.length".split(" "),
  );
  const json = fc.oneof(withTrickyNames, withTrickyNames, fc.constantFrom('"text"', '[{"a":1},2]', "[[0]]"));
  const paths = fc.array(fc.tuple(text, fc.boolean()), { minLength: 1, maxLength: 3 });
  let indexed = 0;
  const property = fc.property(fc.array(json, { maxLength: 8 }), paths, (jsons, typed) => {
    const names = new NameIndex();
    const paths = typed.map(([path, ignoreCase]) => new StageScope(names, ignoreCase).optionalPath(path));
    const batches = new ValueBatches(names);
    // Records repeat, so that the kernel learns to guess their names.
    for (const one of jsons.flatMap((each) => _.times(17, () => each))) {
      const batch = batches.of(Int32Array.of(parseJson(one)), 1, {});
      const record = batch.record(0);
      indexed += Number(record.row !== 0);
      for (const path of paths) {
        const found = (way) => [way.all(record).map(rawTextOf), way.occurrences(record).toSorted((a, b) => a - b)];
        const walking = new Path(path.syntax, path.steps, undefined);
        expect(found(path)).toEqual(found(walking));
        if (path.isSingle) expect(rawTextOf(path.reader()(batch).values[0])).toBe(rawTextOf(walking.get(record)));
      }
    }
  });
  fc.assert(property, { numRuns: runs(600) });
  expect(indexed).toBeGreaterThan(runs(600));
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
