// npm run bench [-- SECTION|WORKLOAD ...] [--records N] [--rounds N] [--shape logs|metrics] [--data FOLDER]
//                  [--check-on N], to compare the answers on fewer records than are timed
// Prints Markdown tables. docs/performance.md describes the sections.
import assert from "node:assert/strict";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { AGAINST_DUCKDB } from "./against-duckdb.mjs";
import { AGAINST_OURSELVES } from "./against-ourselves.mjs";
import { dataSet, SHAPES } from "./data.mjs";
import { growth, scale } from "./extremes.mjs";
import { library } from "./library.mjs";
import { JSONTOOL, output, peakMemory, requirePeers, timeInTurns } from "./measure.mjs";
import { ODD_SHAPES } from "./odd-shapes.mjs";
import { parsers } from "./parsers.mjs";
import { cores, memory, startUp } from "./resources.mjs";
import { survey } from "./survey.mjs";
import { megabytes, printHeader, printRow, seconds, verdict } from "./table.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    records: { type: "string", default: "1000000" },
    rounds: { type: "string", default: "5" },
    shape: { type: "string" },
    "check-on": { type: "string" },
    data: { type: "string", default: join(import.meta.dirname, "data") },
  },
});
const [records, rounds] = [Number(values.records), Number(values.rounds)];
const checkedRecords = Number(values["check-on"] ?? records);
const shapes = values.shape ? [values.shape] : Object.keys(SHAPES);
const logs = dataSet(values.data, "logs", records);

/** The workloads that were named, or all of them if their section was. */
function chosen(section, workloads) {
  const takesAll = positionals.length === 0 || positionals.includes(section);
  return Object.entries(workloads).filter(([name]) => takesAll || positionals.includes(name));
}

/** DuckDB's time over ours, by workload. */
const ratios = new Map();

function againstDuckdb(section, all, shape) {
  const workloads = chosen(section, all);
  if (workloads.length === 0) return;
  const data = dataSet(values.data, shape, records);
  printHeader(`Against DuckDB: ${all === ODD_SHAPES ? section : shape}`, [
    "Workload",
    "jsontool",
    "DuckDB",
    "Ratio",
    "Target",
    "Peak memory",
  ]);
  for (const [name, define] of workloads) {
    const checked = define(dataSet(values.data, shape, checkedRecords));
    checked.agree(checked.ours, checked.theirs);
    const { ours, theirs, target } = define(data);
    const [ourTime, theirTime] = timeInTurns([ours, theirs], rounds);
    const ratio = theirTime / ourTime;
    ratios.set(all === ODD_SHAPES ? name : `${name} on the ${shape}`, ratio);
    const outcome = target === undefined ? "" : verdict(target, ratio >= target);
    printRow([name, seconds(ourTime), seconds(theirTime), ratio.toFixed(2), outcome, megabytes(peakMemory(ours))]);
  }
}

function summarise() {
  if (ratios.size === 0) return;
  const logarithms = [...ratios.values()].map(Math.log);
  const mean = Math.exp(logarithms.reduce((sum, each) => sum + each) / ratios.size);
  const [worst, least] = [...ratios].reduce((one, other) => (other[1] < one[1] ? other : one));
  console.log(
    `\nOver ${ratios.size} ratios, the geometric mean is ${mean.toFixed(2)}, and the least is ${least.toFixed(2)} (${worst}).`,
  );
}

function againstJq() {
  const workloads = chosen("jq", AGAINST_DUCKDB).filter(
    ([name]) => !positionals.includes(name) && ["count", "gate", "filter"].includes(name),
  );
  if (workloads.length === 0) return;
  printHeader("Against jq, on one thread", ["Workload", "jsontool", "jq", "Ratio"]);
  for (const [name, define] of workloads) {
    const workload = define(logs);
    const ours = `${workload.ours} -j 1`;
    assert.equal(output(`${workload.jq} | jq -cS . | cksum`), output(`${ours} | jq -cS . | cksum`));
    const [ourTime, jqTime] = timeInTurns([ours, workload.jq], rounds);
    printRow([name, seconds(ourTime), seconds(jqTime), (jqTime / ourTime).toFixed(0)]);
  }
}

const commandOf = ({ command, ours }) => command ?? `${JSONTOOL} ${ours}`;

function againstOurselves(shape) {
  const workloads = chosen("commands", AGAINST_OURSELVES);
  if (workloads.length === 0) return;
  const data = dataSet(values.data, shape, records);
  printHeader(`Other commands: ${shape}`, ["Workload", "Time", "Baseline", "Multiple", "At most", "Peak memory"]);
  for (const [name, define] of workloads) {
    const checked = define(dataSet(values.data, shape, checkedRecords));
    assert.deepEqual(checked.answer(commandOf(checked)), checked.expected(), name);
    const workload = define(data);
    const [command, { baseline = AGAINST_DUCKDB.count(data).ours, limit }] = [commandOf(workload), workload];
    const { before = "true", after = "true" } = workload;
    const [, time, , baselineTime] = timeInTurns([before, command, after, baseline], rounds, workload.statuses);
    output(before);
    const peak = peakMemory(command);
    output(after);
    const multiple = time / baselineTime;
    const outcome = verdict(limit, multiple <= limit);
    printRow([name, seconds(time), seconds(baselineTime), multiple.toFixed(2), outcome, megabytes(peak)]);
  }
}

const BY_DEFAULT = { parsers, library, cores, "start-up": startUp, memory, survey };
const ON_REQUEST = { growth: () => growth(values.data), scale: () => scale(values.data) };
const known = [
  "duckdb",
  "shapes",
  "jq",
  "commands",
  ...Object.keys({ ...AGAINST_DUCKDB, ...ODD_SHAPES, ...AGAINST_OURSELVES, ...BY_DEFAULT, ...ON_REQUEST }),
];
for (const name of positionals) assert.ok(known.includes(name), `${name} is not one of ${known.join(", ")}`);

requirePeers();
const versions = [
  `Node ${process.version}`,
  `DuckDB ${output("duckdb --version").split(" ")[0]}`,
  output("jq --version").trim(),
  output("mlr --version").trim(),
];
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model.trim()}; ${versions.join(", ")}; ${records} records; medians of ${rounds}`,
);
for (const shape of shapes) againstDuckdb("duckdb", AGAINST_DUCKDB, shape);
againstDuckdb("shapes", ODD_SHAPES, "logs");
summarise();
againstJq();
for (const shape of shapes) againstOurselves(shape);
for (const [, section] of chosen("", BY_DEFAULT)) section(logs, rounds);
for (const name of positionals) ON_REQUEST[name]?.();
