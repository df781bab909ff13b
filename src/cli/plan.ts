// Makes a checked plan of a command line, before any work is done.

import { UsageError } from "../base/failure";
import { suggestChoice } from "../base/spelling";
import { MIB, requireDuration, requireInteger, requireSize } from "../base/units";
import { STDIN } from "../io/input/names";
import { requireEncoding } from "../io/input/text";
import { parseHeader } from "../io/input/url";
import { Arguments } from "../ops/arguments";
import { type InputPlan, lastStage, type OutputPlan, type Plan, type Stage } from "../run/plan";
import { OUTPUT_FORMATS } from "./flags";
import { checkClause } from "./stages";
import type { Clause } from "./words";

const DEFAULT_MEMORY = 512 * MIB;
/** Less than this would only make more runs to merge, each with a buffer of its own. */
const LEAST_MEMORY = 16 * 1024;
const DEFAULT_RETRIES = 3;

export type ColourChoice = "auto" | "always" | "never";

export function makePlan(clauses: readonly Clause[]): Plan & { readonly colour: ColourChoice } {
  const checked = clauses.map(checkClause);
  const stages = checked.map(({ stage }) => stage);
  const args = new Arguments(checked.flatMap(({ runOptions }) => runOptions));
  const inputs = checked.flatMap((clause) => clause.inputs);
  const plan = {
    stages,
    input: inputPlan(args, inputs.length > 0 ? inputs : [STDIN]),
    output: outputPlan(args, lastStage({ stages })),
    strict: args.has("strict"),
    allowsEmpty: args.has("allow-empty"),
    threads: args.parsed("threads", (text, flag) => requireInteger(text, flag, 1)),
    memory: Math.max(args.parsed("memory", requireSize) ?? DEFAULT_MEMORY, LEAST_MEMORY),
    timeout: args.parsed("timeout", requireDuration),
    wait: args.parsed("wait", requireDuration),
    colour: choice<ColourChoice>(args, "color", ["auto", "always", "never"]) ?? "auto",
  };
  checkChain(stages);
  checkWaiting(plan);
  return plan;
}

function choice<Choice extends string>(args: Arguments, name: string, choices: readonly Choice[]): Choice | undefined {
  return args.parsed(name, (typed, flag) => {
    const found = choices.find((each) => each === (typed === "jsonl" ? "ndjson" : typed));
    if (found !== undefined) return found;
    const isFileName = name === "output" && typed.includes(".");
    throw new UsageError(
      `${flag} cannot be ${typed}`,
      isFileName ? `to write a file, use --out ${typed}` : suggestChoice(typed, choices),
    );
  });
}

function inputPlan(args: Arguments, names: readonly string[]): InputPlan {
  if (args.has("assume-sorted") && !args.has("since") && !args.has("until")) {
    throw new UsageError("--assume-sorted needs a time range", "add --since or --until");
  }
  if (args.values("at").length > 1)
    throw new UsageError("--at can be given only once", "join the paths: --at 'items[].containers'");
  const retries = args.parsed("retries", (text, flag) => (text === "inf" ? Infinity : requireInteger(text, flag, 0)));
  return {
    names,
    format: choice(args, "from", ["ndjson", "json", "jsonc"] as const),
    at: args.value("at"),
    encoding: args.parsed("encoding", requireEncoding),
    lenient: args.has("lenient"),
    follow: args.has("follow"),
    assumeSorted: args.has("assume-sorted"),
    since: args.value("since"),
    until: args.value("until"),
    time: args.value("time"),
    level: args.value("level"),
    headers: args.values("header").map(parseHeader),
    // --wait tries again by itself.
    retries: retries ?? (args.has("wait") ? 0 : DEFAULT_RETRIES),
    retryDelay: args.parsed("retry-delay", requireDuration),
  };
}

function outputPlan(args: Arguments, { command }: Stage): OutputPlan {
  const format = choice(args, "output", command.formats ?? OUTPUT_FORMATS);
  const lineFlag = ["template", "null", "raw"].find((name) => args.has(name));
  if (lineFlag && (command.formats || (format !== undefined && format !== "ndjson"))) {
    throw new UsageError(
      `--${lineFlag} and ${command.formats ? command.name : `-o ${format}`} each set the format`,
      `leave out --${lineFlag}`,
    );
  }
  const file = args.value("out");
  return {
    format,
    file: file === "-" ? undefined : file,
    pretty: args.has("pretty"),
    sortsKeys: args.has("sort-keys"),
    terminator: lineFlag && (args.has("null") ? "\0" : "\n"),
    template: args.value("template"),
    hasHeader: !args.has("no-header"),
    escapesFormulas: !args.has("no-escape-formulas"),
  };
}

function checkChain(stages: readonly Stage[]): void {
  for (const { command, gives } of stages.slice(0, -1)) {
    if (gives !== "verdict" && gives !== "number") continue;
    throw new UsageError(`${command.name} prints a ${gives}, so no command can follow it`, `put ${command.name} last`);
  }
}

function checkWaiting({ wait, stages, input }: Plan): void {
  if (wait === undefined) return;
  if (lastStage({ stages }).gives !== "verdict") {
    throw new UsageError("--wait needs a command that gives a verdict", "end with every, some, none or check");
  }
  if (input.names.includes(STDIN)) throw new UsageError("--wait cannot read stdin again", "name a file or a URL");
  if (input.follow) throw new UsageError("--wait and --follow do not go together", "to limit --follow, use --timeout");
}
