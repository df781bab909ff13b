import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dirtyText, jsonText, oneLineText } from "../support/arbitraries";
import { jsontool, startRealWorker } from "../support/in-process";
import { runs } from "../support/runs";
import { lines, ROOT, scratch } from "../support/scratch";
import { expectSameAsOneThread } from "../support/threads";

const DYING_WORKER = join(ROOT, "test/support/dying-worker.js");

const many = (arbitrary) => fc.array(arbitrary, { minLength: 30, maxLength: 80 });
const lookalike = fc.constantFrom(
  '{"a":"},{\\"a\\":1},{","b":[{"a":1},{"a":1}]}',
  '{"b":[[1,2],\n[3,4],\n{"a":1},\n{"a":2}\n]}',
  '{"b":\n{"a":500.0}\n}',
  '"\\",1,2,\\""',
);
const element = fc.oneof(jsonText.object, oneLineText.value, lookalike);

const text = fc.oneof(
  many(oneLineText.object).map((records) => records.join("\n")),
  many(element).map((records) => records.join("\r\n")),
  fc.array(dirtyText, { minLength: 3, maxLength: 6 }).map((parts) => parts.join("\n")),
  fc
    .tuple(
      many(element),
      fc.constantFrom(",", ",\n", ",\n "),
      fc.constantFrom("]", ",]", "", "]\n[1]", "]\n[1,\n2,\n3]"),
    )
    .map(([items, comma, end]) => `[${items.join(comma)}${end}`),
);
const input = fc.oneof(
  { weight: 3, arbitrary: text },
  text.map((plain) => gzipSync(plain)),
  fc.array(fc.oneof(dirtyText, jsonText.value), { minLength: 3, maxLength: 12 }),
);

const COMMANDS = [
  "view",
  "view --lenient -o json --pretty",
  "view --from ndjson -o csv",
  "view --at . --lenient",
  "view --at b -o table",
  "filter -w a=1 -o yaml --lenient",
  "view -o log --lenient",
  "view -o log --keep-text --level warn",
  "pick %line,%prefix,text --keep-text",
  "view --last 40 --lenient",
  "view -t '{%line} {a}'",
  "view --columns a,b -o tsv --lenient",
  "pick %index,%line,a.b",
  "countBy a,b",
  "countBy a --weight b --lenient",
  "stats a,b --by a.b --lenient",
  "groupBy a then pick count,items[0]",
  "partition -p a --lenient",
  "fields --lenient",
  "merge --lenient",
  "chunk 3 --lenient",
  "shuffle --seed 1 --lenient then pick %line,%index",
  "sampleSize 5 --seed 1 --lenient then pick %file,%line,%index,a",
  "partition --ratio 0.5 --by a --lenient",
  "fields --stats --lenient",
  "aggregate 'count(),countDistinct(b),max(b),last(b),list(b),mean(b)' --by a --lenient",
  "sumBy b --by a --lenient",
  "meanBy a --lenient",
  "maxBy a,b --lenient then pick %file,%line,%index,.",
  "minBy b[] --lenient",
  "keyBy a --lenient",
  "take 2 --by a --lenient",
  "set c -e 'a + b' --lenient",
  "push c -e a --if-absent --lenient",
  "rename 'a=z,b=toUpper(%key)' --lenient",
  "set a 1 then set b.c 2 --lenient",
  "flattenKeys --lenient then paths",
  "filter -w a>0 --lenient then take 3",
  "filter -w a>0 -B 2 -A 1 then map %line",
  "uniqBy a --lenient then pick %file,%line,b",
  "takeRight 7 then map %index",
  "every -w %index<28",
  "some -w a.a:string --lenient",
  "none -w a=null --all --lenient",
  "check -w a:present -w b>1 --lenient",
  "check --unique a --lenient",
  "check --no-duplicate-keys --not b=1 --min-records 20 --max-records 40 --label a --all --lenient",
  "check --whole -p a -o json",
  "check --at b --allow-missing -p a --lenient",
  "omit a then sortBy b then drop 3 then pick %line,%index,.",
  "sortBy a:desc --lenient then take 4",
  "count --fn '(record, index) => index % 2' --lenient",
];

test("threads and segment sizes change no record, message or status", async () => {
  const seen = {};
  const sizes = fc.record({
    threads: fc.integer({ min: 2, max: 4 }),
    segmentSize: fc.integer({ min: 16, max: 900 }),
    waits: fc.boolean(),
  });
  const property = fc.asyncProperty(input, fc.constantFrom(...COMMANDS), sizes, async (data, command, options) => {
    Object.assign(seen, await expectSameAsOneThread(command, data, options));
  });
  await fc.assert(property, { numRuns: runs(600) });
  const fates = ["file", "sources", "stream"].flatMap((kind) => [`${kind} merged`, `${kind} read again`]);
  expect(Object.keys(seen).sort()).toEqual(fates);
});

const RECORDS = Array.from({ length: 3000 }, (_, id) => ({
  id,
  key: `k${(id * 7919) % 2500}`,
  user: { ms: (id % 97) / 10 },
}));

test.each([
  "omit '**.ms'",
  "view -o log",
  "view -o csv",
  "view -o table",
  "view -o yaml",
  "view -o json --pretty",
  "count -i -w key~K1",
  "countBy key",
  "stats user.ms --by key",
  "groupBy key",
  "sortBy key --memory 16K",
  "fields",
  "uniqBy key",
  "merge",
  "chunk 7",
  "shuffle --seed 1",
  "sampleSize 10 --seed 1",
  "partition --ratio 0.5 --by key",
  "aggregate 'countDistinct(id),median(user.ms),min(id)' --by key",
  "maxBy user.ms",
  "keyBy id",
  "take 1 --by key",
  "check -p key",
  "check -w id<0 --label key",
  "check -w id<0 --all -o json",
  "check --no-duplicate-keys --min-records 5 --max-records 3000",
])("`%s` is really done by workers", async (command) => {
  const segments = await expectSameAsOneThread(command, lines(RECORDS), { startWorker: startRealWorker });
  expect(Object.keys(segments)).toEqual(["file merged"]);
});

test.each(["json", "yaml"])("the first record of -o %s may lie in a worker's segment", async (format) => {
  for (const input of [lines(RECORDS), JSON.stringify(RECORDS, null, 1)]) {
    const segments = await expectSameAsOneThread(`filter -w 'id>=1500' -o ${format}`, input);
    expect(segments["file read again"]).toBeGreaterThan(0);
  }
});

test.each([
  "count --in id=FILE:n",
  "check --not-in key=FILE:text",
  "join FILE --on id=n",
  "join FILE --on id=n --memory 16K",
  "diff FILE",
  "merge --with ONE",
])("workers use what the main thread has read for `%s`", async (command) => {
  const other = lines(RECORDS.map(({ id }) => ({ n: id, text: `the text of ${id}` })));
  const folder = scratch({ FILE: other, ONE: '{"user":{"new":1}}' });
  const typed = command.replace(/FILE|ONE/, (name) => join(folder, name));
  const segments = await expectSameAsOneThread(typed, lines(RECORDS), { startWorker: startRealWorker });
  expect(Object.keys(segments)).toEqual(["file merged"]);
});

test("groups that a worker has met in earlier segments are joined", async () => {
  const segments = await expectSameAsOneThread(
    "countBy key,user.ms",
    lines([...RECORDS, ...RECORDS, ...RECORDS].flatMap((each) => Array(4).fill(each))),
    { segmentSize: 400_000, threads: 2 },
  );
  expect(segments["file merged"]).toBeGreaterThan(0);
});

test.each([
  ["an array on one line", (records) => JSON.stringify(records), ""],
  ["a pretty array", (records) => JSON.stringify(records, null, 2), ""],
  ["a wrapper", (records) => JSON.stringify({ rows: records }), "--at rows"],
  ["pretty documents", (records) => records.map((record) => JSON.stringify(record, null, 1)).join("\n"), ""],
])("%s is divided, and a fault after the merged part has its place", async (_title, write, option) => {
  const whole = write(
    Array(12)
      .fill(RECORDS)
      .flat()
      .map((record) => ({ ...record, key: "é" })),
  );
  const broken = `${whole.slice(0, -40)}?${whole.slice(-40)}`.replace(/\?.{0,12}$/s, "?");
  for (const [kind, data] of [
    ["file", whole],
    ["file", `${whole.slice(0, -1)}?`],
    ["stream", gzipSync(broken)],
  ]) {
    const segments = await expectSameAsOneThread(`countBy user.ms ${option}`, data, { segmentSize: 300_000 });
    expect(segments[`${kind} merged`]).toBeGreaterThan(0);
  }
});

test("bad lines past those that are shown are only counted by the workers", async () => {
  const dirty = lines(RECORDS).replaceAll('0,"key"', '0 "key"');
  const segments = await expectSameAsOneThread("count --lenient", dirty);
  expect(segments["file merged"]).toBeGreaterThan(5);
});

test("the files of partition are written by the workers too", async () => {
  const folder = scratch();
  const segments = await expectSameAsOneThread(
    `partition -w id<1000 --pass ${folder}/a.json --fail ${folder}/b.csv`,
    lines(RECORDS),
  );
  expect(segments["file merged"]).toBeGreaterThan(0);
  const tuning = { segmentSize: 2000, bytesPerThread: 1, waitsForWorkers: true };
  await jsontool(`partition -w id<1000 --pass ${folder}/c.json --fail ${folder}/d.csv -j 2`, lines(RECORDS), {
    tuning,
  });
  const [a, b, c, d] = ["a.json", "b.csv", "c.json", "d.csv"].map((name) => readFileSync(join(folder, name), "utf8"));
  expect([JSON.parse(c).length, c, d]).toEqual([1000, a, b]);
});

test("a worker that dies costs only time", async () => {
  const startWorker = () => {
    const worker = startRealWorker();
    worker.once("online", () => worker.terminate());
    return worker;
  };
  await expectSameAsOneThread("countBy key", lines(RECORDS), { startWorker });
});

test.each(["countBy key", "aggregate 'list(id),sum(user.ms)' --by key", "omit user"])(
  "a worker that is killed in the middle of a segment of `%s` costs only time",
  async (command) => {
    const startWorker = () => startRealWorker({ execArgv: ["--require", DYING_WORKER] });
    const input = lines([...RECORDS, ...RECORDS, ...RECORDS]);
    const segments = await expectSameAsOneThread(command, input, { startWorker, threads: 2, segmentSize: 10_000 });
    expect(Object.keys(segments)).toEqual(["file merged", "file read again"]);
  },
);

test("after a segment was read again, the keys that a worker first met there are still right", async () => {
  const dirty = lines([...RECORDS, ...RECORDS, ...RECORDS]).replace('{"id":1000,', "?");
  const command = "aggregate 'count(),first(id)' --by key --lenient";
  const segments = await expectSameAsOneThread(command, dirty, { threads: 2 });
  expect(segments["file read again"]).toBeGreaterThan(0);
  expect(segments["file merged"]).toBeGreaterThan(5);
});

test("a worker does not take a key for seen that it met in the middle of a record", async () => {
  // Cuts fall among the inner lines, which look like records, and whose keys come again as those of real ones.
  const inner = RECORDS.slice(0, 400).map(({ id }) => `{"key":${id}}\n`);
  const nested = `{"key":"outer","list":[\n${inner.join(",\n")}]}\n`;
  const pretty = `{"key":"outer","x":\n${inner[7]}}\n`;
  const input = lines(RECORDS.slice(0, 50)) + nested + pretty.repeat(200) + inner.join("").repeat(3);
  for (const segmentSize of [40, 64, 100, 300])
    await expectSameAsOneThread("uniqBy key", input, { segmentSize, threads: 2 });
});

test.each(["shuffle --seed 1", "sortBy key", "sortBy user.ms:desc --memory 16K"])(
  "`%s` gives the same first records when a segment has many more than are wanted",
  async (command) => {
    const input = lines([...RECORDS, ...RECORDS, ...RECORDS]);
    for (const count of [5, 700]) {
      const segments = await expectSameAsOneThread(`${command} then take ${count}`, input, { segmentSize: 30_000 });
      expect(Object.keys(segments)).toEqual(["file merged"]);
    }
  },
);

test("a small input starts no worker", async () => {
  const startWorker = () => expect.unreachable();
  expect((await jsontool("count -j 4", "1\n".repeat(1_000_000), { startWorker })).stdout).toBe("1000000\n");
});

test("two runs in one process do not disturb each other", async () => {
  const tuning = { segmentSize: 500, bytesPerThread: 1, waitsForWorkers: true };
  const run = (command, name, records) => jsontool(command, gzipSync(lines(records)), { name, tuning });
  const expected = await run("sortBy key then pick id", "long", RECORDS);
  const shortOnes = async () => {
    for (let round = 0; round < 20; round++) await run("map key", "short", RECORDS.slice(0, 5));
  };
  const [, overlapping] = await Promise.all([shortOnes(), run("sortBy key then pick id", "long", RECORDS)]);
  expect(overlapping.stdout).toBe(expected.stdout);
});

test("a record has its %path also where the first command needs the records in order", async () => {
  const segments = await expectSameAsOneThread("map -e '[%index, %path]'", '{"v":1}\n'.repeat(2000));
  expect(segments["file merged"]).toBeGreaterThan(0);
});

test("sums that overflow the kernel's integers as workers' states are joined stay exact", async () => {
  const input = '{"k":"a","n":9007199254740991}\n{"k":"b","n":0.5}\n{"k":"c"}\n'.repeat(3000);
  const command = "aggregate s=sum(n),m=mean(n) --by k";
  const segments = await expectSameAsOneThread(command, input, { segmentSize: 20_000 });
  expect(segments["file merged"]).toBeGreaterThan(3);
  expect((await jsontool(command, input)).stdout).toBe(
    '{"k":"a","s":27021597764222973000,"m":9007199254740991}\n{"k":"b","s":1500,"m":0.5}\n{"k":"c","s":0,"m":null}\n',
  );
});

test("each of several keys keeps the form that it first had under the keys before it", async () => {
  const input = '{"a":1,"b":""}\n{"a":"1","b":2}\n{"a":"\\u00e9","b":[1]}\n{"a":"é"}\n{"b":"x"}\n'.repeat(500);
  await expectSameAsOneThread("aggregate n=count() --by a,b", input, { segmentSize: 300 });
  expect((await jsontool("aggregate n=count() --by a,b then omit n", input)).stdout).toBe(
    '{"a":1,"b":""}\n{"a":1,"b":2}\n{"a":"\\u00e9","b":[1]}\n{"a":"\\u00e9"}\n{"b":"x"}\n',
  );
});

test.each([5, 3000, 9000])("takeRight %i has the last records also if a segment holds many more", async (count) => {
  const size = count === 5 ? 300_000 : 200;
  const total = Math.ceil(6_000_000 / size);
  const input = Array.from({ length: total }, (_, id) => `{"id":${id},"text":"${"x".repeat(size)}"}\n`).join("");
  for (const segmentSize of [1_100_000, 1_400_000, 1_700_000]) {
    const segments = await expectSameAsOneThread(`takeRight ${count} then map id`, input, { segmentSize });
    expect(segments["file merged"]).toBeGreaterThan(0);
  }
});
