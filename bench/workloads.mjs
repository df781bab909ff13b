// What is timed. Each `agree` gets a function that runs a command, and asserts that the answers are the same.
import assert from "node:assert/strict";
import { join } from "node:path";
import { MILLIS_PER_RECORD, START } from "./data.mjs";
import { JSONTOOL, output } from "./measure.mjs";

const duckdb = (sql) => `duckdb -json -c "${sql}"`;
const copy = (sql) => `duckdb -c "copy (${sql}) to '/dev/stdout' (format json)"`;
const table = (file) => `read_json('${file}')`;
const json = (command) => JSON.parse(output(command));
const countLevels = (file) => duckdb(`select level as k, count(*) as c from ${table(file)} group by 1`);

function sameCounts(ours, theirs) {
  assert.deepEqual(json(ours), Object.fromEntries(json(theirs).map(({ k, c }) => [k, c])));
}

/** Large results are compared by a digest that jq takes of each. */
function sameDigest(ourFilter, theirFilter = ourFilter, then = "cat") {
  const digest = (command, filter) => output(`${command} | jq -c '${filter}' | ${then} | cksum`);
  return (ours, theirs) => assert.equal(digest(ours, ourFilter), digest(theirs, theirFilter));
}

function sameStats(ours, theirs) {
  const expected = new Map(json(theirs).map((row) => [row.service, row]));
  const rows = json(`${ours} -o json`);
  assert.equal(rows.length, expected.size);
  for (const row of rows) {
    const { p, ...figures } = expected.get(row.service);
    const [p50, p95, p99] = typeof p === "string" ? JSON.parse(p) : p;
    for (const [name, figure] of Object.entries({ ...figures, p50, p95, p99 })) {
      assert.ok(
        row[name] === figure || Math.abs(row[name] / figure - 1) < 1e-9,
        `${row.service} ${name}: ${row[name]} and ${figure}`,
      );
    }
  }
}

/** `target` is DuckDB's time over ours on all cores, and `oneThread` the same with one thread of ours. */
export const AGAINST_DUCKDB = {
  count: (data) => ({
    ours: `${JSONTOOL} countBy level ${data.lines}`,
    theirs: countLevels(data.lines),
    jq: `jq -n 'reduce inputs.level as $level ({}; .[$level] += 1)' ${data.lines}`,
    agree: sameCounts,
    target: 1.5,
    oneThread: 0.8,
  }),
  gate: (data) => ({
    ours: `${JSONTOOL} every -p active ${data.lines}`,
    theirs: duckdb(`select bool_and(active) as ok from ${table(data.lines)}`),
    jq: `jq -n 'all(inputs; .active)' ${data.lines}`,
    agree: (ours, theirs) => assert.equal(output(ours).trim(), String(json(theirs)[0].ok)),
    target: 1.5,
    oneThread: 0.8,
  }),
  filter: (data) => ({
    ours: `${JSONTOOL} filter -w level=error ${data.lines}`,
    theirs: `duckdb -list -noheader -c "select json from read_ndjson_objects('${data.lines}') where json->>'level' = 'error'"`,
    jq: `jq -c 'select(.level == "error")' ${data.lines}`,
    agree: sameDigest("."),
    target: 1.5,
    oneThread: 0.8,
  }),
  omit: (data) => ({
    ours: `${JSONTOOL} omit user,trace ${data.lines}`,
    theirs: copy(`select * exclude (user, trace) from ${table(data.lines)}`),
    agree: sameDigest("[.id, .level, .duration_ms + 0, keys]"),
    target: 2,
    oneThread: 1,
  }),
  array: (data) => ({
    ours: `${JSONTOOL} countBy level ${data.array}`,
    theirs: countLevels(data.array),
    agree: sameCounts,
    target: 2,
    oneThread: 1,
  }),
  pipe: (data) => ({
    ours: `cat ${data.lines} | ${JSONTOOL} countBy level`,
    theirs: `cat ${data.lines} | ${countLevels("/dev/stdin")}`,
    agree: sameCounts,
    target: 2,
  }),
  gzip: (data) => ({
    ours: `${JSONTOOL} countBy level ${data.gzip}`,
    theirs: countLevels(data.gzip),
    agree: sameCounts,
    target: 1.25,
  }),
  keys: (data) => ({
    ours: `${JSONTOOL} countBy user.id ${data.lines}`,
    theirs: duckdb(`select user.id as k, count(*) as c from ${table(data.lines)} group by 1 order by c desc`),
    agree: sameCounts,
    target: 1,
  }),
  stats: (data) => ({
    ours: `${JSONTOOL} stats duration_ms --by service ${data.lines}`,
    theirs: duckdb(
      "select service, count(duration_ms) as count, sum(duration_ms) as sum, min(duration_ms) as min, avg(duration_ms) as mean, " +
        `max(duration_ms) as max, quantile_cont(duration_ms, [0.5, 0.95, 0.99]) as p from ${table(data.lines)} group by 1`,
    ),
    agree: sameStats,
    target: 1,
  }),
  sort: (data) => ({
    ours: `${JSONTOOL} sortBy duration_ms ${data.lines}`,
    theirs: copy(`select * from ${table(data.lines)} order by duration_ms`),
    agree: sameDigest(".duration_ms + 0"),
    target: 1.25,
  }),
  group: (data) => ({
    ours: `${JSONTOOL} groupBy service ${data.lines}`,
    theirs: copy(`select service, list(t) as items from ${table(data.lines)} t group by 1`),
    agree: (ours, theirs) =>
      sameDigest("[.service, (.items | map(.id) | length, add)]", undefined, "sort")(`${ours} -o ndjson`, theirs),
    target: 2,
  }),
};

const timeAt = (data, share) => new Date(START + Math.floor(data.count * share) * MILLIS_PER_RECORD).toISOString();
const SCHEMA = join(import.meta.dirname, "schema.json");
const countOf = (command) => Number(output(command));
const linesOf = (command) => countOf(`${command} | wc -l`);
const countWhere = (data, where) => json(duckdb(`select count(*) as c from ${table(data.lines)} where ${where}`))[0].c;

/** `limit` is the most that the time may be, in multiples of `baseline`, which by default is our own countBy. */
export const AGAINST_OURSELVES = {
  pick: (data) => ({
    ours: `pick time,level,user.id ${data.lines}`,
    limit: 2,
    answer: linesOf,
    expected: () => data.count,
  }),
  map: (data) => ({ ours: `map user.email ${data.lines}`, limit: 2, answer: linesOf, expected: () => data.count }),
  top: (data) => ({
    ours: `sortBy duration_ms:desc then take 10 ${data.lines}`,
    limit: 2,
    answer: (command) => json(`${command} -o json`).map((record) => record.duration_ms),
    expected: () =>
      json(duckdb(`select duration_ms as d from ${table(data.lines)} order by 1 desc limit 10`)).map(({ d }) => d),
  }),
  fields: (data) => ({
    ours: `fields ${data.lines}`,
    limit: 5,
    answer: (command) => json(`${command} -o json`).find(({ path }) => path === "user.id").count,
    expected: () => data.count,
  }),
  search: (data) => ({
    ours: `sortedLastIndexOf ${Math.floor(data.count * 0.75)} --prop id ${data.lines}`,
    limit: 0.5,
    answer: countOf,
    expected: () => Math.floor(data.count * 0.75),
  }),
  level: (data) => ({
    ours: `count --level warn --since ${timeAt(data, 0.5)} ${data.lines}`,
    limit: 1.5,
    answer: countOf,
    expected: () => countWhere(data, `level in ('warn', 'error') and id >= ${Math.floor(data.count * 0.5)}`),
  }),
  check: (data) => ({
    ours: `check -p active -w 'id>=0' -w level=debug,info,warn,error -w user.email:string -w duration_ms=0..9999 ${data.lines}`,
    limit: 2,
    answer: (command) => json(`${command} -o json`).records,
    expected: () => data.count,
  }),
  window: (data) => ({
    ours: `count --assume-sorted --since ${timeAt(data, 0.5)} --until ${timeAt(data, 0.51)} ${data.lines}`,
    limit: 0.5,
    answer: countOf,
    expected: () => Math.floor(data.count * 0.51) - Math.floor(data.count * 0.5),
  }),
  schema(data) {
    const baseline = `${process.execPath} ${join(import.meta.dirname, "ajv-loop.mjs")} ${SCHEMA} ${data.lines}`;
    const answer = (command) => json(`${command} -o json`).records;
    return {
      ours: `check --schema ${SCHEMA} ${data.lines}`,
      baseline,
      limit: 1,
      answer,
      expected: () => countOf(baseline),
    };
  },
};
