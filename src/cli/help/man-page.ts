// The man page, from the same tables as help. The build writes it to dist/jsontool.1.

import { COMMANDS } from "../../ops/registry";
import { ownFlagsOf } from "../../planning/flags";
import { describeCommand, EXAMPLES, FORMATS_READ, SYNOPSIS, TAGLINE } from "./pages";
import { flagSection, type HelpEntry, type HelpSection, TOPICS, usageOf } from "./topics";

const ROFF_ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  '"': "\\(dq",
  "~": "\\(ti",
  "^": "\\(ha",
  "`": "\\(ga",
  "…": "...",
};

/** `\&` keeps a leading dot from being read as a request. */
function text(plain: string): string {
  return `\\&${plain.replace(/[\\'"~^`…-]/g, (character) => ROFF_ESCAPES[character])}`;
}

function items(entries: readonly HelpEntry[]): string[] {
  return entries.flatMap(([term, meaning]) => [".TP", `\\fB${text(term)}\\fR`, text(meaning)]);
}

function subsection({ heading, text: prose, entries }: HelpSection): string[] {
  return [`.SS ${text(heading)}`, ...(prose ? [text(prose)] : []), ...items(entries)];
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
      ".SH DESCRIPTION",
      text(`jsontool queries and edits JSON and NDJSON. ${FORMATS_READ}`),
      ".PP",
      "Every command takes the options under CONDITIONS and OPTIONS. The word then chains commands.",
      "With no command, jsontool runs view, or map if the first word is a path that starts with a dot.",
      ".SH EXAMPLES",
      ...examples(EXAMPLES),
    ],
    ".SH COMMANDS",
    ...COMMANDS.flatMap((command) => [
      `.SS ${text(usageOf(command))}`,
      text(describeCommand(command)),
      ".PP",
      ...examples(command.examples),
      ...items(flagSection("Options", ownFlagsOf(command)).entries),
    ]),
    ...[".SS help COMMAND|TOPIC", text(`Show a command's help, or one of: ${[...TOPICS.keys()].join(", ")}.`)],
    ...[".SS completion SHELL", "Print a completion script for bash, zsh or fish."],
    ...[...TOPICS]
      .filter(([name]) => name !== "commands")
      .flatMap(([name, sections]) => [`.SH ${name.toUpperCase()}`, ...sections().flatMap(subsection)]),
    ".SH ENVIRONMENT",
    ...items([
      ["NO_COLOR, FORCE_COLOR", "turn colour off or on, unless --color is given"],
      ["PAGER", "the pager for long output on a terminal (default: less -FRX), unless --no-pager is given"],
      ["TMPDIR", "the folder for temporary files, such as the records that exceed --memory"],
      ["TZ", "the time zone of --tz local"],
      ["http_proxy, https_proxy, no_proxy", "the proxies for URLs, and the hosts that are reached without one"],
      ["GITHUB_WORKSPACE", "the folder that file names in check -o github are relative to"],
    ]),
  ];
  return `${lines.join("\n")}\n`;
}
