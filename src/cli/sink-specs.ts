import { UsageError } from "../base/failure";
import { writingFormats } from "../io/formats";
import { requireDelimiter } from "../io/input/converting/csv/delimiter";
import type { SinkSpec } from "../io/output/sink";
import { plainSink } from "../io/output/sink";
import { Arguments } from "../ops/arguments";
import { splitList } from "../query/syntax/splitting";
import { chosen } from "./choices";
import type { CheckedClause } from "./stages";

const COLOUR_CHOICES = [{ name: "auto" }, { name: "always" }, { name: "never" }] as const;

/** Where the last command's result goes. */
export function outputSpec(args: Arguments, last: CheckedClause): SinkSpec {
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
    timePath: args.value("time"),
    levelPath: args.value("level-from"),
    ignoreCase: own.has("ignore-case"),
  };
}

/** The files that a command's own options name. Only those of the last command take the options of the output. */
export function sinkSpecs({ command, stage }: CheckedClause, output: SinkSpec | undefined): Record<string, SinkSpec> {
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
