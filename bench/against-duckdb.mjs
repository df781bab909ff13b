// The workloads that DuckDB does too. `target` is the least that DuckDB's time over ours should be, on all cores.
import { jq, sameAfter, sameCounts, sameNumber, sameStats } from "./agreement.mjs";
import { JSONTOOL } from "./measure.mjs";

export const duckdb = (sql) => `duckdb -json -c "${sql}"`;
export const table = (file) => `read_json('${file}')`;
const lines = (sql) => `duckdb -list -noheader -c "${sql}"`;
const copy = (sql, options = "format json") => `duckdb -c "copy (${sql}) to '/dev/stdout' (${options})"`;
const rawLines = (file) => `read_ndjson_objects('${file}')`;
const countLevels = (file) => duckdb(`select level as k, count(*) as c from ${table(file)} group by 1`);
const countWhere = (from, where) => duckdb(`select count(*) as c from ${from} where ${where}`);
const statsOf = (field, key, from) =>
  duckdb(
    `select ${key} as k, count(${field}) as count, sum(${field}) as sum, min(${field}) as min, avg(${field}) as mean, ` +
      `max(${field}) as max, quantile_cont(${field}, [0.5, 0.95, 0.99]) as p from ${from} group by 1`,
  );

/** The same count of levels, on another form of the data. */
const countOn = (files, target) => ({
  ours: `${JSONTOOL} countBy level ${files}`,
  theirs: countLevels(files),
  agree: sameCounts,
  target,
});

/** Keeps the columns with these names, in this order. The two programs spell times, lists and 1.0 differently. */
const csvColumns = (names) => `mlr --csv cut -o -f ${names} then put '$duration_ms = fmtnum($duration_ms, "%.2f")'`;

const SOME_IDS = Array.from({ length: 100 }, (_, number) => number * 997).join();

/** The ids follow the order of the file. DuckDB may write its rows in any order, which spares it a sort. */
const SO_FAR = "partition by service order by id";
const withWindow = (data, sql) => copy(`select *, ${sql} as w from ${table(data.lines)}`);

/** Ours must agree on one thread too, through a pipe, and with little memory. */
function sameWindows(scale) {
  const agree = sameAfter(`${jq(`[.id, ((.w // -1) * ${scale} | round)]`)} | LC_ALL=C sort`);
  return (ours, theirs) => {
    const piped = ours.replace(/^(.*) (\S+)$/, "cat $2 | $1");
    for (const way of [ours, `${ours} -j 1`, `${piped} --memory 1M`]) agree(way, theirs);
  };
}

export const AGAINST_DUCKDB = {
  count: (data) => ({
    ...countOn(data.lines, 1.5),
    jq: `jq -n 'reduce inputs.level as $level ({}; .[$level] += 1)' ${data.lines}`,
  }),
  gate: (data) => ({
    ours: `${JSONTOOL} every -p active ${data.lines}`,
    theirs: duckdb(`select bool_and(active) as c from ${table(data.lines)}`),
    jq: `jq -n 'all(inputs; .active)' ${data.lines}`,
    agree: sameNumber,
    target: 1.5,
  }),
  filter: (data) => ({
    ours: `${JSONTOOL} filter -w level=error ${data.lines}`,
    theirs: lines(`select json from ${rawLines(data.lines)} where json->>'level' = 'error'`),
    jq: `jq -c 'select(.level == "error")' ${data.lines}`,
    agree: sameAfter(jq(".")),
    target: 1.5,
  }),
  omit: (data) => ({
    ours: `${JSONTOOL} omit user,trace ${data.lines}`,
    theirs: copy(`select * exclude (user, trace) from ${table(data.lines)}`),
    agree: sameAfter(jq("[.id, .level, .duration_ms + 0, keys]")),
    target: 2,
  }),
  array: (data) => countOn(data.array, 2),
  pipe: (data) => ({
    ours: `cat ${data.lines} | ${JSONTOOL} countBy level`,
    theirs: `cat ${data.lines} | ${countLevels("/dev/stdin")}`,
    agree: sameCounts,
    target: 2,
  }),
  gzip: (data) => countOn(data.gzip, 1.25),
  keys: (data) => ({
    ours: `${JSONTOOL} countBy user.id ${data.lines}`,
    theirs: duckdb(`select user.id as k, count(*) as c from ${table(data.lines)} group by 1 order by c desc`),
    agree: sameCounts,
    target: 1.5,
  }),
  stats: (data) => ({
    ours: `${JSONTOOL} stats duration_ms --by service ${data.lines}`,
    theirs: statsOf("duration_ms", "service", table(data.lines)),
    agree: sameStats("service"),
    target: 1,
  }),
  sort: (data) => ({
    ours: `${JSONTOOL} sortBy duration_ms ${data.lines}`,
    theirs: copy(`select * from ${table(data.lines)} order by duration_ms`),
    agree: sameAfter(jq(".duration_ms + 0")),
    target: 1.5,
  }),
  group: (data) => ({
    ours: `${JSONTOOL} groupBy service ${data.lines}`,
    theirs: copy(`select service, list(t) as items from ${table(data.lines)} t group by 1`),
    agree: (ours, theirs) =>
      sameAfter(`${jq("[.service, (.items | map(.id) | length, add)]")} | sort`)(`${ours} -o ndjson`, theirs),
    target: 2,
  }),
  csv: (data) => ({
    ours: `${JSONTOOL} view -o csv ${data.full}`,
    theirs: copy(`select ${data.leafColumns} from ${table(data.full)}`, "format csv"),
    agree: sameAfter(csvColumns("id,level,msg,req.ua,user.email,duration_ms")),
    target: 1,
  }),
  columns: (data) => ({
    ours: `${JSONTOOL} pick time,level,req.path,duration_ms -o csv ${data.full}`,
    theirs: copy(`select time, level, req.path as \\"req.path\\", duration_ms from ${table(data.full)}`, "format csv"),
    agree: sameAfter(csvColumns("level,req.path,duration_ms")),
    target: 1.5,
  }),
  template: (data) => ({
    ours: `${JSONTOOL} view -t '{time} {level} {msg}' ${data.full}`,
    theirs: lines(
      `select time || ' ' || level || ' ' || msg from read_json('${data.full}', columns={time: 'varchar', level: 'varchar', msg: 'varchar'})`,
    ),
    agree: sameAfter("cat"),
    target: 1.5,
  }),
  regex: (data) => ({
    ours: `${JSONTOOL} count -w 'msg~closed|timeout' ${data.full}`,
    theirs: countWhere(table(data.full), "regexp_matches(msg, 'closed|timeout')"),
    agree: sameNumber,
    target: 1.5,
  }),
  caseless: (data) => ({
    ours: `${JSONTOOL} count -i -w req.ua~iphone ${data.full}`,
    theirs: countWhere(table(data.full), "regexp_matches(req.ua, 'iphone', 'i')"),
    agree: sameNumber,
    target: 1.5,
  }),
  anywhere: (data) => ({
    ours: `${JSONTOOL} count -w '**~closed' ${data.full}`,
    theirs: countWhere(rawLines(data.full), "contains(json, 'closed')"),
    agree: sameNumber,
    target: 1,
  }),
  bucket: (data) => ({
    ours: `${JSONTOOL} countBy time,level --bucket 5m ${data.lines}`,
    theirs: duckdb(
      `select time_bucket(interval 5 minute, time::timestamp) as t, level, count(*) as c from ${table(data.lines)} group by all order by t`,
    ),
    agree: sameAfter(
      `${jq("to_entries[] | .key[:16] as $t | .value | to_entries[] | [$t, .key, .value]")} | sort`,
      `${jq('.[] | [(.t[:16] | sub(" "; "T")), .level, .c]')} | sort`,
    ),
    target: 1.5,
  }),
  elements: (data) => ({
    ours: `${JSONTOOL} countBy 'tags[]' ${data.full}`,
    theirs: duckdb(`select k, count(*) as c from (select unnest(tags) as k from ${table(data.full)}) group by 1`),
    // We also count the records that have no tag.
    agree: (ours, theirs) => sameCounts(`${ours} | ${jq("del(.undefined)")}`, theirs),
    target: 1.5,
  }),
  dedupe: (data) => ({
    ours: `${JSONTOOL} uniqBy . ${data.lines}`,
    theirs: lines(`select distinct json from ${rawLines(data.lines)}`),
    agree: sameAfter("LC_ALL=C sort"),
    target: 0.75,
  }),
  groups: (data) => ({
    ours: `${JSONTOOL} stats duration_ms --by req.path ${data.full}`,
    theirs: statsOf("duration_ms", "req.path", table(data.full)),
    agree: sameStats("req.path"),
    target: 1,
  }),
  unwind: (data) => ({
    ours: `${JSONTOOL} unwind items then stats items.price ${data.orders}`,
    theirs: statsOf("item.price", "null", `(select unnest(items) as item from ${table(data.orders)})`),
    agree: sameStats("no key"),
    target: 1,
  }),
  best: (data) => ({
    ours: `${JSONTOOL} maxBy duration_ms --by service ${data.lines}`,
    theirs: copy(`select distinct on (service) * from ${table(data.lines)} order by service, duration_ms desc`),
    agree: sameAfter(`${jq("[.service, .duration_ms + 0]")} | sort`),
    target: 1,
  }),
  latest: (data) => ({
    ours: `${JSONTOOL} maxBy time --by user.id ${data.lines}`,
    theirs: copy(`select distinct on (user.id) * from ${table(data.lines)} order by user.id, time desc`),
    agree: sameAfter(`${jq(".id")} | sort`),
    target: 1,
  }),
  listed: (data) => ({
    ours: `${JSONTOOL} count -w user.id=${SOME_IDS} ${data.lines}`,
    theirs: countWhere(table(data.lines), `user.id in (${SOME_IDS})`),
    agree: sameNumber,
    target: 1,
  }),
  zstd: (data) => countOn(data.zstd, 1),
  shards: (data) => countOn(`${data.shards}/*.gz`, 3),
  tiny: (data) => countOn(`${data.tiny}/*.json`, 1.25),
  test: (data) => ({
    ours: `${JSONTOOL} count -e 'duration_ms * 2 > 500' ${data.lines}`,
    theirs: countWhere(table(data.lines), "duration_ms * 2 > 500"),
    agree: sameNumber,
    target: 1.5,
  }),
  compute: (data) => ({
    ours: `${JSONTOOL} set s -e 'duration_ms / 1000' ${data.lines}`,
    theirs: copy(`select *, duration_ms / 1000 as s from ${table(data.lines)}`),
    agree: sameAfter(jq("[.id, (.s * 1e7 | round)]")),
    target: 2,
  }),
  distinct: (data) => ({
    ours: `${JSONTOOL} aggregate 'n=count(),u=countDistinct(user.id)' --by service ${data.lines}`,
    theirs: duckdb(`select service, count(*) as n, count(distinct user.id) as u from ${table(data.lines)} group by 1`),
    agree: sameAfter(`${jq(".")} | sort`, `${jq(".[]")} | sort`),
    target: 1.25,
  }),
  span: (data) => ({
    ours: `${JSONTOOL} aggregate 's=(max(time)-min(time))' --by user.id then sortBy s:desc then take 3 ${data.lines}`,
    theirs: duckdb(
      `select user.id, date_diff('millisecond', min(time::timestamp), max(time::timestamp)) as s from ${table(data.lines)} group by 1 order by s desc limit 3`,
    ),
    agree: sameAfter(jq(".s * 1000 | round"), jq(".[].s")),
    target: 1,
  }),
  join: (data) => ({
    ours: `${JSONTOOL} join ${data.users} --on user.id=id ${data.lines}`,
    theirs: copy(
      `select l.*, u.name, u.plan from ${table(data.lines)} l left join ${table(data.users)} u on l.user.id = u.id`,
    ),
    agree: sameAfter(`${jq("[.id, .name, .plan]")} | LC_ALL=C sort`),
    target: 1.25,
  }),
  prev: (data) => ({
    ours: `${JSONTOOL} set w -e 'time - prev(time)' --by service ${data.lines}`,
    theirs: withWindow(data, `date_diff('millisecond', lag(time::timestamp) over (${SO_FAR}), time::timestamp) / 1000`),
    agree: sameWindows(1e3),
    target: 1,
  }),
  running: (data) => ({
    ours: `${JSONTOOL} set w -e 'running(sum(req.status))' --by service ${data.lines}`,
    theirs: withWindow(data, `sum(req.status) over (${SO_FAR})`),
    agree: sameWindows(1),
    target: 1,
  }),
  moving: (data) => ({
    ours: `${JSONTOOL} set w -e 'moving(max(duration_ms), 100)' --by service ${data.lines}`,
    theirs: withWindow(data, `max(duration_ms) over (${SO_FAR} rows 99 preceding)`),
    agree: sameWindows(1e2),
    target: 1,
  }),
  overall: (data) => ({
    ours: `${JSONTOOL} set w -e 'req.status / overall(sum(req.status))' --by service ${data.lines}`,
    theirs: withWindow(data, "req.status / sum(req.status) over (partition by service)"),
    agree: sameWindows(1e12),
    target: 1,
  }),
  rises: (data) => ({
    ours: `${JSONTOOL} count -e 'duration_ms > prev(duration_ms)' --by service ${data.lines}`,
    theirs: countWhere(`(select duration_ms > lag(duration_ms) over (${SO_FAR}) as w from ${table(data.lines)})`, "w"),
    agree: sameNumber,
    target: 1,
  }),
  outliers: (data) => ({
    ours: `${JSONTOOL} count -e 'duration_ms > overall(mean(duration_ms) + 3 * stddev(duration_ms))' --by service ${data.lines}`,
    theirs: countWhere(
      `(select duration_ms > avg(duration_ms) over g + 3 * stddev(duration_ms) over g as w from ${table(data.lines)} window g as (partition by service))`,
      "w",
    ),
    agree: sameNumber,
    target: 1,
  }),
  "csv-in": (data) => ({
    ours: `${JSONTOOL} countBy level ${data.csv}`,
    theirs: duckdb(`select level as k, count(*) as c from read_csv('${data.csv}') group by 1`),
    agree: sameCounts,
  }),
};
