// The man page, from the same tables as help. The build writes it to dist/jsontool.1.

import type { Flag } from "../ops/arguments";
import { COMMANDS } from "../ops/registry";
import { CONDITION_FLAGS, describeFlag, RUN_FLAG_GROUPS, spellFlag } from "./flags";
import { notesOn, usageOf } from "./help";
import { EXAMPLES, EXTRA_COMMANDS, SYNOPSIS, TAGLINE, TOPICS, type Topic } from "./topics";

const ROFF_ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  '"': "\\(dq",
  "~": "\\(ti",
  "^": "\\(ha",
};

/** `\&` keeps a leading dot from being read as a request. */
function text(plain: string): string {
  return `\\&${plain.replace(/[\\'"~^-]/g, (character) => ROFF_ESCAPES[character])}`;
}

function items(topic: Topic): string[] {
  return topic.flatMap(([term, meaning]) => [".TP", `\\fB${text(term)}\\fR`, text(meaning)]);
}

function flagItems(flags: readonly Flag[]): string[] {
  return items(flags.map((flag) => [spellFlag(flag), describeFlag(flag)]));
}

function examples(lines: readonly string[]): string[] {
  return [".RS", ".nf", ...lines.map(text), ".fi", ".RE"];
}

export function manPage(version: string): string {
  const lines = [
    `.TH JSONTOOL 1 "" "jsontool ${version}" "User Commands"`,
    ...[
      ".SH NAME",
      `jsontool \\- ${text(TAGLINE)}`,
      ".SH SYNOPSIS",
      text(SYNOPSIS),
      ".SH EXAMPLES",
      ...examples(EXAMPLES),
    ],
    ".SH COMMANDS",
    ...COMMANDS.flatMap((command) => [
      `.SS ${text(usageOf(command))}`,
      text(`${command.summary}. ${notesOn(command)}`),
      ".PP",
      ...examples(command.examples),
      ...flagItems(command.flags ?? []),
    ]),
    ...EXTRA_COMMANDS.flatMap(([usage, summary]) => [`.SS ${text(usage)}`, text(`${summary}.`)]),
    ...[".SH OPTIONS", ".SS Conditions", ...flagItems(CONDITION_FLAGS)],
    ...[...RUN_FLAG_GROUPS].flatMap(([heading, flags]) => [`.SS ${heading}`, ...flagItems(flags)]),
    ...[...TOPICS].flatMap(([heading, topic]) => [`.SH ${heading.toUpperCase()}`, ...items(topic)]),
    ".SH ENVIRONMENT",
    ...items([
      ["NO_COLOR, FORCE_COLOR", "turn colour off or on, unless --color is given"],
      ["TMPDIR", "the folder for spilled records"],
    ]),
  ];
  return `${lines.join("\n")}\n`;
}
