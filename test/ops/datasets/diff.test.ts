import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { runs } from "../../support/runs";
import { ON_WORKERS, recordsIn, withFile } from "./support";

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, "1", null, false, "long".repeat(300)),
    fc.array(tie("tree"), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom("a", "b", "a.b", "c[0]"), tie("tree"), { noNullPrototype: true }),
  ),
}));
const version = fc.uniqueArray(fc.record({ id: fc.nat(40), v: tree }, { noNullPrototype: true }), {
  selector: ({ id }) => id,
  minLength: 2,
  maxLength: 30,
  size: "max",
});

/** Removals go last, and from the back, so that positions in arrays stay right. */
function applied(changes, byKey) {
  const [removals, others] = _.partition(changes, { change: "removed" });
  for (const { key, path, old, new: value } of [...others, ...removals.reverse()]) {
    const steps = [key, ..._.toPath(path)];
    const [parent, last] = [steps.length === 1 ? byKey : _.get(byKey, steps.slice(0, -1)), steps.at(-1)];
    expect(parent[last]).toEqual(old);
    expect(value).not.toEqual(old);
    if (value !== undefined) parent[last] = value;
    else if (Array.isArray(parent)) parent.splice(Number(last), 1);
    else delete parent[last];
  }
  return byKey;
}

test.each([
  ["--by id", (records) => _.keyBy(records, "id")],
  ["", (records) => ({ ...records })],
])("applying `diff %s` to the old side gives the new", async (option, keyed) => {
  const property = fc.asyncProperty(version, version, fc.constantFrom("16K", "1G"), async (old, current, memory) => {
    const { stdout, status } = await withFile(`diff FILE ${option} --memory ${memory} -j 2`, old, current, ON_WORKERS);
    expect(applied(recordsIn(stdout), keyed(structuredClone(old)))).toEqual(keyed(current));
    expect(status).toBe(stdout === "" ? 0 : 1);
  });
  await fc.assert(property, { numRuns: runs(60) });
});

test.each([
  ["", '{"a":1.0,"b":"\\u0041"}', '{ "b":"A", "a":1e0 }', []],
  ["", "9007199254740993", "9007199254740992", ['"changed","old":9007199254740993,"new":9007199254740992']],
  [
    "",
    '{"x":1,"a":1}',
    '{"b":1,"a":2}',
    ['"added","path":"b","new":1', '"changed","path":"a","old":1,"new":2', '"removed","path":"x","old":1'],
  ],
  ["", "1", "2\n3", ['"changed","key":0,"old":1,"new":2', '"added","key":1,"new":3']],
  ["", "1", "[2]", ['"changed","key":0,"old":1,"new":2']],
  ["--by a,b", '{"a":1,"b":2}\n{"a":1,"b":3}', '{"a":1,"b":3}', ['"removed","key":[1,2],"old":{"a":1,"b":2}']],
  ["--at r --by %key", '{"r":{"x":1,"y":2}}', '{"r":{"y":2,"x":3}}', ['"changed","key":"x","old":1,"new":3']],
  ["--ignore '**.t,l[].n'", '{"t":1,"o":{"t":1},"l":[{"n":1}]}', '{"o":{"t":2},"l":[{"n":2}]}', []],
  ["--ignore 'l[g[]=x].n'", '{"l":[{"g":["x"],"n":1}]}', '{"l":[{"g":["x"],"n":2}]}', []],
  ["--level warn", '{"level":"info"}\n{"level":"warn"}', '{"level":"warn"}', []],
  ["--by id -w id>1", '{"id":1}\n{"id":2}', '{"id":0}\n{"id":2}', []],
])("diff %s from %j to %j", async (options, old, current, changes) => {
  const stdout = changes.map((change) => `{"change":${change}}\n`).join("");
  const status = changes.length > 0 ? 1 : 0;
  expect(await withFile(`diff FILE --no-notes ${options}`, old, current)).toMatchObject({ stdout, stderr: "", status });
});

test.each([
  ['{"id":1}\n{"id":1.0}', '{"id":1}', "other.ndjson:2: the key 1.0 was at other.ndjson:1"],
  ['{"id":1}', '{"id":1}\n{"id":1}', "in:2: the key 1 repeats"],
  ['{"id":1}', '{"id":2}\n{"id":2}', "in:2: the key 2 repeats"],
  ['{"id":1}\n{"x":1}\n{"x":2}', '{"id":1}', "other.ndjson:3: more than one record has no id"],
  ['{"Id":1}\n{"Id":2}', '{"id":1}', "did you mean Id"],
])("keys that repeat in %j or %j are an error", async (old, current, message) => {
  const result = await withFile("diff FILE --by id", old, current);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("-q gives only the status, which a later command keeps", async () => {
  expect(await withFile("diff FILE -q", "1", "2")).toMatchObject({ stdout: "", status: 1 });
  expect(await withFile("diff FILE then count", "1", "2")).toMatchObject({ stdout: "1\n", status: 1 });
});

test("a terminal gets a line for each change, with control characters escaped", async () => {
  const [old, current] = ['{"a":1,"b":2}\n3', '{"a":"x\u009b","\\u001b":4}'];
  const { stdout } = await withFile("diff FILE", old, current, { terminal: { columns: 80, rows: 24 } });
  expect(stdout).toBe('~ 0 a: 1 → "x\\u009b"\n+ 0 \\u001b: 4\n- 0 b: 2\n- 1: 3\n');
});
