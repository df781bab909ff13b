// What --partial and `combine` change in a plan.

import { UsageError } from "../base/failure";
import { formatNamed } from "../io/formats";
import type { Arguments } from "../ops/arguments";
import { COMMANDS, commandNamed } from "../ops/registry";
import { LOCAL, requireZone } from "../query/time/zone";
import { isCombining, type Plan, type Question } from "../run/plan";

/** These would change the line, or wait for an end that does not come. */
const RIVALS_OF_PARTIAL = ["pretty", "sort-keys", "raw", "null", "template", "columns", "in-place", "follow"];
/** These would leave out parts without a word. */
const RIVALS_OF_COMBINE = ["at", "since", "until", "level", "last", "follow"];

export function withPartialResults(plan: Plan, args: Arguments): Plan {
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
