// Checks the clauses of a command line or of a query, and makes a plan of them.

import { UsageError } from "../base/failure";
import { suggestChoice } from "../base/spelling";
import { KIB, requireDuration, requireInteger, requireSize } from "../base/units";
import { Original } from "../io/editing/original";
import { formatNamed, isConverted, readingFormats, writingFormats } from "../io/formats";
import type { CellOptions } from "../io/input/converting/conversion";
import { requireDelimiter } from "../io/input/converting/csv/splitter";
import { requireEncoding } from "../io/input/decoding/text";
import { parseHeader } from "../io/input/http/headers";
import { isSameFile } from "../io/input/sources/local";
import { isUrl, labelOf, STDIN } from "../io/input/sources/names";
import { type InputSpec, readsStdin, type Source, sourcesNamed } from "../io/input/sources/source";
import { isGzipName } from "../io/output/gzip";
import { formatOfExtension } from "../io/output/rendering";
import { plainSink, type SinkSpec, type TerminalSpec } from "../io/output/writer";
import { Arguments } from "../ops/arguments";
import { COMMANDS, commandNamed } from "../ops/registry";
import { splitList } from "../query/syntax/splitting";
import { LOCAL, requireZone } from "../query/time/zone";
import { NATURE } from "../results/result";
import { checkChain, checklistOf, isCombining, natureOf, type Plan, type Question } from "../run/plan";
import { withChecklists } from "./checklists";
import type { Clause } from "./clause";
import { type CheckedClause, checkClause, withLogTests } from "./stages";

/** Less than this would only make more runs to merge, each with a buffer of its own. */
const LEAST_MEMORY = 16 * KIB;

export function makePlan(clauses: readonly Clause[]): Plan {
  const sections = withChecklists(withLogTests(clauses.map(checkClause))).map(planOf);
  const [first] = sections;
  if (sections.length === 1 && !checklistOf(first)?.baseline) return first;
  if (first.input.follow) throw new UsageError("--follow does not go with a baseline, or with several checks");
  if (sections.length > 1 && first.stages.some(({ sinks }) => Object.keys(sinks).length > 0))
    throw new UsageError("each of several checks would write the same file", "write it in a run of its own");
  return { ...first, input: { ...first.input, sources: sections.flatMap(({ input }) => input.sources) }, sections };
}

function planOf(checked: readonly CheckedClause[]): Plan {
  const args = new Arguments(checked.flatMap(({ runOptions }) => runOptions));
  const last = checked[checked.length - 1];
  const output = outputSpec(args, last);
  const memory = args.parsed("memory", requireSize);
  const input = inputSpec(args, checked);
  const stages = checked.map((clause) => ({
    ...clause.stage,
    sinks: sinkSpecs(clause, clause === last ? output : undefined),
  }));
  const plan = {
    input,
    stages,
    output: { ...output, onTerminal: terminalSpec({ input, stages }) },
    showsNotes: !args.has("no-notes"),
    threads: args.parsed("threads", (text, flag) => requireInteger(text, flag, 1)),
    memory: memory && Math.max(memory, LEAST_MEMORY),
    timeout: args.parsed("timeout", requireDuration),
    wait: args.parsed("wait", requireDuration),
  };
  checkChain(plan);
  checkWaiting(plan);
  return withPartialResults({ ...plan, edit: editSpec(args, plan) }, args);
}

function checkWaiting(plan: Plan): void {
  if (plan.wait === undefined) return;
  if (!natureOf(plan).isVerdict) {
    throw new UsageError("--wait needs a command that gives a verdict", "end with every, some, none or check");
  }
  if (readsStdin(plan.input)) throw new UsageError("--wait cannot read stdin again", "name a file or a URL");
  if (plan.input.follow)
    throw new UsageError("--wait and --follow do not go together", "to limit --follow, use --timeout");
}

const DEFAULT_RETRIES = 3;

function inputSpec(args: Arguments, clauses: readonly CheckedClause[]): InputSpec {
  const testsTime = clauses[0].stage.conditions.some(({ kind }) => kind === "since" || kind === "until");
  if (args.has("assume-sorted") && !args.has("since") && !args.has("until") && !testsTime) {
    throw new UsageError("--assume-sorted needs a time range", "add --since or --until");
  }
  if (args.values("at").length > 1) {
    throw new UsageError("--at can be given only once", "join the paths: --at 'items[].containers'");
  }
  const ofLines = ["follow", "last", "assume-sorted", "keep-text"].find((name) => args.has(name));
  if (args.has("whole") && ofLines) {
    throw new UsageError(`--whole and --${ofLines} do not go together`, `--${ofLines} is for a record on each line`);
  }
  const names = clauses.flatMap(({ inputs }) => inputs);
  const format = chosen(args, "from", readingFormats());
  const stages = clauses.map(({ stage }) => stage);
  const isVerdict = NATURE[stages[stages.length - 1].gives].isVerdict ?? false;
  const lenient = args.has("lenient") || args.has("keep-text");
  const retries = args.parsed("retries", (text, flag) => (text === "inf" ? Infinity : requireInteger(text, flag, 0)));
  return {
    sources: sourcesNamed(names.length > 0 ? names : [STDIN], format),
    named: args.has("wait") && names.length > 0 ? { names, format } : undefined,
    at: args.value("at"),
    ignoreCase: new Arguments(stages[0].options).has("ignore-case"),
    encoding: args.parsed("encoding", requireEncoding),
    cells: cellOptions(args),
    badLines: lenient ? "skip" : isVerdict ? "stop" : "report",
    lenient,
    keepsText: args.has("keep-text"),
    strict: args.has("strict"),
    allowsEmpty: args.has("allow-empty"),
    allowsMissing: args.has("allow-missing") && args.has("at"),
    isWhole: args.has("whole"),
    isChecked: stages[stages.length - 1].gives === "report",
    needsEverySource: isVerdict,
    follow: args.has("follow"),
    assumeSorted: args.has("assume-sorted"),
    last: args.parsed("last", (text, flag) => requireInteger(text, flag, 0)),
    interleaves: args.has("interleave"),
    since: args.value("since"),
    until: args.value("until"),
    time: args.value("time"),
    zone: args.value("tz"),
    level: args.value("level"),
    levelFrom: args.value("level-from"),
    headers: args.values("header").map(parseHeader),
    // --wait tries again by itself.
    retries: retries ?? (args.has("wait") ? 0 : DEFAULT_RETRIES),
    retryDelay: args.parsed("retry-delay", requireDuration),
  };
}

function cellOptions(args: Arguments): CellOptions {
  const names = args
    .lists("names")
    .at(-1)
    ?.map((name) => name.trim());
  const odd = names?.find((name, column) => name === "" || names.indexOf(name) < column);
  if (odd !== undefined) {
    throw new UsageError(
      odd === "" ? "--names has an empty name" : `--names has ${odd} twice`,
      "give each column a name of its own: --names id,name,price",
    );
  }
  return {
    delimiter: args.parsed("delimiter", requireDelimiter),
    infers: args.has("infer"),
    names,
    nulls: args.lists("na").flat(),
    decimalMark: chosen(args, "decimal", [{ name: "," }, { name: "." }]),
    isRagged: args.has("ragged"),
  };
}

const COLOUR_CHOICES = [{ name: "auto" }, { name: "always" }, { name: "never" }] as const;

/** Where the last command's result goes. */
function outputSpec(args: Arguments, last: CheckedClause): SinkSpec {
  const own = new Arguments(last.stage.options);
  const path = args.value("out");
  return {
    path: path === "-" ? undefined : path,
    format: formatOf(args, last),
    pretty: args.has("pretty"),
    sortsKeys: args.has("sort-keys"),
    terminator: args.has("null") ? "\0" : "\n",
    template: args.value("template"),
    columns: args.has("columns") ? args.values("columns").flatMap(splitList) : undefined,
    hasHeader: !args.has("no-header"),
    delimiter: args.parsed("out-delimiter", requireDelimiter),
    hasBom: args.has("bom"),
    escapesFormulas: !args.has("no-escape-formulas"),
    colour: chosen(args, "color", COLOUR_CHOICES) ?? "auto",
    isQuiet: own.has("quiet"),
    zone: args.value("tz"),
    timePath: args.value("time"),
    levelPath: args.value("level-from"),
    ignoreCase: own.has("ignore-case"),
  };
}

/** The files that a command's own options name. Only those of the last command take the options of the output. */
function sinkSpecs({ command, stage }: CheckedClause, output: SinkSpec | undefined): Record<string, SinkSpec> {
  const args = new Arguments(stage.options);
  const entries = (command.flags ?? []).flatMap(({ name, isSink }) => {
    const path = isSink ? args.value(name) : undefined;
    return path === undefined ? [] : [[name, output ? { ...output, path } : plainSink(path)] as const];
  });
  return Object.fromEntries(entries);
}

function formatOf(args: Arguments, { command, stage }: CheckedClause): string | undefined {
  const format = chosen(args, "output", writingFormats(stage.gives));
  const lineFlag = ["template", "null", "raw"].find((name) => args.has(name));
  if (lineFlag === undefined) return format;
  const rival = stage.gives === "report" ? command.name : format !== undefined && format !== "ndjson" && `-o ${format}`;
  if (rival) throw new UsageError(`--${lineFlag} and ${rival} each set the format`, `leave out --${lineFlag}`);
  return lineFlag === "template" ? "template" : "raw";
}

/** What the rest of the command line means for the way that a terminal shows the result. */
function terminalSpec({ input, stages }: Pick<Plan, "input" | "stages">): TerminalSpec {
  return {
    isTabular: natureOf({ stages }).isTabular ?? false,
    sourceNames: input.sources.map(({ name }) => name),
    conditions: stages.flatMap(({ conditions, options }) =>
      conditions.map((condition) => ({ ...condition, ignoreCase: new Arguments(options).has("ignore-case") })),
    ),
  };
}

// What --partial and `combine` change in a plan.

/** These would change the line, or wait for an end that does not come. */
const RIVALS_OF_PARTIAL = ["pretty", "sort-keys", "raw", "null", "template", "columns", "in-place", "follow"];
/** These would leave out parts without a word. */
const RIVALS_OF_COMBINE = ["at", "since", "until", "level", "last", "follow"];

function withPartialResults(plan: Plan, args: Arguments): Plan {
  const reading = isCombining(plan) ? readingLines(plan, args) : plan;
  return args.has("partial") ? writingLine(reading, args) : reading;
}

function readingLines(plan: Plan, args: Arguments): Plan {
  const rival = plan.stages[0].options.at(0)?.name ?? RIVALS_OF_COMBINE.find((name) => args.has(name));
  if (rival) {
    const hint = "choose records in the runs with --partial, or rows after it: combine then filter …";
    throw new UsageError(`combine takes every line, so it has no use for --${rival}`, hint);
  }
  const input = { ...plan.input, lenient: false, keepsText: false, allowsEmpty: true, needsEverySource: true };
  return { ...plan, input: { ...input, badLines: "stop" } };
}

function writingLine(plan: Plan, args: Arguments): Plan {
  const last = plan.stages[plan.stages.length - 1];
  if (!commandNamed(last.command).summarises) {
    const able = COMMANDS.filter(({ summarises }) => summarises).map(({ name }) => name);
    throw new UsageError(
      `--partial needs a command that summarises, and ${last.command} does not`,
      `end with ${able.join(", ")}`,
    );
  }
  if (last.gives === "records") {
    throw new UsageError(
      `--partial does not go with ${last.command} --by`,
      `run ${last.command} --by on each part, and once more on all their records`,
    );
  }
  const isJson = plan.output.format === undefined || formatNamed(plan.output.format).isJson;
  const rival = RIVALS_OF_PARTIAL.find((name) => args.has(name)) ?? (isJson ? undefined : "output");
  if (rival)
    throw new UsageError(`--partial and --${rival} do not go together`, "--partial writes one line for combine");
  const { command, operands, options } = last;
  const { zone } = plan.input;
  const asked = { command, operands, options, zone };
  const asks: Question = zone === LOCAL ? { ...asked, zone: requireZone(zone).name, isLocal: true } : asked;
  return {
    ...plan,
    stages: plan.stages.with(-1, { ...last, gives: "one record", asks }),
    output: { ...plan.output, format: "ndjson", colour: "never" },
  };
}

// Decides whether a run patches its inputs.

type Unedited = Omit<Plan, "edit">;

const LAYOUT_FLAGS = ["output", "pretty", "sort-keys", "raw", "null", "template", "columns"];
/** These read a file other than as its own records from first to last. */
const READING_FLAGS = ["follow", "assume-sorted", "last", "interleave", "keep-text"];

function editSpec(args: Arguments, plan: Unedited): Plan["edit"] {
  if (args.has("in-place")) {
    checkInPlace(args, plan);
    return args.has("dry-run") ? "dry run" : "in place";
  }
  refuseRewritingCells(args, plan);
  if (args.has("dry-run")) throw new UsageError("--dry-run shows what --in-place would do", "add --in-place");
  return !READING_FLAGS.some((name) => args.has(name)) && patchesItsInput(plan) ? "onto input" : undefined;
}

/** These change how cells are spelt, and no writer spells them back. */
function refuseRewritingCells(args: Arguments, { input, output: { path } }: Unedited): void {
  const option = ["decimal", "na"].find((name) => args.has(name));
  const source =
    option && path !== undefined && input.sources.find((each) => !isJson(each) && isSameFile(path, each.name));
  if (!source) return;
  throw new UsageError(
    `under --${option}, writing ${source.name} anew would change cells that the command leaves alone`,
    "write to another file with --out",
  );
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
    if (isEditable(source, input)) continue;
    const hint = "write to another file with --out";
    throw new UsageError(
      `--in-place edits JSON, JSONC, NDJSON and YAML in Unicode, and ${source.name} is ${source.format === "yaml" ? input.encoding : source.format}`,
      hint,
    );
  }
}

/** Whether --out names the only input, and asks for nothing that its present layout could not hold. */
function patchesItsInput({ input, output, stages }: Unedited): boolean {
  const [source] = input.sources;
  const isInput = ({ path }: { path: string | undefined }) => path !== undefined && isSameFile(path, source.name);
  if (input.sources.length !== 1 || !isInput(output) || !isFile(source.name) || !isEditable(source, input))
    return false;
  if (input.at !== undefined || output.pretty || output.sortsKeys || isGzipName(output.path ?? "")) return false;
  if (output.columns || stages.some(({ sinks }) => Object.values(sinks).some(isInput))) return false;
  const keepsRecords = stages.every(
    ({ command, gives }) => !commandNamed(command).replacesRecords && gives === "records",
  );
  return keepsRecords && keepsFormat(source, output) && !new Original(source.name, input.encoding).obstacle;
}

function keepsFormat({ name, format }: Source, output: Unedited["output"]): boolean {
  const own = format === "ndjson" || format === "yaml" ? format : "json";
  const asked = output.format ?? formatOfExtension(output.path ?? name, "records");
  // -o json asks for an array, which a file that is read as JSON need not be.
  return asked === undefined || (asked === own && (own !== "json" || output.format === undefined));
}

function isFile(name: string): boolean {
  return name !== STDIN && !isUrl(name);
}

/** A character that another encoding lacks is written as an escape, which most of YAML's strings cannot hold. */
function isEditable(source: Source, { encoding = "utf-8" }: InputSpec): boolean {
  return isJson(source) || (source.format === "yaml" && encoding.startsWith("utf-"));
}

function isJson({ format }: Source): boolean {
  return !isConverted(format);
}

interface Choice<Name> {
  readonly name: Name;
  readonly aliases?: readonly string[];
}

/** The value of an option that must be one of a few. */
function chosen<Name extends string>(
  args: Arguments,
  option: string,
  choices: readonly Choice<Name>[],
): Name | undefined {
  return args.parsed(option, (typed, flag) => {
    const found = choices.find(({ name, aliases }) => name === typed || aliases?.includes(typed));
    if (found) return found.name;
    const isFileName = option === "output" && typed.includes(".");
    const hint = isFileName
      ? `to write a file, use --out ${typed}`
      : suggestChoice(
          typed,
          choices.map(({ name }) => name),
        );
    throw new UsageError(`${flag} cannot be ${typed}`, hint);
  });
}
