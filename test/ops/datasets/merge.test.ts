import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { quietly } from "../../support/in-process";
import { runs } from "../../support/runs";
import { lines } from "../../support/scratch";
import { ON_WORKERS, withFile } from "./support";

const { object } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(1, "x", null, [], [{ a: 1 }]), tie("object"), tie("object")),
  object: fc.dictionary(fc.constantFrom("a", "b", "c"), tie("value"), { noNullPrototype: true }),
}));

function merged(earlier, later) {
  if (!_.isPlainObject(earlier) || !_.isPlainObject(later)) return later;
  return { ...earlier, ..._.mapValues(later, (value, name) => merged(earlier[name], value)) };
}

test("merge gives what merging one record after another gives, on any threads", async () => {
  const property = fc.asyncProperty(fc.array(object, { minLength: 1, maxLength: 60, size: "max" }), async (records) => {
    expect(await quietly("merge -j 3", lines(records), ON_WORKERS)).toBe(JSON.stringify(records.reduce(merged)));
  });
  await fc.assert(property, { numRuns: runs(100) });
});

test("--with merges the document into each record", async () => {
  const property = fc.asyncProperty(fc.array(object, { minLength: 20 }), object, async (records, overlay) => {
    const { stdout } = await withFile("merge --with FILE -j 2", [overlay], records, ON_WORKERS);
    expect(stdout).toBe(lines(records.map((record) => merged(record, overlay))));
  });
  await fc.assert(property, { numRuns: runs(30) });
});

test("what later records do not touch outlasts megabytes of them", async () => {
  const later = _.times(3000, (n) => ({ o: { n, filler: "x".repeat(1000) } }));
  expect(await quietly("merge then omit o.filler", `{"o":{"kept":1.0}}\n${lines(later)}`)).toBe(
    '{"o":{"kept":1.0,"n":2999}}',
  );
});

test.each([
  ['{"a":{"x":1}}\n{"a":{"y":1},"a":{"z":1}}', '{"a":{"x":1,"z":1}}'],
  ['{"\\u0061":1}\n{"a":2}', '{"\\u0061":2}'],
  ['[{"a":1},{"b":2}]', '{"a":1,"b":2}'],
  ["[]", "{}"],
])("merge of %j is %s", async (input, result) => {
  expect(await quietly("merge", input)).toBe(result);
});

test("an object that nothing is merged into stays as written, on any threads", async () => {
  const input = `${lines(_.times(30, (n) => ({ n })))}{"o":{"a":1,"a":2}}\n${lines(_.times(30, (n) => ({ n })))}`;
  expect(await quietly("merge -j 3", input, ON_WORKERS)).toBe('{"n":29,"o":{"a":1,"a":2}}');
});

test.each(["", "{}\n{}"])("--with refuses the file %j", async (other) => {
  const result = await withFile("merge --with FILE", other, "{}");
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("needs one document") });
});

test("--with keeps the spelling of what it does not touch", async () => {
  const { stdout } = await withFile("merge --with FILE", '{"o":{"b":2.0},"c":{}}', '{ "a": 1.0, "o": { } }');
  expect(stdout).toBe('{"a":1.0,"o":{"b":2.0},"c":{}}\n');
});
