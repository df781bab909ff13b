// The pages of help, laid out with commander's formatter.

import { Help } from "commander";
import type { Palette } from "../../base/terminal";
import type { Command } from "../../ops/command";
import { COMMAND_GROUPS } from "../../ops/registry";
import { conditionFlagsOf, ownFlagsOf, reportFormatsOf } from "../flags";
import { commandEntry, flagSection, type HelpSection, TOPICS, usageOf } from "./topics";

export interface HelpStyle {
  readonly width: number;
  readonly palette: Palette;
}

/** A longer term would squeeze the meanings of all the others, so it gets a line of its own. */
const WIDEST_TERM = 34;

const MEMORY_NOTES = {
  constant: "It streams, in constant memory.",
  keys: "Its memory grows with the number of distinct keys.",
  values: "Its memory grows with the groups, and with the values that exact percentiles and lists need.",
  records: "It holds records, and spills them to disk past --memory.",
};

export function describeCommand(command: Command): string {
  const aliases = command.aliases ? `Also called ${command.aliases.join(", ")}.` : undefined;
  const ownFormats = reportFormatsOf(command);
  const formats = ownFormats && `Its formats for -o are ${ownFormats.join(", ")}.`;
  const partial = command.summarises ? "It supports --partial." : undefined;
  return [`${command.summary}.`, command.details, formats, aliases, MEMORY_NOTES[command.memory], partial]
    .filter(Boolean)
    .join(" ");
}

export function overviewHelp(style: HelpStyle): string {
  return (
    opening(`jsontool: ${TAGLINE}. ${FORMATS_READ}`, EXAMPLES, SYNOPSIS, style) +
    sectionsHelp(overviewSections(), style)
  );
}

export function commandHelp(command: Command, style: HelpStyle): string {
  const usage = `jsontool ${usageOf(command)} [OPTIONS] [FILE|URL|- ...]`;
  const conditions = command.conditions ? "Conditions" : "Conditions, which choose the records that it sees";
  const sections: HelpSection[] = [
    { heading: "Arguments", entries: (command.operands ?? []).map(({ name, help }) => [name, help]) },
    flagSection("Options", ownFlagsOf(command)),
    flagSection(conditions, conditionFlagsOf(command)),
    {
      heading: "More",
      entries: [
        ["help options", "the options for input, output, logs and URLs"],
        ["help paths", "how to write a PATH; also help conditions, help formulas"],
      ],
    },
  ];
  const filled = sections.filter(({ entries }) => entries.length > 0);
  return opening(describeCommand(command), command.examples, usage, style) + sectionsHelp(filled, style);
}

export function sectionsHelp(sections: readonly HelpSection[], { width, palette }: HelpStyle): string {
  const formatter = Object.assign(new Help(), { helpWidth: width, minWidthToWrap: 20 });
  const termWidths = sections.flatMap(({ entries }) => entries.map(([term]) => term.length));
  const termWidth = Math.max(...termWidths.filter((each) => each <= Math.min(WIDEST_TERM, width / 2)));
  const item = (term: string, meaning: string): string =>
    term.length > termWidth
      ? `  ${term}\n${item("", meaning)}`
      : formatter.formatItem(term, termWidth, meaning, formatter);
  const blocks = sections.map(({ heading, text, entries }) => [
    palette.strong(`${heading}:`),
    ...(text ? [`${formatter.boxWrap(text, width - 2).replace(/^/gm, "  ")}\n`] : []),
    ...entries.map(([term, meaning]) => item(term, meaning)),
  ]);
  return blocks.map((lines) => `${lines.join("\n")}\n`).join("\n");
}

function opening(
  description: string,
  examples: readonly string[],
  usage: string,
  { width, palette }: HelpStyle,
): string {
  return [
    new Help().boxWrap(description, width),
    [palette.strong("Examples:"), ...examples].join("\n  "),
    `${palette.strong("Usage:")} ${usage}\n\n`,
  ].join("\n\n");
}

// What `jsontool --help` shows. It must fit two screens, so it describes only what most people need first.

export const TAGLINE = "query JSON and NDJSON with lodash's collection operators";
const FORMATS_READ =
  "It also reads JSONC, YAML, CSV, TSV, logfmt, access logs and plain lines, and checks JSON Schema.";
export const SYNOPSIS = "jsontool [COMMAND] [ARG] [OPTIONS] [then COMMAND ...] [FILE|URL|- ...]";

export const EXAMPLES = [
  "jsontool .name users.json",
  "jsontool every --prop active users.json",
  "jsontool filter -w 'age>=18' then pick name,role -o table users.json",
  "jsontool countBy service --level warn app.log",
  "jsontool sortBy ms:desc then take 3 -o log app.log",
  "jsontool fields --at items pods.json",
];

/** The other commands are only named. */
const DESCRIBED =
  "every check filter find uniqBy take partition count countBy groupBy stats aggregate fields " +
  "pick omit map set push rename unwind join diff merge sortBy combine";

const CONDITIONS: HelpSection = {
  heading: "Conditions, for the command before them (all must hold, or one with --any)",
  entries: [
    ["-w, --where COND", "name=Bob, level=error,warn, 'age>=18', 'msg~^time'"],
    ["--not COND", "COND does not hold"],
    ["-p, --prop PATH", "the value is truthy"],
    ["-e, --expr FORMULA", "'a > b && !c'; on map, set and sortBy, the value"],
  ],
};

const OPTIONS: HelpSection = {
  heading: "Common options",
  entries: [
    ["--at PATH", "take the records from the array or object at PATH"],
    ["--by KEYS", "stats, aggregate or take for each group"],
    ["--bucket SIZE", "group times or numbers: countBy time --bucket 5m"],
    ["--string", "set a VALUE as text, even if it looks like a number"],
    ["-i, --ignore-case", "ignore letter case in text and in field names"],
    ["-o, --output FORMAT", "json, ndjson (also -c), table, csv, tsv, md or log"],
    ["-r, --raw", "one record a line, strings without quotes"],
    ["-t, --template TEXT", "this line for each record: '{name} is {age}'"],
    ["--in-place", "edit each input file; --dry-run shows the diff"],
    ["--level NAME", "log records of this severity or worse"],
    ["--since TIME", "log records from this time, or this long ago: 15m"],
    ["-f, --follow", "keep reading files as they grow"],
    ["--lenient", "skip bad lines; --keep-text shows them instead"],
  ],
};

function overviewSections(): HelpSection[] {
  const described = DESCRIBED.split(" ");
  const commands = [...COMMAND_GROUPS].map(([heading, group]): HelpSection => {
    const entries = group.filter(({ name }) => described.includes(name)).map(commandEntry);
    const others = group.map(({ name }) => name).filter((name) => !described.includes(name));
    return { heading, entries: others.length > 0 ? [...entries, ["also", others.join(", ")]] : entries };
  });
  const more: HelpSection = {
    heading: "More",
    entries: [
      ["help COMMAND", "a command's examples and options"],
      ["help TOPIC", [...TOPICS.keys()].join(", ")],
      ["completion SHELL", "a completion script for bash, zsh or fish"],
    ],
  };
  return [...commands, CONDITIONS, OPTIONS, more];
}
