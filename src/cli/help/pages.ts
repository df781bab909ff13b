// The pages of help, laid out with commander's formatter.

import { Help } from "commander";
import type { Palette } from "../../base/palette";
import type { Command } from "../../ops/command";
import { conditionFlagsOf, ownFlagsOf, reportFormatsOf } from "../flags";
import { EXAMPLES, overviewSections, SYNOPSIS, TAGLINE } from "./overview";
import { flagSection, type Section, usageOf } from "./topics";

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
  return opening(`jsontool: ${TAGLINE}`, EXAMPLES, SYNOPSIS, style) + sectionsHelp(overviewSections(), style);
}

export function commandHelp(command: Command, style: HelpStyle): string {
  const usage = `jsontool ${usageOf(command)} [OPTIONS] [FILE|URL|- ...]`;
  const conditions = command.conditions ? "Conditions" : "Conditions, which choose the records that it sees";
  const sections: Section[] = [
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

export function sectionsHelp(sections: readonly Section[], { width, palette }: HelpStyle): string {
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
