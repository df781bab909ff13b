import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { runs } from "../../support/runs";
import { ON_WORKERS, recordsIn, withFile } from "./support";

const key = fc.constantFrom(1, "1", 2, "a", "", null, true, [1], "x".repeat(20));
const value = fc.oneof(fc.nat(9), fc.constant("é".repeat(400)), fc.constant({ deep: [null] }));
const side = (fields) =>
  fc.array(fc.record(fields, { requiredKeys: [] }), { minLength: 1, maxLength: 40, size: "max" });
const nameOf = (each) => (typeof each === "string" ? each : JSON.stringify(each));

test("it gives what a nested loop gives, on any threads and in any memory", async () => {
  const ours = side({ k: key, j: key, both: value, own: value });
  const theirs = side({ id: key, j: key, both: value, extra: value });
  const choices = fc.record({ inner: fc.boolean(), as: fc.boolean(), two: fc.boolean(), unique: fc.boolean() });
  const memory = fc.constantFrom("16K", "1G");
  const property = fc.asyncProperty(
    ours,
    theirs,
    choices,
    memory,
    async (left, some, { inner, as, two, unique }, size) => {
      const all = [{ id: 0, j: 0 }, ...some];
      const right = unique ? _.uniqBy(all, ({ id }) => nameOf(id)) : all;
      const pairs = two
        ? [
            ["k", "id"],
            ["j", "j"],
          ]
        : [["k", "id"]];
      const expected = left.flatMap((record) => {
        const matches = right.filter((other) =>
          pairs.every(
            ([own, their]) =>
              !_.isNil(record[own]) && !_.isNil(other[their]) && nameOf(record[own]) === nameOf(other[their]),
          ),
        );
        if (matches.length === 0) return inner ? [] : [record];
        const added = (match) =>
          as ? { m: match } : _.omit(match, [...pairs.map(([, their]) => their), ...Object.keys(record)]);
        return matches.map((match) => ({ ...record, ...added(match) }));
      });
      const options = `--on k=id${two ? ",j" : ""} ${inner ? "--inner" : ""} ${as ? "--as m" : ""} --memory ${size}`;
      const { stdout, status } = await withFile(`join FILE ${options} -j 2`, right, left, ON_WORKERS);
      expect([stdout, status]).toEqual([expected.map((record) => `${JSON.stringify(record)}\n`).join(""), 0]);
    },
  );
  await fc.assert(property, { numRuns: runs(150) });
});

test.each([
  ["--on k=id", '{ "id" : 1, "n" : 1.50 }', '{ "k" : 1.0 }', '{"k":1.0,"n":1.50}\n'],
  ["--on k=u.id", '{"u":{"id":1,"n":2}}', '{"k":1}', '{"k":1,"u":{"n":2}}\n'],
  ["--on k=id", '{"id":1}', '{"k":1}', '{"k":1}\n'],
  ["--on k=%key --other-at .", '{"a":{"n":1},"b":{"n":2}}', '{"k":"b"}', '{"k":"b","n":2}\n'],
  ["--on 'toLower(k)=id'", '{"id":"a","n":1}', '{"k":"A"}', '{"k":"A","n":1}\n'],
  ["--on k[]=id[] --as m then map m.n", '{"id":[1,1,2],"n":1}\n{"id":[3],"n":2}', '{"k":[1,2,3]}', "1\n2\n"],
  ["--on a,b --inner", '{"a":"x","b":"yz"}', '{"a":"xy","b":"z"}', ""],
])("join %s of %s to %s", async (options, other, input, stdout) => {
  expect(await withFile(`join FILE ${options}`, other, input)).toMatchObject({ stdout, stderr: "", status: 0 });
});

test.each([
  ["an ordinary name", '{"id":1,"n":2}', '{"k":1,"n":1}'],
  ["an escaped name", '{"id":1,"n":2}', '{"k":1,"\\u006e":1}'],
  ["one of very many names", JSON.stringify({ id: 1, ..._.keyBy(_.range(99), (n) => `a${n}`), n: 2 }), '{"k":1,"n":1}'],
])("%s that the record has keeps its value, with a note", async (_title, other, input) => {
  const { stdout, stderr, status } = await withFile("join FILE --on k=id --strict", other, input);
  expect([recordsIn(stdout)[0].n, status]).toEqual([1, 0]);
  expect(stderr).toMatch(/in:1 has n already.*\n.*--as NAME/);
});

test("a note counts the unmatched records, and a warning those that are no objects", async () => {
  const { stdout, stderr } = await withFile("join FILE --on .=id", [{ id: 1, n: 1 }], "1\n2\n3\n");
  expect(stdout).toBe("1\n2\n3\n");
  expect(stderr).toMatch(/2 records had no match in other\.ndjson, such as 2 at in:2\n.*--inner/);
  expect(stderr).toMatch(/warning: .*only to objects, so 1 record/);
});

test.each([
  ["join FILE", "join needs --on"],
  ["join FILE --on k", "in other.ndjson, no record has k"],
  ["join FILE --on k=id --other-at rows", "rows"],
])("`%s` is refused", async (command, message) => {
  const result = await withFile(command, [{ id: 1 }], [{ k: 1 }]);
  expect(result).toMatchObject({ stdout: "", status: 2, stderr: expect.stringContaining(message) });
});
