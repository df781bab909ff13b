// npm run bench [-- SECTION|WORKLOAD ...] [--records N] [--rounds N] [--shape logs|metrics] [--data FOLDER]
// Prints Markdown tables. docs/performance.md describes the sections.
import assert from "node:assert/strict";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { dataSet, SHAPES } from "./data.mjs";
import { growth, scale } from "./extremes.mjs";
import { JSONTOOL, output, peakMemory, requirePeers, timeInTurns } from "./measure.mjs";
import { megabytes, printHeader, printRow, seconds, verdict } from "./table.mjs";
import { AGAINST_DUCKDB, AGAINST_OURSELVES } from "./workloads.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    records: { type: "string", default: "1000000" },
    rounds: { type: "string", default: "5" },
    shape: { type: "string" },
    data: { type: "string", default: join(import.meta.dirname, "data") },
  },
});
const [records, rounds] = [Number(values.records), Number(values.rounds)];
const shapes = values.shape ? [values.shape] : Object.keys(SHAPES);
const logs = dataSet(values.data, "logs", records);

/** The workloads that were named, or all of them if their section was. */
function chosen(section, workloads) {
  const takesAll = positionals.length === 0 || positionals.includes(section);
  return Object.entries(workloads).filter(([name]) => takesAll || positionals.includes(name));
}

function againstDuckdb(shape) {
  const workloads = chosen("duckdb", AGAINST_DUCKDB);
  if (workloads.length === 0) return;
  const data = dataSet(values.data, shape, records);
  printHeader(`Against DuckDB: ${shape}`, ["Workload", "jsontool", "DuckDB", "Ratio", "Target", "Peak memory"]);
  for (const [name, define] of workloads) {
    const { ours, theirs, agree, target } = define(data);
    agree(ours, theirs);
    const [ourTime, theirTime] = timeInTurns([ours, theirs], rounds);
    const [ratio, least] = [theirTime / ourTime, shape === "logs" ? target : target * 0.8];
    printRow([
      name,
      seconds(ourTime),
      seconds(theirTime),
      ratio.toFixed(2),
      verdict(least, ratio >= least),
      megabytes(peakMemory(ours)),
    ]);
  }
}

function oneThread() {
  const workloads = chosen("one-thread", AGAINST_DUCKDB).filter(([name]) =>
    ["count", "gate", "filter", "omit", "array"].includes(name),
  );
  if (workloads.length === 0) return;
  printHeader("One thread of ours", [
    "Workload",
    "jsontool",
    "DuckDB",
    "Ratio",
    "Target",
    "jq",
    "Ratio to jq",
    "Peak memory",
  ]);
  for (const [name, define] of workloads) {
    const workload = define(logs);
    const ours = `${workload.ours} -j 1`;
    workload.agree(ours, workload.theirs);
    if (workload.jq) assert.equal(output(`${workload.jq} | jq -cS . | cksum`), output(`${ours} | jq -cS . | cksum`));
    const [ourTime, theirTime, jqTime] = timeInTurns(
      [ours, workload.theirs, ...(workload.jq ? [workload.jq] : [])],
      rounds,
    );
    const ratio = theirTime / ourTime;
    const jqCells = jqTime ? [seconds(jqTime), (jqTime / ourTime).toFixed(0)] : ["", ""];
    const target = verdict(workload.oneThread, ratio >= workload.oneThread);
    printRow([
      name,
      seconds(ourTime),
      seconds(theirTime),
      ratio.toFixed(2),
      target,
      ...jqCells,
      megabytes(peakMemory(ours)),
    ]);
  }
}

function againstOurselves() {
  const workloads = chosen("commands", AGAINST_OURSELVES);
  if (workloads.length === 0) return;
  printHeader("Other commands", ["Workload", "Time", "Baseline", "Multiple", "At most", "Peak memory"]);
  for (const [name, define] of workloads) {
    const { ours, baseline = AGAINST_DUCKDB.count(logs).ours, limit, answer, expected } = define(logs);
    const command = `${JSONTOOL} ${ours}`;
    assert.deepEqual(answer(command), expected(), name);
    const [time, baselineTime] = timeInTurns([command, baseline], rounds);
    const multiple = time / baselineTime;
    printRow([
      name,
      seconds(time),
      seconds(baselineTime),
      multiple.toFixed(2),
      verdict(limit, multiple <= limit),
      megabytes(peakMemory(command)),
    ]);
  }
}

function startUp() {
  const sample = join(import.meta.dirname, "../examples/users.json");
  const [ours, bare] = timeInTurns(
    [`${JSONTOOL} every -p name ${sample}`, `${process.execPath} -e 0`],
    rounds * 10,
  ).map((time) => time * 1000);
  printHeader("Start-up", ["jsontool", "node -e 0", "Difference", "At most"]);
  printRow([...[ours, bare, ours - bare].map((time) => `${time.toFixed(0)} ms`), verdict(30, ours - bare <= 30)]);
}

function memory() {
  const tenfold = `for copy in 1 2 3 4 5 6 7 8 9 10; do cat ${logs.lines}; done |`;
  printHeader("Peak memory", ["Command", "The file", "Ten times, as files", "Ten times, piped"]);
  const commands = [
    "countBy level -j 1",
    "omit user,trace -j 1",
    "countBy level",
    "omit user,trace",
    "pick time,level,user.id",
  ];
  for (const command of [
    ...commands,
    "sortBy duration_ms --memory 64M",
    "groupBy service --memory 64M",
    "sortBy duration_ms",
  ]) {
    const ours = `${JSONTOOL} ${command}`;
    const variants = [`${ours} ${logs.lines}`, `${ours}${` ${logs.lines}`.repeat(10)}`, `${tenfold} ${ours}`];
    printRow([`\`${command}\``, ...variants.map((variant) => megabytes(peakMemory(variant)))]);
  }
}

const BY_DEFAULT = { "start-up": startUp, memory };
const ON_REQUEST = { growth: () => growth(values.data), scale: () => scale(values.data) };
const known = [
  "duckdb",
  "one-thread",
  "commands",
  ...Object.keys({ ...AGAINST_DUCKDB, ...AGAINST_OURSELVES, ...BY_DEFAULT, ...ON_REQUEST }),
];
for (const name of positionals) assert.ok(known.includes(name), `${name} is not one of ${known.join(", ")}`);

requirePeers();
const versions = [
  `Node ${process.version}`,
  `DuckDB ${output("duckdb --version").split(" ")[0]}`,
  output("jq --version").trim(),
];
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model.trim()}; ${versions.join(", ")}; ${records} records; medians of ${rounds}`,
);
for (const shape of shapes) againstDuckdb(shape);
oneThread();
againstOurselves();
for (const [, section] of chosen("", BY_DEFAULT)) section();
for (const name of positionals) ON_REQUEST[name]?.();
