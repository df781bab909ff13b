// Command lines that are valid, but which the files at hand show to be mistakes.

import { existsSync, fstatSync } from "node:fs";
import { UsageError } from "../base/failure";
import { shellWord } from "../base/wording";
import { statsOf } from "../io/input/sources/local";
import { isUrl } from "../io/input/sources/names";
import { readsStdin } from "../io/input/sources/source";
import { commandNamed } from "../ops/registry";
import type { Clause } from "../planning/clause";
import type { Plan } from "../run/plan";
import { STDIN_FD, STDOUT_FD } from "./host";

export function refuseMistakes(plan: Plan, clauses: readonly Clause[]): void {
  refuseBareConditions(plan, clauses);
  refuseFileAsOperand(plan, clauses[clauses.length - 1]);
  refuseWritingToInput(plan);
}

/** A verdict may be reached before such a "file" is opened, and would then be one on the wrong question. */
function refuseBareConditions({ input }: Plan, clauses: readonly Clause[]): void {
  const condition = input.sources
    .map(({ name }) => name)
    .find((name) => /^[^\s/[{][^/]*[=<>~]/.test(name) && !isUrl(name) && !existsSync(name));
  if (condition === undefined) return;
  const hint = clauses.map(hintOnProp).find(Boolean) ?? `if it is a condition, write --where ${shellWord(condition)}`;
  throw new UsageError(`there is no file ${condition}`, hint);
}

/** Where --prop gives the operand, what was typed as the operand is taken for a file. */
export function hintOnProp({ command, options }: Clause): string | undefined {
  const operand = command?.operands?.find(({ or }) => or?.includes("prop"));
  if (!operand || !options.some(({ flag }) => flag?.name === "prop")) return undefined;
  return `on ${command?.name}, --prop gives the ${operand.name}; write a condition with --where or -e`;
}

/** With nothing piped in, `sortBy users.json` lacks its KEYS. */
function refuseFileAsOperand(plan: Plan, clause: Clause): void {
  const { name, operands, examples } = commandNamed(plan.stages[plan.stages.length - 1].command);
  const lastWord = clause.operands.at(-1) ?? "";
  if (!operands || !readsStdin(plan.input) || !/\w\.\w+$/.test(lastWord)) return;
  if (!fstatSync(STDIN_FD).isCharacterDevice() || !existsSync(lastWord)) return;
  const needed = operands.map((operand) => operand.name).join(" and ");
  const lack = operands.some(({ isInput }) => isInput)
    ? `an input beside ${lastWord}, which is its ${needed}`
    : `${needed} before the file ${lastWord}`;
  throw new UsageError(`${name} needs ${lack}`, `for example: ${examples[0]}`);
}

/** `jsontool view log >> log` would read its own output until the disk is full. */
function refuseWritingToInput({ input, output }: Plan): void {
  const stdout = fstatSync(STDOUT_FD);
  if (!stdout.isFile() || output.path !== undefined) return;
  for (const { name } of input.sources) {
    const stats = statsOf(name);
    if (stats?.dev !== stdout.dev || stats.ino !== stdout.ino) continue;
    throw new UsageError(`the input ${name} is also where stdout goes`, "to edit a file in place, use --in-place");
  }
}
