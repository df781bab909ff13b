import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";
import { lines, scratch } from "../support/scratch";
import { shell } from "../support/shell";

const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

async function run(command, files) {
  const folder = scratch(files);
  return { ...(await shell(command, folder)), files: contents(folder) };
}

const LOG = lines([
  { id: 1, level: "info", time: "2026-01-01T00:00:00Z" },
  { id: 2, level: "info", time: "2026-01-02T00:00:00Z" },
  { id: 3, level: "error", time: "2026-01-03T00:00:00Z" },
]);

describe("a lone object", () => {
  const files = { "a.json": '{"k":"a","l":[]}\n', "b.json": '{"k":"b","l":[]}\n' };

  test.each([
    "omit l -w k=a --in-place a.json b.json",
    "filter -w k=a then set v 1 --no-notes --in-place b.json",
    "unwind l --in-place b.json",
    "omit l -w k=a --in-place --dry-run b.json",
    "omit l -w k=a --out b.json b.json",
    "omit l -w k=a --pretty --out b.json b.json",
    "omit l -w k=c then map k --out b.json a.json b.json",
    "omit l -w k=a --out b.json < b.json",
  ])("does not become [] by %s", async (words) => {
    const stderr = expect.stringMatching(/b\.json: .*\[\].*--when/s);
    expect(await run(`jsontool ${words}`, files)).toEqual({ status: 2, stdout: "", stderr, files });
  });

  test("does if the chain only filters, and so does an array", async () => {
    const command = "jsontool filter -w k=a --in-place b.json; jsontool omit k -w k=a --pretty --out c.json c.json";
    const result = await run(command, { ...files, "c.json": '[{"k":"c"}]' });
    expect(result.files).toMatchObject({ "b.json": "[]\n", "c.json": "[]\n" });
  });
});

describe("records that are dropped as a side effect", () => {
  const files = { f: LOG, other: '{"id":3}\n', none: '{"id":9}\n' };

  test.each([
    ["omit time -w id=3 --in-place f", 2],
    ["omit time -w id=3 --out f f", 2],
    ["omit time -w id=3 then map id --out f f", 2],
    ["omit time -w id=3 -o csv --out f < f", 2],
    ["set x 1 --level error --in-place f", 2],
    ["set x 1 then sortBy id --until 2026-01-03 --in-place f", 1],
    ["filter --since 2026-01-02 then set x 1 --level error --in-place f", 1],
    ["set x 1 --last 1 --out f f", 2],
    ["set x 1 --since 2026-01-03 --assume-sorted --out f f", 2],
    ["join none --on id --inner --in-place f", 3],
  ])("are kept after %s", async (words, count) => {
    const result = await run(`jsontool ${words}`, files);
    expect(result).toMatchObject({ status: 0, files: { "f.bak": LOG } });
    expect(result.stderr).toMatch(new RegExp(`drops ${count} records? of f .* f\\.bak\n.*--when`));
    expect(result.files.f).not.toBe(LOG);
  });

  test.each([
    "omit time -w id=3 --no-notes --in-place f",
    "omit time -w id=3 --no-notes then map id --out f f",
    "omit time -w id=3 --out other f",
    "omit time -w 'id>0' --level info --in-place f",
    "filter --level error then set x 1 --in-place f",
    "set x 1 then filter --level error --in-place f",
    "set x 1 --last 9 then take 1 --out f f",
    "join other --on id --inner --in-place f",
  ])("%s keeps no copy", async (words) => {
    const result = await run(`jsontool ${words}`, files);
    expect([result.status, result.stderr, ...Object.keys(result.files)]).toEqual([0, "", "f", "none", "other"]);
  });

  test.each([
    ["f.csv", "id,x\n1,a\n2,b\n"],
    ["f.ndjson.gz", gzipSync(LOG)],
    ["pages", '[{"id":3},{"id":1}]\n[{"id":2}]\n'],
  ])("the copy of %s has its bytes and its mode, and a name that is free", async (name, old) => {
    const folder = scratch({ [name]: old, [`${name}.bak`]: "mine" });
    chmodSync(join(folder, name), 0o640);
    const rest = `partition -p id --fail ${name}.bak2 --out ${name} ${name}`;
    const { stderr } = await shell(`jsontool pick id -w id!=1 then sortBy id then ${rest}`, folder);
    expect(stderr).toContain(`kept as ${name}.bak3`);
    expect(readFileSync(join(folder, `${name}.bak3`))).toEqual(Buffer.from(old));
    expect(statSync(join(folder, `${name}.bak3`)).mode & 0o777).toBe(0o640);
    expect(contents(folder)[`${name}.bak`]).toBe("mine");
  });

  test("of several files, only those that lose some get a copy", async () => {
    const both = { a: '{"t":[1]}\n', b: '{"t":[1,2]}\n' };
    const { files } = await run("jsontool unwind t then pick t -w t=1 --in-place a b", both);
    expect(files).toEqual({ a: '{"t":1}\n', b: '{"t":1}\n', "b.bak": both.b });
  });

  test("a dry run tells of them, and a refused edit leaves no copy", async () => {
    const dry = await run("jsontool omit time -w id=3 --in-place --dry-run f", files);
    expect([dry.status, dry.files, dry.stderr]).toEqual([1, files, expect.stringContaining("drops 2 records")]);
    const refused = await run("jsontool omit time -w id=3 --in-place f missing", files);
    expect([refused.status, refused.files]).toEqual([2, files]);
  });

  test("threads do not hide them", async () => {
    const directory = scratch();
    const tuning = { segmentSize: 256, bytesPerThread: 1, waitsForWorkers: true };
    const command = `omit time -w id=3 then map id -j 3 --out ${join(directory, "in")}`;
    expect((await jsontool(command, LOG.repeat(100), { directory, tuning })).stderr).toContain("drops 200 records");
  });
});

describe("keys that would match but for their type", () => {
  const files = { f: '{"id":"1.0","k":"a"}\n{"id":2,"k":"b"}\n', keys: '{"id":1,"k":"a"}\n' };

  test.each([
    "filter --in id=keys:id --in-place f",
    "reject --not-in id=keys:id --no-notes --in-place f",
    "filter --in id=keys:id --no-notes --out f f",
    "map k --in id=keys:id --out f f",
    "join keys --on id --inner --in-place f",
    "join keys --on k,id --no-notes --out f f",
  ])("stop %s", async (words) => {
    const stderr = expect.stringMatching(/"1\.0" at f:1 is there in another type.*no file was replaced/s);
    expect(await run(`jsontool ${words}`, files)).toEqual({ status: 2, stdout: "", stderr, files });
  });

  test("are only a note elsewhere, and none once a key has matched", async () => {
    const printed = await run("jsontool join keys --on id --inner --strict f", files);
    expect(printed).toMatchObject({ status: 0, stderr: expect.stringContaining("toNumber") });
    const matched = await run("jsontool join keys --on id --inner --in-place f", { ...files, f: `${files.f}{"id":1}` });
    expect(matched).toMatchObject({ status: 0, stderr: "" });
  });
});

test.each([
  "map id --out f f",
  "map id --out f < f",
  "omit time -w id=3 --sort-keys --out f f",
  "omit time -w id=3 --in-place f",
  "partition -w id=3 --pass other --fail f f",
  "join f --on id --out f other",
])("%s replaces no file that has changed since it was read", async (words) => {
  const hook = `
    const fs = require("fs"), { fsync } = fs;
    fs.fsync = (...rest) => { fs.fsync = fsync; fs.appendFileSync("f", "4\\n"); fsync(...rest); };`;
  const files = { f: LOG, other: '{"id":3}\n' };
  const result = await run(`NODE_OPTIONS='-r ${scratch({ "hook.js": hook })}/hook.js' jsontool ${words}`, files);
  expect(result.stderr).toContain("f has changed since it was read");
  expect([result.status, result.files]).toEqual([2, { ...files, f: `${LOG}4\n` }]);
});

describe("any edit", () => {
  const everyRecord = () => true;
  /** The words, and which records the conditions let through. No command here changes `id`, `k` or `level`. */
  const condition = fc.constantFrom(
    ["", everyRecord],
    ["-w k=a", ({ k }) => k === "a"],
    ["--not k=a", ({ k }) => k !== "a"],
    ["-e 'toNumber(id) > 1'", ({ id }) => id > 1],
  );
  const when = fc.constantFrom("", "--when k=b", "--when level=info --when k=a");
  const step = fc.oneof(
    fc
      .tuple(fc.constantFrom("omit v", "pick id,k,level", "rename v=w", "parse v", "flattenKeys"), condition, when)
      .map(([command, [words, keeps], only]) => ({ words: `${command} ${words} ${only}`, keeps, isJob: false })),
    fc
      .tuple(fc.constantFrom("set v x", "push l x", "fill y --prop u"), condition, when)
      .map(([command, [words], only]) => ({ words: `${command} ${words} ${only}`, keeps: everyRecord, isJob: false })),
    fc.constantFrom(
      { words: "filter -w k=a,b", keeps: ({ k }) => k !== "c", isJob: true },
      { words: "reject -w id=0", keeps: ({ id }) => id !== 0, isJob: true },
      { words: "filter -p k then sortBy k", keeps: everyRecord, isJob: true },
    ),
  );
  const records = fc
    .array(fc.record({ k: fc.constantFrom("a", "b", "c"), level: fc.constantFrom("info", "error") }), {
      minLength: 1,
      maxLength: 5,
    })
    .map((all) => all.map((each, id) => ({ id, ...each, v: "v" })));
  const FILES = {
    "f.ndjson": lines,
    "f.json": (all) => JSON.stringify(all.length === 1 ? all[0] : all, null, 2),
    "f.csv": (all) => ["id,k,level,v", ...all.map(({ id, k, level, v }) => [id, k, level, v].join())].join("\n"),
    "f.ndjson.gz": (all) => gzipSync(lines(all)),
  };
  const way = fc.constantFrom(
    ...Object.keys(FILES).map((name) => [name, "--out"]),
    ...["f.ndjson", "f.json"].flatMap((name) => [
      [name, "--in-place"],
      [name, "--sort-keys --out"],
    ]),
  );

  function idsIn(path) {
    const text = String(path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path));
    return [...text.matchAll(/"id": ?(\d)|^(\d),/gm)].map(([, inJson, inCsv]) => Number(inJson ?? inCsv));
  }

  test("leaves each record in the file or in the copy, unless a command whose job that is dropped it", async () => {
    const directory = scratch();
    const outcomes = new Set();
    const chain = fc.array(step, { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(
      records,
      chain,
      fc.boolean(),
      way,
      async (all, steps, hasLevel, [name, flags]) => {
        const [path, old] = [join(directory, name), Buffer.from(FILES[name](all))];
        rmSync(`${path}.bak`, { force: true });
        const level = hasLevel ? "--level error" : "";
        const words = `${level} ${steps.map((each) => each.words).join(" then ")} ${flags.replace("--out", `--out ${path}`)}`;
        const { status } = await jsontool(words, old, { name, directory });
        const copy = existsSync(`${path}.bak`) ? readFileSync(`${path}.bak`) : undefined;
        outcomes.add(status !== 0 ? "refused" : copy ? "copied" : "edited");
        if (status !== 0) return void expect([readFileSync(path), copy]).toEqual([old, undefined]);

        const byLevel = { keeps: (record) => !hasLevel || record.level === "error", isJob: steps[0].isJob };
        const dropperOf = (record) => [byLevel, ...steps].find(({ keeps }) => !keeps(record));
        expect(idsIn(path).sort()).toEqual(all.filter((record) => !dropperOf(record)).map(({ id }) => id));
        expect(copy).toEqual(all.some((record) => dropperOf(record)?.isJob === false) ? old : undefined);
      },
    );
    await fc.assert(property, { numRuns: runs(120) });
    expect(outcomes).toEqual(new Set(["refused", "copied", "edited"]));
  });
});
