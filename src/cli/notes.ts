// Notes on command lines that are valid, but probably not meant. They are given before any input is read.

import { existsSync } from "node:fs";
import type { Message } from "../base/failure";
import { shellWord } from "../base/wording";
import { isFileSet } from "../io/input/sources/file-sets";
import { isSameFile } from "../io/input/sources/local";
import { isUrl, STDIN } from "../io/input/sources/names";
import type { InputSpec } from "../io/input/sources/source";
import { Arguments } from "../ops/arguments";
import { commandNamed } from "../ops/registry";
import type { Clause } from "../planning/clause";
import { neededOperands } from "../planning/clause";
import { logTestsOf } from "../planning/stages";
import { LOG_TESTS, type LogTest } from "../query/conditions/lowering";
import { parseMoment } from "../query/logs/filter";
import { LEVELS, parseLevel } from "../query/logs/levels";
import { formatInstant } from "../query/time/writing";
import { requireZone, UTC } from "../query/time/zone";
import { changesRecords, type Plan, type StageSpec } from "../run/plan";
import { hintOnProp } from "./mistakes";
import { unusedOptions } from "./unused-options";

/** What was typed, and what it has become. */
interface CommandLine {
  readonly plan: Plan;
  readonly clauses: readonly Clause[];
}

type Note = (line: CommandLine) => Message | readonly Message[] | undefined;

const NOTES: readonly Note[] = [
  escapeInTemplate,
  ontoOneOfSeveral,
  likeSed,
  editOfChosen,
  lateLogOptions,
  propAsKey,
  ({ plan, clauses }) => unusedOptions(plan, clauses),
];

export function notesOn(plan: Plan, clauses: readonly Clause[]): Message[] {
  return plan.showsNotes ? NOTES.flatMap((note) => note({ plan, clauses }) ?? []) : [];
}

function escapeInTemplate({ plan: { output } }: CommandLine): Message | undefined {
  const [written] = /\\[tn]/.exec(output.template?.replace(/\{\{|\{[^}]*\}/g, "") ?? "") ?? [];
  if (written === undefined) return undefined;
  return {
    text: `a template writes ${written} as it is, a backslash and a letter`,
    hint: `let the shell make the character, as in -t $'{a}${written}{b}'; or for columns use -o tsv`,
  };
}

function ontoOneOfSeveral({
  plan: {
    input: { sources },
    output: { path },
  },
}: CommandLine): Message | undefined {
  if (path === undefined || sources.length < 2 || !sources.some(({ name }) => isSameFile(path, name))) return undefined;
  return {
    text: `${path} gets the records of ${sources.length === 2 ? "both" : `all ${sources.length}`} inputs`,
    hint: "to edit each file by itself, use --in-place",
  };
}

function likeSed({ plan: { stages, edit, output } }: CommandLine): Message | undefined {
  const isLikeSed = stages.some(({ command, options, conditions }) => {
    const args = new Arguments(options);
    return command === "set" && conditions.length === 0 && !args.has("when") && args.has("ignore-case");
  });
  if (!isLikeSed || edit !== undefined || output.path !== undefined) return undefined;
  return { text: "-i ignores letter case, and changes no file", hint: "to edit a file, use --in-place" };
}

/** Conditions on `set` choose what changes, so it is easy to expect the same of `join`. */
function editOfChosen({ plan: { stages, edit } }: CommandLine): Message | undefined {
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

/** A log option acts before the first command, wherever it is typed. */
function lateLogOptions({ plan: { stages, input } }: CommandLine): Message[] {
  return stages.flatMap((stage, position) => {
    const before = stages.slice(0, position);
    // The rows of a summary have no level or time that the option could have been meant for.
    if (position === 0 || before.some(({ gives }) => gives !== "records" && gives !== "one record")) return [];
    const typed = LOG_TESTS.filter((option) => stage.logOptions?.includes(option));
    const matters = (option: LogTest) => before.some(comparesRecords) || logTestsOf(stage).includes(option);
    return typed.filter(matters).map((option) => ({
      text: `--${option} acts before ${stages[0].command}, although it stands after then`,
      hint: `to have it act on what reaches ${stage.command}, write -w ${shellWord(conditionFor(option, input))} there, with the name that the field has`,
    }));
  });
}

function comparesRecords({ command, options }: StageSpec): boolean {
  const compares = commandNamed(command).comparesRecords ?? false;
  return typeof compares === "function" ? compares(new Arguments(options)) : compares;
}

function conditionFor(option: LogTest, input: InputSpec): string {
  if (option === "level")
    return `${input.levelFrom ?? "level"}=${LEVELS.slice(parseLevel(input.level ?? "")).join(",")}`;
  const moment = parseMoment(input[option], `--${option}`, Date.now(), requireZone(input.zone ?? "UTC"));
  return `${input.time ?? "time"}${option === "since" ? ">=" : "<"}${moment && formatInstant(moment, UTC)}`;
}

/** Where --prop gives the operand, what was typed as the operand is taken for a file. */
function propAsKey({ clauses }: CommandLine): Message[] {
  return clauses.flatMap((clause) => {
    const [hint, word] = [hintOnProp(clause), clause.operands.at(neededOperands(clause).length)];
    const isInput = word === undefined || word === STDIN || isUrl(word) || isFileSet(word) || existsSync(word);
    return hint === undefined || isInput ? [] : { text: `${word} is taken for a file, because -p is given too`, hint };
  });
}
