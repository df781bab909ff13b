// Makes the options that belong to the whole run.
import { endsChain } from "./commands.mjs";
import { LAYOUTS } from "./layouts.mjs";

const FORMATS = ["json", "ndjson", "jsonl", "table", "csv", "tsv", "md", "log"];
const CSV_OPTIONS = [["columns", "id,user.name,v0"], ["bom"], ["out-delimiter", ";"]];
const REPORT_FORMATS = ["text", "json", "junit", "github"];
const TEMPLATES = ["{id} {user.name}", "{{{level}}} {tags} {count}", "{%index}: {.}"];
const OUT_FILES = ["out.json", "out.ndjson", "out.jsonl", "out.csv", "out.tsv", "out.md", "out.txt"];
const COMPRESSED_OUT_FILES = ["out.csv.gz", "out.ndjson.gz", "out.json.gz", "out.gz"];
const ZONES = ["Europe/Berlin", "America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe", "UTC", "local"];
const MISTAKES = ["where age", "where id=", "where a===1", "output xml", "memory lots", "no-such-option", "level loud"];

export function inputOptions(random, input, isPiped) {
  const { options = [], from, needsFromInPipe, isDirty, isTable } = LAYOUTS[input.layout];
  const namesFormat = from && ((isPiped && needsFromInPipe) || random.chance(0.12));
  return [
    ...options,
    ...(namesFormat ? [["from", from]] : []),
    ...(options.length === 0 && input.layout.endsWith("array") ? random.maybe(0.1, ["at", "."]) : []),
    ...random.maybe(isTable ? 0.4 : 0, ["infer"]),
    ...random.maybe(isDirty ? 0.8 : 0.05, [random.pick(["lenient", "lenient", "keep-text"])]),
    ...random.maybe(input.layout === "stray byte" ? 0.3 : 0.03, ["strict"]),
    ...random.maybe(input.layout === "empty" ? 0.5 : 0.03, ["allow-empty"]),
  ];
}

export const zoneOptions = (random) => random.maybe(0.3, ["tz", random.pick(ZONES)]);

/** No time is relative, so that both programs see the same range. */
export function logOptions(random) {
  if (random.chance(0.8)) return [];
  const range = [
    ...random.maybe(0.5, ["since", random.pick(["2026-03-01T10:00:10Z", "2026-03-01", "2026-03-01 11:01:00+01:00"])]),
    ...random.maybe(0.4, ["until", random.pick(["2026-03-01T10:03:00Z", "2026-03-13"])]),
  ];
  const level = ["level", random.pick(["debug", "info", "warn", "error"])];
  if (range.length === 0) return [random.pick([level, level, ["last", "20"], ["interleave"]])];
  const field = random.maybe(0.25, ["time", random.pick(["time", "epoch", "msg"])]);
  return [...range, ...random.maybe(0.3, level), ...field, ...random.maybe(0.35, ["assume-sorted"])];
}

export function outputOptions(random, lastStage) {
  if (lastStage.options.some(([name]) => name === "into")) return [];
  const target = random.pick(random.chance(0.1) ? COMPRESSED_OUT_FILES : OUT_FILES);
  const out = random.maybe(0.12, ["out", endsChain(lastStage) || lastStage.name === "check" ? "out.txt" : target]);
  if (lastStage.name === "check") return [...random.maybe(0.7, ["output", random.pick(REPORT_FORMATS)]), ...out];
  // JSON shows the most of a value, so it is the usual choice.
  if (random.chance(endsChain(lastStage) ? 0.9 : 0.5)) return out;
  if (random.chance(0.06)) return [["output", "csv"], random.pick(CSV_OPTIONS), ...out];
  const lines = random.pick([["raw"], ["null"], ["template", random.pick(TEMPLATES)]]);
  return [
    ...random.maybe(0.8, random.chance(0.85) ? ["output", random.pick(FORMATS)] : lines),
    ...["pretty", "sort-keys", "no-header", "no-escape-formulas"].flatMap((name) => random.maybe(0.1, [name])),
    ...random.maybe(0.08, ["color", random.pick(["always", "always", "never", "auto"])]),
    ...out,
  ];
}

export function resourceOptions(random, input) {
  return [
    ...random.maybe(input.isLarge ? 1 : 0.3, ["threads", String(random.integer(input.isLarge ? 2 : 1, 4))]),
    ...random.maybe(0.35, ["memory", random.pick(["16K", "16K", "100K", "4M"])]),
    ...random.maybe(0.03, ["timeout", "1h"]),
  ];
}

export const mistakenOptions = (random) => random.maybe(0.02, random.pick(MISTAKES).split(" "));
