// Options that the command and the formats at hand never use, each with what was probably meant.

import type { Message } from "../base/failure";
import { formatNamed, inputFormatOf, readingOf } from "../io/formats";
import { isUrl } from "../io/input/sources/names";
import { formatOfExtension } from "../io/output/rendering";
import { Arguments } from "../ops/arguments";
import { commandNamed } from "../ops/registry";
import type { Clause } from "../planning/clause";
import { NATURE } from "../results/result";
import { natureOf, type Plan, resultOf } from "../run/plan";
import { isTerminal, STDOUT_FD } from "./host";

/** What a run reads and writes, as far as its command line tells. */
interface Circumstances {
  readonly plan: Plan;
  readonly typed: Arguments;
  /** The formats of all inputs, and of all outputs. Undefined stands for JSON. */
  readonly reads: readonly (string | undefined)[];
  readonly writes: readonly (string | undefined)[];
  readonly readsUrl: boolean;
}

interface Use {
  readonly options: readonly string[];
  /** A value that only states the default. */
  readonly usual?: string;
  readonly isUsed: (circumstances: Circumstances) => boolean;
  readonly why: string;
  readonly hint: (circumstances: Circumstances) => string;
}

const hasCells = (formats: Circumstances["reads"]) => formats.some((name) => name && formatNamed(name).separator);
const readsCells = ({ reads }: Circumstances) => hasCells(reads);
const writesJson = ({ writes }: Circumstances) => writes.some((name) => name === undefined || formatNamed(name).isJson);
const typedAny = ({ typed }: Circumstances, names: readonly string[]) => names.some((name) => typed.has(name));
const TO_READ_CSV = "to read CSV from a pipe or from a file with another name, add --from csv";

const USES: readonly Use[] = [
  {
    options: ["no-header"],
    isUsed: ({ writes }) => writes.some((name) => name && formatNamed(name).hasColumns),
    why: "is for the output, and that has no header",
    hint: (run) =>
      readsCells(run) ? "for an input with no header, name its columns: --names a,b,c" : "add -o csv, tsv, table or md",
  },
  {
    options: ["delimiter"],
    usual: ",",
    isUsed: readsCells,
    why: "is for CSV that is read, and none is",
    hint: ({ writes }) => (hasCells(writes) ? "the separator of the output is --out-delimiter" : TO_READ_CSV),
  },
  {
    options: ["names", "na", "decimal", "ragged"],
    isUsed: readsCells,
    why: "is for CSV or TSV that is read, and none is",
    hint: ({ writes, typed }) =>
      hasCells(writes) && typed.has("names") ? "the columns of the output are --columns" : TO_READ_CSV,
  },
  {
    options: ["infer"],
    isUsed: ({ reads }) => reads.some((name) => readingOf(name).isUntyped),
    why: "is for formats that have no types, such as CSV",
    hint: () => `${TO_READ_CSV}; in JSON, toNumber(x) reads a numeric string`,
  },
  {
    options: ["no-escape-formulas"],
    isUsed: ({ writes }) => hasCells(writes),
    why: "is for CSV or TSV that is written, and none is",
    hint: () => "add -o csv",
  },
  {
    options: ["pretty"],
    isUsed: (run) => writesJson(run) || NATURE[resultOf(run.plan)].finalNoun !== undefined,
    why: "indents JSON, and none is written",
    hint: () => "for columns that are lined up, use -o table",
  },
  {
    options: ["time"],
    isUsed: (run) => typedAny(run, ["since", "until", "interleave"]) || run.writes.includes("log"),
    why: "names the field for --since, --until, --interleave and -o log, and none of them is given",
    hint: () => "for a range of time, add --since; to group by time, write countBy PATH --bucket 5m",
  },
  {
    options: ["level-from"],
    isUsed: (run) => typedAny(run, ["level"]) || run.writes.includes("log"),
    why: "names the field for --level and -o log, and neither is given",
    hint: () => "to choose records by their level, add --level NAME",
  },
  {
    options: ["header"],
    isUsed: ({ readsUrl }) => readsUrl,
    why: "is sent with the request for a URL, and none is read",
    hint: () => "for CSV with no header, use --names; to write none, use --no-header",
  },
  {
    options: ["retries", "retry-delay"],
    usual: "3",
    isUsed: ({ readsUrl, typed }) => readsUrl || typed.has("wait"),
    why: "is for URLs, and none is read",
    hint: () => "to read a file again until a verdict is true, use --wait",
  },
  {
    options: ["allow-missing"],
    isUsed: ({ plan, typed }) => typed.has("at") || resultOf(plan) === "report",
    why: "is about the path of --at, and none is given",
    hint: () => "to accept input with no records, use --allow-empty",
  },
  {
    options: ["any"],
    isUsed: ({ plan }) =>
      plan.stages.some(
        ({ options, conditions, checklist }) =>
          options.some(({ name }) => name === "any") && conditions.length + Number(checklist !== undefined) > 1,
      ),
    why: "chooses among several conditions, and there are not several",
    hint: () => "to ask whether any record passes, use the command some",
  },
];

export function unusedOptions(plan: Plan, clauses: readonly Clause[]): Message[] {
  const options = clauses
    .flatMap((clause) => clause.options)
    .flatMap(({ flag, value = "" }) => (flag ? { name: flag.name, value } : []));
  const typed = new Arguments(options);
  const given = USES.flatMap((use) =>
    use.options.filter((name) => typed.has(name) && typed.value(name) !== use.usual).map((name) => ({ name, use })),
  );
  // A rules file may name inputs of any kind.
  if (given.length === 0 || plan.stages.some(({ checklist }) => checklist?.rules.some(({ source }) => source)))
    return [];
  const circumstances = circumstancesOf(plan, typed);
  return given
    .filter(({ use }) => !use.isUsed(circumstances))
    .map(({ name, use }) => ({ text: `--${name} has no effect: it ${use.why}`, hint: use.hint(circumstances) }));
}

function circumstancesOf(plan: Plan, typed: Arguments): Circumstances {
  const { input, output, stages } = plan;
  const inputs = [...input.sources.map(({ name }) => name), ...stages.flatMap(secondInputsOf)];
  const sinks = [output, ...stages.flatMap((stage) => Object.values(stage.sinks))];
  const isTable = output.path === undefined && natureOf(plan).isTabular && !output.pretty && isTerminal(STDOUT_FD);
  return {
    plan,
    typed,
    reads: [...input.sources.map(({ format }) => format), ...stages.flatMap(secondInputsOf).map(inputFormatOf)],
    writes: sinks.map(
      (sink) =>
        sink.format ??
        formatOfExtension(sink.path ?? "", "records") ??
        (sink === output && isTable ? "table" : undefined),
    ),
    readsUrl: inputs.some(isUrl),
  };
}

function secondInputsOf({ command, operands, options }: Plan["stages"][number]): string[] {
  const named = (commandNamed(command).operands ?? []).flatMap(({ name, isInput }) => (isInput ? operands[name] : []));
  const inOptions = options.flatMap(({ name, value }) => {
    if (name === "in" || name === "not-in") return value.replace(/^[^=]*=|:[^:]*$/g, "");
    return name === "with" || name === "schema" ? value : [];
  });
  return [...named, ...inOptions];
}
