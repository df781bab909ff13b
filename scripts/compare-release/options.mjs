// Makes the options that belong to the whole run.
import { endsChain } from "./commands.mjs";
import { LAYOUTS } from "./layouts.mjs";

const FORMATS = ["json", "ndjson", "jsonl", "table", "csv", "tsv", "md", "log"];
const REPORT_FORMATS = ["text", "json", "junit", "github"];
const TEMPLATES = ["{id} {user.name}", "{{{level}}} {tags} {count}", "{%index}: {.}"];
const OUT_FILES = ["out.json", "out.ndjson", "out.jsonl", "out.csv", "out.tsv", "out.md", "out.txt"];
const MISTAKES = [
  "where age",
  "where id=",
  "where a===1",
  "output yaml",
  "memory lots",
  "no-such-option",
  "level loud",
];

export function inputOptions(random, input, isPiped) {
  const { options = [], from, needsFromInPipe, isDirty } = LAYOUTS[input.layout];
  const namesFormat = from && ((isPiped && needsFromInPipe) || random.chance(0.12));
  return [
    ...options,
    ...(namesFormat ? [["from", from]] : []),
    ...(options.length === 0 && input.layout.endsWith("array") ? random.maybe(0.1, ["at", "."]) : []),
    ...(options.length === 0 ? random.maybe(0.02, ["at", random.pick(["items", "tags[]", "deps.*"])]) : []),
    ...random.maybe(isDirty ? 0.7 : 0.05, ["lenient"]),
    ...random.maybe(input.layout === "stray byte" ? 0.4 : 0.07, ["strict"]),
    ...random.maybe(input.layout === "empty" ? 0.5 : 0.03, ["allow-empty"]),
  ];
}

/** No time is relative, so that both programs see the same range. */
export function logOptions(random) {
  if (random.chance(0.8)) return [];
  const range = [
    ...random.maybe(0.5, ["since", random.pick(["2026-03-01T10:00:10Z", "2026-03-01", "2026-03-01 11:01:00+01:00"])]),
    ...random.maybe(0.4, ["until", random.pick(["2026-03-01T10:03:00Z", "2026-03-13"])]),
  ];
  const level = ["level", random.pick(["debug", "info", "warn", "error"])];
  if (range.length === 0) return [level];
  const field = random.maybe(0.25, ["time", random.pick(["time", "epoch", "msg"])]);
  return [...range, ...random.maybe(0.3, level), ...field, ...random.maybe(0.35, ["assume-sorted"])];
}

export function outputOptions(random, lastStage, editableFile) {
  const target = editableFile && random.chance(0.35) ? editableFile : random.pick(OUT_FILES);
  const out = random.maybe(0.17, ["out", endsChain(lastStage) ? "out.txt" : target]);
  if (lastStage.name === "check") return [...random.maybe(0.7, ["output", random.pick(REPORT_FORMATS)]), ...out];
  if (endsChain(lastStage) && random.chance(0.8)) return out;
  const lines = random.pick([["raw"], ["null"], ["template", random.pick(TEMPLATES)]]);
  return [
    ...random.maybe(0.6, random.chance(0.8) ? ["output", random.pick(FORMATS)] : lines),
    ...["pretty", "sort-keys", "no-header", "no-escape-formulas"].flatMap((name) => random.maybe(0.1, [name])),
    ...random.maybe(0.08, ["color", random.pick(["always", "always", "never", "auto"])]),
    ...out,
  ];
}

export function resourceOptions(random, input) {
  return [
    ...random.maybe(0.9, ["threads", String(random.integer(input.isLarge ? 2 : 1, 4))]),
    ...random.maybe(0.35, ["memory", random.pick(["16K", "16K", "100K", "4M"])]),
    ...random.maybe(0.03, ["timeout", "1h"]),
  ];
}

export const mistakenOptions = (random) => random.maybe(0.02, random.pick(MISTAKES).split(" "));
