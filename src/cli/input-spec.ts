import { UsageError } from "../base/failure";
import { requireDuration, requireInteger } from "../base/units";
import { readingFormats } from "../io/formats";
import { requireDelimiter } from "../io/input/converting/csv/delimiter";
import { parseHeader } from "../io/input/http/headers";
import { STDIN } from "../io/input/names";
import type { InputSpec } from "../io/input/source";
import { sourcesNamed } from "../io/input/source";
import { requireEncoding } from "../io/input/text";
import { Arguments } from "../ops/arguments";
import { NATURE } from "../results/gives";
import { chosen } from "./choices";
import type { CheckedClause } from "./stages";

const DEFAULT_RETRIES = 3;

export function inputSpec(args: Arguments, clauses: readonly CheckedClause[]): InputSpec {
  if (args.has("assume-sorted") && !args.has("since") && !args.has("until")) {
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
    delimiter: args.parsed("delimiter", requireDelimiter),
    infers: args.has("infer"),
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
