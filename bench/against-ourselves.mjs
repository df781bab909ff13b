// The workloads that are timed beside our own countBy, or another `baseline`. `limit` is the most that the multiple may be.
import { join } from "node:path";
import { duckdb, table } from "./against-duckdb.mjs";
import { json } from "./agreement.mjs";
import { MILLIS_PER_RECORD, START } from "./data.mjs";
import { JSONTOOL, output } from "./measure.mjs";

const SCHEMA = join(import.meta.dirname, "schema.json");

const timeAt = (data, share) => new Date(START + Math.floor(data.count * share) * MILLIS_PER_RECORD).toISOString();
const countOf = (command) => Number(output(command));
const linesOf = (command) => countOf(`${command} | wc -l`);
const recordsChecked = (command) => json(`${command} -o json`).records;
const countWhere = (data, where) => json(duckdb(`select count(*) as c from ${table(data.lines)} where ${where}`))[0].c;

/** A command that writes so many of the lines that `grep` finds. */
const writing = (ours, limit, expected, grep = "''") => ({
  ours,
  limit,
  answer: (command) => countOf(`{ ${command} || [ $? = 1 ]; } | grep -c ${grep}`),
  expected: () => expected,
});

/** An edit of every record, on a fresh copy of the file. Making that is not timed. */
function rewriting(file, count) {
  const copy = `${file}.edited.ndjson`;
  const edit = `${JSONTOOL} rename msg=text --in-place ${copy}`;
  return {
    command: edit,
    before: `cp ${file} ${copy}`,
    after: `rm ${copy}`,
    limit: 6,
    answer: () => countOf(`cp ${file} ${copy} && ${edit} && ${JSONTOOL} count -w text:present ${copy} && rm ${copy}`),
    expected: () => count,
  };
}

export const AGAINST_OURSELVES = {
  pick: (data) => writing(`pick time,level,user.id ${data.lines}`, 2, data.count, `'"user":{"id":[0-9]*}}$'`),
  map: (data) => writing(`map user.email ${data.lines}`, 2, data.count, "'^\"user.*org\"$'"),
  log: (data) => writing(`view -o log ${data.lines}`, 5, data.count, "'^2026.* user.email=user'"),
  scrub: (data) => writing(`omit '**.email' ${data.lines}`, 3, data.count, "-v email"),
  pretty: (data) => writing(`view --pretty ${data.lines}`, 3, data.count, `'^    "email": '`),
  sample: (data) => writing(`sampleSize 1000 ${data.lines}`, 1.5, 1000),
  diff: (data) => ({
    ...writing(`diff ${data.lines} --by id ${data.changed}`, 10, Math.ceil(data.count / 100), `'"path":"active"'`),
    statuses: [1],
  }),
  top: (data) => ({
    ours: `sortBy duration_ms:desc then take 10 ${data.lines}`,
    limit: 2,
    answer: (command) => json(`${command} -o json`).map((record) => record.duration_ms),
    expected: () =>
      json(duckdb(`select duration_ms as d from ${table(data.lines)} order by 1 desc limit 10`)).map(({ d }) => d),
  }),
  fields: (data) => ({
    ours: `fields ${data.lines}`,
    limit: 3,
    answer: (command) => json(`${command} -o json`).find(({ path }) => path === "user.id").count,
    expected: () => data.count,
  }),
  prefix: (data) => ({
    ours: `countBy level --lenient ${data.prefixed}`,
    limit: 1.75,
    answer: (command) => json(command).error,
    expected: () => countWhere(data, "level = 'error'"),
  }),
  search: (data) => ({
    ours: `sortedLastIndexOf ${Math.floor(data.count * 0.75)} --prop id ${data.lines}`,
    limit: 0.5,
    answer: countOf,
    expected: () => Math.floor(data.count * 0.75),
  }),
  level: (data) => ({
    ours: `count --level warn --since ${timeAt(data, 0.5)} ${data.lines}`,
    limit: 1.25,
    answer: countOf,
    expected: () => countWhere(data, `level in ('warn', 'error') and id >= ${Math.floor(data.count * 0.5)}`),
  }),
  window: (data) => ({
    ours: `count --assume-sorted --since ${timeAt(data, 0.5)} --until ${timeAt(data, 0.51)} ${data.lines}`,
    limit: 0.5,
    answer: countOf,
    expected: () => Math.floor(data.count * 0.51) - Math.floor(data.count * 0.5),
  }),
  last: (data) => ({ ours: `view --last 100 ${data.lines}`, limit: 0.5, answer: linesOf, expected: () => 100 }),
  check: (data) => ({
    ours: `check -p active -w 'id>=0' -w level=debug,info,warn,error -w user.email:string -w duration_ms=0..9999 ${data.lines}`,
    limit: 1.5,
    answer: recordsChecked,
    expected: () => data.count,
  }),
  schema(data) {
    const baseline = `${process.execPath} ${join(import.meta.dirname, "ajv-loop.mjs")} ${SCHEMA} ${data.lines}`;
    const ours = `check --schema ${SCHEMA} ${data.lines}`;
    return { ours, baseline, limit: 1 / 1.5, answer: recordsChecked, expected: () => countOf(baseline) };
  },
  whole: (data) => ({
    ours: `check --whole --schema ${SCHEMA} ${data.tiny}`,
    baseline: `${JSONTOOL} count ${data.tiny}`,
    limit: 3,
    answer: recordsChecked,
    expected: () => countOf(`ls ${data.tiny} | wc -l`),
  }),
  edit(data) {
    const [copy, id] = [`${data.lines}.edited.ndjson`, Math.floor(data.count / 2)];
    const edit = `${JSONTOOL} set level x -w id=${id} --in-place ${copy}`;
    const count = `${JSONTOOL} countBy level ${data.lines}`;
    // Each round needs a fresh copy. The baseline makes that one too, and is the limit: a copy and three counts.
    const fresh = `cp ${data.lines} ${copy}`;
    return {
      command: `${fresh} && ${edit} && rm ${copy}`,
      baseline: [fresh, `cp ${copy} ${copy}2`, count, count, count, `rm ${copy} ${copy}2`].join(" && "),
      limit: 1,
      answer: () => json(`${fresh} && ${edit} && ${JSONTOOL} map id -w level=x ${copy}`),
      expected: () => id,
    };
  },
  rewrite: (data) => rewriting(data.lines, data.count),
  "spaced-rewrite": (data) => rewriting(data.spaced, data.count),
  "dry-run": (data) => ({
    ...writing(`rename msg=text --in-place --dry-run ${data.lines}`, 6, data.count, `'^+.*"text":'`),
    statuses: [1],
  }),
  failures: (data) => ({ ...writing(`check -w 'id<0' --all ${data.lines}`, 6, data.count, "found"), statuses: [1] }),
  baseline(data) {
    const file = `${data.lines}.baseline.json`;
    const update = `${JSONTOOL} check -w 'id<0' --baseline ${file} --update-baseline ${data.lines}`;
    return {
      command: `${update} && rm ${file}`,
      limit: 10,
      answer: () => countOf(`${update} > /dev/null && grep -c content ${file} && rm ${file}`),
      expected: () => data.count,
    };
  },
  "field-stats": (data) => ({
    ours: `fields --stats ${data.lines}`,
    limit: 6,
    answer: (command) => json(`${command} -o json`).find(({ path }) => path === "id").distinct,
    expected: () => data.count,
  }),
  configs(data) {
    const files = `${data.configs}/*.json`;
    return {
      // The value differs from round to round, because a file that does not change is not written.
      ours: `set version "v$$" --in-place ${files}`,
      baseline: `for file in ${files}; do jq '.version = "v0"' $file > $file.new && mv $file.new $file; done`,
      limit: 0.1,
      answer: (command) => countOf(`${command} && grep -lF ""v$$"" ${files} | wc -l`),
      expected: () => countOf(`ls ${files} | wc -l`),
    };
  },
  logfmt: (data) => ({
    ours: `countBy level ${data.logfmt}`,
    limit: 2,
    answer: (command) => json(command).error,
    expected: () => countWhere(data, "level = 'error'"),
  }),
  access: (data) => ({
    ours: `countBy status --from access ${data.access}`,
    limit: 2,
    answer: (command) => json(command)[200],
    expected: () => countWhere(data, "req.status = 200"),
  }),
  // Miller knows no quotes there, so it splits the messages too.
  "miller-logfmt": (data) => ({
    ...AGAINST_OURSELVES.logfmt(data),
    baseline: `mlr --idkvp --ifs space --ojson count-distinct -f level ${data.logfmt}`,
    limit: 1 / 3,
  }),
  miller: (data) => ({
    ours: `countBy level ${data.csv}`,
    baseline: `mlr --icsv --ojson count-distinct -f level ${data.csv}`,
    limit: 1,
    answer: (command) => json(command).error,
    expected: () => countWhere(data, "level = 'error'"),
  }),
};
