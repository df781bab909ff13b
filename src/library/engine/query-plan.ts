// Makes the clauses of a command line out of a query, so that both are checked and planned by the same code.

import { UsageError } from "../../base/failure";
import { nearest } from "../../base/spelling";
import { GIVEN, STDIN } from "../../io/input/sources/names";
import type { Flag, Option } from "../../ops/arguments";
import { commandNamed } from "../../ops/registry";
import type { Clause, TypedOption } from "../../planning/clause";
import { flagsOf, RUN_FLAG_GROUPS, RUN_FLAGS } from "../../planning/flags";
import { makePlan } from "../../planning/make-plan";
import { checkClause } from "../../planning/stages";
import type { Plan } from "../../run/plan";
import type { QueryRequest, QueryStep, Setting } from "../protocol";

const flagsIn = (...groups: string[]) => groups.flatMap((group) => RUN_FLAG_GROUPS.get(group) ?? []);

/** `toFile` says where the result goes, and no terminal shows it. */
const UNUSED = ["out", "in-place", "dry-run", "no-pager"];

export const INPUT_FLAGS: readonly Flag[] = [
  ...flagsIn("Input", "Logs", "URLs and time limits", "Resources").filter(({ name }) => name !== "partial"),
  ...flagsIn("Output").filter(({ name }) => name === "no-notes"),
];

export const OUTPUT_FLAGS: readonly Flag[] = [
  ...flagsIn("Output").filter(({ name }) => !UNUSED.includes(name)),
  ...flagsIn("Resources").filter(({ name }) => name === "partial"),
];

export function planOfQuery({ names, input, steps, output, callbacks }: QueryRequest): Plan {
  const clauses = steps.map(clauseOf);
  const [first, last] = [clauses[0], clauses[clauses.length - 1]];
  // An input must not be taken for an operand that is missing.
  checkClause(first);
  first.operands.push(...(names?.map(asFile) ?? [GIVEN]));
  first.options.push(...optionsOf(input, INPUT_FLAGS, "from"));
  if (output) last.options.push(...optionsOf(output.settings, OUTPUT_FLAGS, output.file ? "toFile" : "toStream"));
  if (output?.file !== undefined)
    last.options.push(...optionsOf([{ name: "out", value: asFile(output.file) }], RUN_FLAGS, ""));
  const plan = makePlan(clauses);
  if (!names && (plan.wait !== undefined || plan.input.follow || plan.sections?.at(1)))
    throw new UsageError("wait, follow and several checks read their input again", "name a file or a URL");
  const adapt = (each: Plan): Plan => ({
    ...each,
    // A program cannot go on beside an error, as the reader of stderr can.
    input: { ...each.input, badLines: each.input.lenient ? "skip" : "stop", needsEverySource: true },
    output: output ? each.output : { ...each.output, format: "steps" },
    sections: each.sections?.map(adapt),
    callbacks: callbacks.map((name) => ({ name, seesEveryRecord: seesEveryRecord(name, each) })),
  });
  return adapt(plan);
}

/** A library has no claim to stdin and stdout. */
function asFile(name: string): string {
  return name === STDIN || name === GIVEN ? `./${name}` : name;
}

function seesEveryRecord(callback: string, { stages }: Plan): boolean {
  const isIt = ({ name, value }: Option) => name === "fn" && value === callback;
  const stage = stages.find(({ options }) => options.some(isIt));
  if (!stage || stage.checklist) return false;
  const isCondition = stage.conditions.some(({ kind, text }) => isIt({ name: kind, value: text }));
  const choosing = stage.options.filter(({ name }) => ["when", "start", "end", "rules"].includes(name));
  return choosing.length === 0 && stage.conditions.length === Number(isCondition);
}

function clauseOf({ command: name, operands, settings }: QueryStep): Clause {
  const command = commandNamed(name);
  // A verdict is the result, so it cannot be left out.
  const flags = flagsOf(command).filter((flag) => flag.name !== "quiet");
  return { name, command, operands: [...operands], options: optionsOf(settings, flags, name) };
}

export function camelCase(name: string): string {
  return name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

function optionsOf(settings: readonly Setting[], flags: readonly Flag[], method: string): TypedOption[] {
  return settings.flatMap(({ name, value }) => {
    const flag = flags.find((each) => camelCase(each.name) === name || each.alias === name);
    if (flag) return usesOf(flag, name, value).map((use) => ({ flag, spelling: `--${flag.name}`, ...use }));
    const known = flags.map((each) => camelCase(each.name));
    const guess = nearest(name, known);
    throw new UsageError(
      `${method} has no option ${name}`,
      guess ? `did you mean ${guess}?` : `it has ${known.join(", ")}`,
    );
  });
}

function usesOf(flag: Flag, name: string, value: Setting["value"]): Pick<TypedOption, "value" | "items">[] {
  if ((typeof value === "boolean") !== (flag.value === undefined))
    throw new UsageError(`the option ${name} ${flag.value ? `takes ${flag.value}` : "is true or false"}: ${flag.help}`);
  if (typeof value === "boolean") return value ? [{ value: undefined }] : [];
  if (typeof value === "string") return [{ value }];
  if (typeof value === "number") {
    if (flag.value === "DURATION") return [{ value: `${value}ms` }];
    return [{ value: value === Infinity && flag.name === "retries" ? "inf" : String(value) }];
  }
  const isOneList = flag.value === "NAMES" || flag.value === "TEXTS";
  return isOneList ? [{ value: value.join(","), items: value }] : value.map((item) => ({ value: item }));
}
