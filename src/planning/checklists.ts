// Reads the rules files and baselines of a command line. They can name the inputs, so this comes before the plan.

import { existsSync } from "node:fs";
import { atPlace, Failure, UsageError } from "../base/failure";
import { readText } from "../io/input/decoding/text";
import { isFileSet } from "../io/input/sources/file-sets";
import { openLocal } from "../io/input/sources/local";
import { STDIN } from "../io/input/sources/names";
import { sourcesNamed } from "../io/input/sources/source";
import { Arguments, type Option } from "../ops/arguments";
import { BASELINE_VERSION, readBaseline } from "../ops/checks/baseline";
import { type Placed, readRulesFile, type Section } from "../ops/checks/rules-file";
import { type Baseline, isRuleKind, type RuleSpec } from "../ops/checks/spec";
import { StageScope } from "../query/stage-scope";
import type { CheckedClause } from "./stages";

const DEFAULT_RULES = "jsontool.yaml";

/** The clauses with their rules read: once for each section of a check, and otherwise once. */
export function withChecklists(typed: readonly CheckedClause[]): CheckedClause[][] {
  const runArgs = new Arguments(typed.flatMap(({ runOptions }) => runOptions));
  const clauses = typed.map((clause, position) => withRulesCondition(clause, position === 0 ? runArgs : undefined));
  const last = clauses[clauses.length - 1];
  if (last.command.conditions !== "rules") return [clauses];
  const args = new Arguments(last.stage.options);
  const sections = sectionsOf(args, runArgs);
  const typedInputs = clauses.flatMap(({ inputs }) => inputs);
  const hasInputs = typedInputs.length > 0;
  const baselineOf = baselineReader(args, sections);
  const variants = sections.map((section) => {
    const label = args.value("label") ?? checkedPath(section.label);
    const named = hasInputs ? typedInputs : section.files?.value;
    const checklist = { name: section.name, rules: section.rules, inputs: named, label, baseline: baselineOf(section) };
    const runOptions = [...last.runOptions, ...readingOptions(section, runArgs)];
    const inputs = hasInputs ? last.inputs : checkedFiles(section);
    return [...clauses.slice(0, -1), { ...last, stage: { ...last.stage, checklist }, runOptions, inputs }];
  });
  if (variants.filter(readsStdin).length > 1)
    throw new UsageError("several checks cannot all read stdin", "give each its files:, or name a file");
  return variants;
}

function readsStdin(clauses: readonly CheckedClause[]): boolean {
  const names = clauses.flatMap(({ inputs }) => inputs);
  return names.length === 0 || names.includes(STDIN);
}

/** `runArgs` is given for the first command, whose records must be read as the gate reads them. */
function withRulesCondition(clause: CheckedClause, runArgs: Arguments | undefined): CheckedClause {
  const files = new Arguments(clause.stage.options).values("rules");
  if (clause.command.conditions === "rules" || files.length === 0) return clause;
  const sections = files.map((file) => {
    const [section, ...more] = readRulesFile(file, readText(file));
    if (more.length === 0) return section;
    throw new UsageError(
      `${file} has several checks, so it is no condition`,
      "put the rules of one into their own file",
    );
  });
  const checklist = { rules: sections.flatMap(({ rules }) => rules) };
  const reading = runArgs ? sections.flatMap((section) => readingOptions(section, runArgs)) : [];
  return { ...clause, stage: { ...clause.stage, checklist }, runOptions: [...clause.runOptions, ...reading] };
}

/** The rules of the command line, and of a file that holds nothing else, join every section, in the order typed. */
function sectionsOf(args: Arguments, runArgs: Arguments): Section[] {
  if (args.has("any"))
    throw new UsageError("check has no --any: each condition is a rule", "for a choice, write -w role=a,b");
  const parts = args.options.flatMap(({ name, value }): Section[] => {
    if (name === "rules") return readRulesFile(value, readText(value));
    return isRuleKind(name) ? [{ rules: [{ kind: name, text: value }] }] : [];
  });
  if (parts.length === 0 && !runArgs.has("whole")) return defaultSections();
  const isShared = ({ rules, ...settings }: Section) => !Object.values(settings).some(Boolean);
  const rulesFor = (own?: Section): RuleSpec[] =>
    parts.flatMap((part) => (part === own || isShared(part) ? part.rules : []));
  const sections = parts.filter((part) => !isShared(part)).map((own) => ({ ...own, rules: rulesFor(own) }));
  return sections.length > 0 ? sections : [{ rules: rulesFor() }];
}

function defaultSections(): Section[] {
  if (existsSync(DEFAULT_RULES)) return readRulesFile(DEFAULT_RULES, readText(DEFAULT_RULES));
  throw new UsageError(
    `check has no rules, and there is no ${DEFAULT_RULES} in this folder`,
    "give some, as in: check -w 'age>=18' --unique id, or --rules FILE",
  );
}

/** The options that a section stands for, less those that the command line overrides. */
function readingOptions({ at, whole }: Section, runArgs: Arguments): Option[] {
  const path = runArgs.has("at") ? undefined : checkedPath(at);
  return [
    ...(path === undefined ? [] : [{ name: "at", value: path }]),
    ...(whole ? [{ name: "whole", value: "" }] : []),
  ];
}

/** Compiles a path once here, where its place in the rules file is still known. */
function checkedPath(path: Placed<string> | undefined): string | undefined {
  const scope = new StageScope(undefined, false);
  if (path) atPlace(path.place, () => scope.withoutEnvironment(() => scope.selector(path.value)));
  return path?.value;
}

/** A folder or glob that gives no file is a mistake in the rules file, which opening it puts into words. A file that is not there is a fault of the data. */
function checkedFiles({ files }: Section): readonly string[] {
  const names = files?.value.flatMap((typed) => {
    const found = sourcesNamed([typed], undefined).map(({ name }) => name);
    if (found[0] === typed && isFileSet(typed)) atPlace(files.place, () => openLocal(typed));
    return found;
  });
  return [...new Set(names)];
}

/** Sections may share a baseline, which is then read once. */
function baselineReader(args: Arguments, sections: readonly Section[]): (section: Section) => Baseline | undefined {
  const [typed, isUpdated] = [args.value("baseline"), args.has("update-baseline")];
  if (isUpdated && typed === undefined && !sections.some(({ baseline }) => baseline))
    throw new UsageError("--update-baseline needs a baseline to write", "name one with --baseline FILE");
  const baselines = new Map<string, Baseline>();
  return (section) => {
    const { value: file, place } = typed === undefined ? (section.baseline ?? {}) : { value: typed, place: undefined };
    if (file === undefined) return undefined;
    const baseline = baselines.get(file) ?? atPlace(place, () => baselineIn(file, isUpdated));
    baselines.set(file, baseline);
    return baseline;
  };
}

/** Even a baseline that is to be written is read, so that no other kind of file is replaced by mistake. */
function baselineIn(file: string, isUpdated: boolean): Baseline {
  if (!isUpdated && !existsSync(file))
    throw new Failure(`the baseline ${file} is not there`, { hint: "to write it, add --update-baseline" });
  const text = existsSync(file) ? readText(file) : "";
  if (!isUpdated) return { file, isUpdated, ...readBaseline(file, text) };
  const counts = text === "" ? new Map<string, number>() : readBaseline(file, text).counts;
  return { file, isUpdated, version: BASELINE_VERSION, counts };
}
