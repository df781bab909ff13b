// Command lines that are valid, but which the files at hand show to be mistakes.

import { existsSync, fstatSync } from "node:fs";
import { type Message, UsageError } from "../base/failure";
import { shellWord } from "../base/wording";
import { isSameFile, statsOf } from "../io/input/sources/local";
import { isUrl } from "../io/input/sources/names";
import { readsStdin } from "../io/input/sources/source";
import { Arguments } from "../ops/arguments";
import { commandNamed } from "../ops/registry";
import { changesRecords, type Plan } from "../run/plan";
import { STDIN_FD, STDOUT_FD } from "./host";
import type { Clause } from "./words";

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
function hintOnProp({ command, options }: Clause): string | undefined {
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

// Notes on command lines that are valid, but probably not meant.

export function adviceOn(plan: Plan): Message[] {
  if (!plan.showsNotes) return [];
  return [escapeInTemplate(plan), ontoOneOfSeveral(plan), likeSed(plan), editOfChosen(plan)].filter(
    (note) => note !== undefined,
  );
}

function escapeInTemplate({ output }: Plan): Message | undefined {
  const [written] = /\\[tn]/.exec(output.template?.replace(/\{\{|\{[^}]*\}/g, "") ?? "") ?? [];
  if (written === undefined) return undefined;
  return {
    text: `a template writes ${written} as it is, a backslash and a letter`,
    hint: `let the shell make the character, as in -t $'{a}${written}{b}'; or for columns use -o tsv`,
  };
}

function ontoOneOfSeveral({ input: { sources }, output: { path } }: Plan): Message | undefined {
  if (path === undefined || sources.length < 2 || !sources.some(({ name }) => isSameFile(path, name))) return undefined;
  return {
    text: `${path} gets the records of ${sources.length === 2 ? "both" : `all ${sources.length}`} inputs`,
    hint: "to edit each file by itself, use --in-place",
  };
}

function likeSed({ stages, edit, output }: Plan): Message | undefined {
  const isLikeSed = stages.some(({ command, options, conditions }) => {
    const args = new Arguments(options);
    return command === "set" && conditions.length === 0 && !args.has("when") && args.has("ignore-case");
  });
  if (!isLikeSed || edit !== undefined || output.path !== undefined) return undefined;
  return { text: "-i ignores letter case, and changes no file", hint: "to edit a file, use --in-place" };
}

/** Conditions on `set` choose what changes, so it is easy to expect the same of `join`. */
function editOfChosen({ stages, edit }: Plan): Message | undefined {
  const stage = stages.find((each) => {
    const { conditions: role, onlyChooses } = commandNamed(each.command);
    // For a command that changes records, the edit keeps a copy and says so.
    return each.conditions.length > 0 && role === undefined && !onlyChooses && !changesRecords(each);
  });
  if (!stage || edit === undefined || edit === "onto input") return undefined;
  return {
    text: `conditions on ${stage.command} choose its records, so the others are dropped from the file`,
    hint: "to edit some records and keep the rest, put the condition in --at, as in --at '[role=guest]'",
  };
}
