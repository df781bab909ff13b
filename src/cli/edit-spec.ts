// Decides whether a run patches its inputs.

import { UsageError } from "../base/failure";
import { Original } from "../io/editing/original";
import { readingOf } from "../io/formats";
import { isSameFile } from "../io/input/local";
import { isUrl, labelOf, STDIN } from "../io/input/names";
import type { Source } from "../io/input/source";
import { isGzipName } from "../io/output/gzip";
import { formatOfExtension } from "../io/output/rendering";
import type { Arguments } from "../ops/arguments";
import { commandNamed } from "../ops/registry";
import type { Plan } from "../run/plan";

type Unedited = Omit<Plan, "edit">;

const LAYOUT_FLAGS = ["output", "pretty", "sort-keys", "raw", "null", "template", "columns"];
/** These read a file other than as its own records from first to last. */
const READING_FLAGS = ["follow", "assume-sorted", "last", "interleave", "keep-text"];

export function editSpec(args: Arguments, plan: Unedited): Plan["edit"] {
  if (args.has("in-place")) {
    checkInPlace(args, plan);
    return args.has("dry-run") ? "dry run" : "in place";
  }
  if (args.has("dry-run")) throw new UsageError("--dry-run shows what --in-place would do", "add --in-place");
  return !READING_FLAGS.some((name) => args.has(name)) && patchesItsInput(plan) ? "onto input" : undefined;
}

function checkInPlace(args: Arguments, { stages, input }: Unedited): void {
  const rival = ["out", ...LAYOUT_FLAGS, ...READING_FLAGS].find((name) => args.has(name));
  if (rival) {
    const reason = READING_FLAGS.includes(rival)
      ? "reads each file whole and as it is"
      : "keeps each file's own layout";
    const hint = `--in-place ${reason}; to write a file anew, use --out FILE instead`;
    throw new UsageError(`--in-place and --${rival} do not go together`, hint);
  }
  const [sink] = stages.flatMap(({ sinks }) => Object.keys(sinks));
  if (sink) throw new UsageError(`--in-place and --${sink} do not go together`, "name the input with --out instead");
  const { command, gives } = stages[stages.length - 1];
  if (gives !== "records" && gives !== "one record") {
    throw new UsageError(
      `--in-place needs a command that gives records, and ${command} does not`,
      "leave out --in-place",
    );
  }
  for (const source of input.sources) {
    if (!isFile(source.name)) throw new UsageError(`--in-place cannot write to ${labelOf(source.name)}`, "name a file");
    if (isJson(source)) continue;
    const hint = "write to another file with --out";
    throw new UsageError(`--in-place edits JSON, JSONC and NDJSON, and ${source.name} is ${source.format}`, hint);
  }
}

/** Whether --out names the only input, and asks for nothing that its present layout could not hold. */
function patchesItsInput({ input, output, stages }: Unedited): boolean {
  const [source] = input.sources;
  const isInput = ({ path }: { path: string | undefined }) => path !== undefined && isSameFile(path, source.name);
  if (input.sources.length !== 1 || !isInput(output) || !isFile(source.name) || !isJson(source)) return false;
  if (input.at !== undefined || output.pretty || output.sortsKeys || isGzipName(output.path ?? "")) return false;
  if (output.columns || stages.some(({ sinks }) => Object.values(sinks).some(isInput))) return false;
  const keepsRecords = stages.every(
    ({ command, gives }) => !commandNamed(command).replacesRecords && gives === "records",
  );
  return keepsRecords && keepsFormat(source, output) && !new Original(source.name, input.encoding).obstacle;
}

function keepsFormat({ name, format }: Source, output: Unedited["output"]): boolean {
  const own = format === "ndjson" ? "ndjson" : "json";
  const asked = output.format ?? formatOfExtension(output.path ?? name, "records");
  // -o json asks for an array, which a file that is read as JSON need not be.
  return asked === undefined || (asked === own && (own === "ndjson" || output.format === undefined));
}

function isFile(name: string): boolean {
  return name !== STDIN && !isUrl(name);
}

function isJson({ format }: Source): boolean {
  return !readingOf(format).convert;
}
