// The pages of help, laid out with commander's formatter.

import { Help } from "commander";
import type { Palette } from "../../base/terminal";
import type { Flag } from "../../ops/arguments";
import type { Command } from "../../ops/command";
import { COMMAND_GROUPS } from "../../ops/registry";
import { CONDITION_FLAGS, conditionFlagsOf, ownFlagsOf, reportFormatsOf } from "../../planning/flags";
import { commandEntry, flagSection, type HelpSection, TOPICS, usageOf } from "./topics";

export interface HelpStyle {
  readonly width: number;
  readonly palette: Palette;
}

/** A longer term would squeeze the meanings of all the others, so it gets a line of its own. */
const WIDEST_TERM = 34;

/** The help of a command that tests records describes these. All other conditions are only named. */
const MAIN_CONDITIONS = ["prop", "where", "not", "expr"];

const MEMORY_NOTES = {
  constant: "It uses constant memory.",
  keys: "Its memory grows with the number of distinct keys.",
  values: "It holds the groups in memory, and the values for percentiles and lists.",
  records: "Records that exceed --memory are held on disk.",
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
  const conditions = conditionFlagsOf(command).filter((flag) => CONDITION_FLAGS.includes(flag));
  const isTest = command.conditions !== undefined && !command.changesRecords;
  const described = isTest ? conditions.filter(({ name }) => MAIN_CONDITIONS.includes(name)) : [];
  const named = conditions.filter((flag) => !described.includes(flag)).map(briefly);
  const purpose = isTest ? "how to write COND, and" : `choose the records to ${command.conditions ? "change" : "use"}:`;
  const sections: HelpSection[] = [
    { heading: "Arguments", entries: (command.operands ?? []).map(({ name, help }) => [name, help]) },
    flagSection("Options", ownFlagsOf(command)),
    flagSection("Conditions", described),
    {
      heading: "More",
      entries: [
        ["help conditions", `${purpose} ${named.join(", ")}`],
        ["help options", "input, output, logs and URLs; see also help paths, help formulas"],
      ],
    },
  ];
  const filled = sections.filter(({ entries }) => entries.length > 0);
  return opening(describeCommand(command), command.examples, usage, style) + sectionsHelp(filled, style);
}

function briefly({ name, short }: Flag): string {
  return short ? `-${short}` : `--${name}`;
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
export const FORMATS_READ =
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
    ["-e, --expr FORMULA", "'a > b && !c'; on map or set it computes the value"],
  ],
};

const OPTIONS: HelpSection = {
  heading: "Common options",
  entries: [
    ["--at PATH", "take the records from the array or object at PATH"],
    ["--from FORMAT", "read this format, such as csv, yaml, logfmt or lines"],
    ["--by KEYS", "run stats, aggregate or take for each group"],
    ["--bucket SIZE", "group times or numbers: countBy time --bucket 5m"],
    ["--string", "set a VALUE as text, even if it looks like a number"],
    ["-i, --ignore-case", "ignore letter case in text and in field names"],
    ["-o, --output FORMAT", "json, ndjson (-c), table, csv, tsv, yaml, md or log"],
    ["-r, --raw", "one record a line, strings without quotes"],
    ["-t, --template TEXT", "write a line for each record: '{name} is {age}'"],
    ["--in-place", "edit each input file; --dry-run shows the diff"],
    ["--level NAME", "keep log records of this severity or worse"],
    ["--since TIME", "keep log records since a time, or a while ago: 15m"],
    ["-f, --follow", "keep reading files as they grow"],
    ["--lenient", "skip bad lines, and read JSON that follows a prefix"],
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
