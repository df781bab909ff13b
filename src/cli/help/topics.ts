// The topics of `jsontool help`, which the man page shows too.

import type { Flag } from "../../ops/arguments";
import type { Command } from "../../ops/command";
import { COMMAND_GROUPS } from "../../ops/registry";
import { usageOf as usageOfFunction } from "../../query/formula/functions/entry";
import { functionsByKind } from "../../query/formula/functions/table";
import { CONDITION_FLAGS, describeFlag, RUN_FLAG_GROUPS, spellFlag } from "../flags";
import { JQ_OPTIONS } from "../foreign-names";
import { CONDITION_FORMS, EXIT_STATUS, FORMULA_FORMS, FORMULA_USES, JQ_PROGRAMS, PATH_FORMS } from "./syntax";

export type Entry = readonly [term: string, meaning: string];

export interface Section {
  readonly heading: string;
  /** It stands before the entries. */
  readonly text?: string;
  readonly entries: readonly Entry[];
}

export function usageOf({ name, operands = [] }: Command): string {
  return [name, ...operands.map((operand) => operand.name)].join(" ");
}

export function commandEntry(command: Command): Entry {
  return [usageOf(command), command.summary];
}

export function flagSection(heading: string, flags: readonly Flag[]): Section {
  return { heading, entries: flags.map((flag) => [spellFlag(flag), describeFlag(flag)]) };
}

function commands(): Section[] {
  return [...COMMAND_GROUPS].map(([heading, group]) => ({ heading, entries: group.map(commandEntry) }));
}

function paths(): Section[] {
  const text =
    "A path starts at the record, and the elements of a top-level array are the records. PATHS and KEYS are lists " +
    "with commas. The command fields lists the paths of a file, and the command paths lists its values.";
  return [{ heading: "Paths", text, entries: PATH_FORMS }];
}

function conditions(): Section[] {
  const text = "On a path with several values one match is enough, except in every, check and --every.";
  return [
    flagSection("Conditions, which belong to the command before them", CONDITION_FLAGS),
    { heading: "COND", text, entries: CONDITION_FORMS },
  ];
}

function formulas(): Section[] {
  const functions = Object.entries(functionsByKind()).map(([kind, entries]) => ({
    heading: `Functions (${kind})`,
    entries: entries.map(
      (entry): Entry => [
        usageOfFunction(entry),
        entry.help + (entry.aliases ? ` (also ${entry.aliases.join(", ")})` : ""),
      ],
    ),
  }));
  const text =
    "A formula reads like a JavaScript expression whose variables are paths. It follows -e, or stands in the place " +
    "of a path if it has parentheses. A value that is missing or of the wrong type gives a missing result, never NaN.";
  return [
    { heading: "Formulas", text, entries: FORMULA_USES },
    { heading: "Syntax", entries: FORMULA_FORMS },
    ...functions,
  ];
}

function options(): Section[] {
  const groups = [...RUN_FLAG_GROUPS].map(([heading, flags]) => flagSection(heading, flags));
  return [...groups, { heading: "Exit status", entries: EXIT_STATUS }];
}

function jq(): Section[] {
  const text = "The elements of a top-level array are the records, so .[] is not needed. For |, write then.";
  return [
    { heading: "Programs of jq", text, entries: JQ_PROGRAMS },
    { heading: "Options of jq", entries: JQ_OPTIONS.map(([names, advice]) => [names.replaceAll(" ", ", "), advice]) },
  ];
}

export const TOPICS: ReadonlyMap<string, () => Section[]> = new Map(
  Object.entries({ commands, paths, conditions, formulas, options, jq }),
);
