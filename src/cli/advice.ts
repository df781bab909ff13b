// Notes on command lines that are valid, but probably not meant.

import type { Message } from "../base/failure";
import { isSameFile } from "../io/input/local";
import { Arguments } from "../ops/arguments";
import { commandNamed } from "../ops/registry";
import { changesRecords, type Plan } from "../run/plan";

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
