import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";
import { expectSameAsOneThread } from "../support/threads";

const key = fc.constantFrom('"a"', '"\\u0061"', '"b"', "1", "1.0", '"1"', "null", '["a","b"]', '["b"]', undefined);
const value = fc.constantFrom(
  ...[
    "0",
    "-0.0",
    "1",
    "1.0",
    "-2",
    '"3"',
    "9007199254740993",
    "9007199254740992",
    "5000000000",
    "1e400",
    "null",
    '""',
    '"NA"',
  ],
  ...['"x"', '"2026-03-01T10:00:00.1Z"', '"2026-03-01T10:00:00.2Z"', '"2026-03-01T12:00:00+03:00"', undefined],
);
const member = (name, json) => (json === undefined ? "" : `,"${name}":${json}`);
const records = fc
  .array(fc.tuple(key, value), { minLength: 20, maxLength: 120, size: "max" })
  .map((pairs) => pairs.map(([k, v], n) => `{"n":${n}${member("k", k)}${member("v", v)}}\n`).join(""));

const COMMANDS = ["uniqBy", "take 0 --by", "take 2 --by", "takeRight 2 --by", "minBy v --by", "maxBy v --by"];

test.each(COMMANDS)("%s gives by a plain path what it gives where each record comes alone", async (command) => {
  await fc.assert(
    fc.asyncProperty(records, async (input) => {
      const { stdout, stderr, status } = await jsontool(`${command} k -w '%index>=0' -o ndjson`, input);
      expect(await jsontool(`${command} k -o ndjson`, input)).toMatchObject({ stdout, stderr, status });
    }),
    { numRuns: runs(60) },
  );
});

test.each([...COMMANDS, "sortBy v:desc then take 2 --by"])("%s gives the same on several threads", async (command) => {
  const input = fc.sample(records, { numRuns: 8, seed: 1 }).join("");
  const segments = await expectSameAsOneThread(`${command} k`, input, { segmentSize: 600 });
  expect(segments["file merged"]).toBeGreaterThan(0);
});

const SORTS = ["v", "v:desc", "v:num:desc", "v,n:desc", "k,v:desc", "k", "v:version", "v -i"];

test.each(SORTS)("sortBy %s gives take --by all the records that it would take", async (keys) => {
  await fc.assert(
    fc.asyncProperty(records, fc.nat(3), async (input, quota) => {
      const command = `sortBy ${keys} then take ${quota} --by k -o ndjson`;
      // With a condition, the sort is not told what is taken.
      const { stdout, stderr, status } = await jsontool(`${command} -e true`, input);
      expect(await jsontool(command, input)).toMatchObject({ stdout, stderr, status });
    }),
    { numRuns: runs(100) },
  );
});

test.each(["sortBy v -i then take 1 --by k", "sortBy v then take 1 --by k -i"])(
  "%s has the groups of take",
  async (command) => {
    const others = ["a", "b"].map((k) => `{"k":"${k}","v":9}\n`).join("");
    const input = command.endsWith("-i") ? '{"K":1,"v":1}\n{"K":2,"v":2}\n' : '{"k":1,"v":1}\n{"K":1,"v":2}\n';
    expect((await jsontool(`${command} then map v`, others + input)).stdout).toBe("1\n2\n9\n9\n");
  },
);

test("the warning for a key that no record has guesses from those that a sort could have ruled out", async () => {
  const input = Array.from({ length: 50 }, (_, n) => JSON.stringify({ v: -n, ...(n === 40 && { svc: 1 }) })).join("\n");
  expect((await jsontool("sortBy v:desc then take 1 --by Svc", input)).stderr).toContain("did you mean svc?");
});

test("a batch may have more combinations of keys than records", async () => {
  const input = Array.from({ length: 3000 }, (_, n) => JSON.stringify({ n, k: [n, n + 1, n + 2] })).join("\n");
  const { stdout } = await jsontool("maxBy n --by 'k[]' then sumBy n", input);
  expect(Number(stdout)).toBe((2999 * 3000) / 2 + 2 * 2999);
});

test("uniqBy knows a long key again wherever it lies, and tells it from one that differs in one place", async () => {
  const keys = Array.from({ length: 140 }, (_, length) => ["k".repeat(length), `${"k".repeat(length)}\n`]).flat();
  const others = Array.from({ length: 100 }, (_, at) => `${"k".repeat(at)}j${"k".repeat(99 - at)}`);
  const all = [...keys, ...others];
  const input = [...all, ...all.toReversed()].map((k, n) => JSON.stringify({ k, n })).join("\n");
  expect(Number((await jsontool("uniqBy k -w '%index>=0' then count", input)).stdout)).toBe(all.length);
  expect(Number((await jsontool("aggregate 'n=countDistinct(k)' then map n", input)).stdout)).toBe(all.length);
});

test("the note on keys that differ in case does not tell of records that were never needed", async () => {
  const input = '{"k":"a"}\n{"k":"b"}\n{"k":"A"}\n';
  expect((await jsontool("uniqBy k -i", input)).stderr).toContain("stay apart");
  expect((await jsontool("uniqBy k -i then take 5", input)).stderr).toContain("stay apart");
  expect((await jsontool("maxBy k --by k -i then take 1", input)).stderr).toContain("stay apart");
  expect((await jsontool("uniqBy k -i then take 1", input)).stderr).toBe("");
});

test("a key that a worker has met in the middle of a record does not rule out a later record", async () => {
  // An inner array that is longer than the sample looks like the records.
  const part = (round) => {
    const records = Array.from({ length: 36 }, (_, n) => ({ k: 100 * round + n }));
    return [{ inner: records }, ...records.toReversed(), ...records, ...Array(150 + round).fill({ k: 0 })];
  };
  const input = JSON.stringify(Array.from({ length: 40 }, (_, round) => part(round)).flat()).replaceAll(",", ",\n");
  const segments = await expectSameAsOneThread("uniqBy k", input, { threads: 2, segmentSize: 300 });
  expect(segments["file read again"]).toBeGreaterThan(0);
});
