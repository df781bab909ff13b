// Help, laid out by commander from the registry of commands and the tables of flags.

import { Help, Command as HelpCommand } from "commander";
import type { Palette } from "../base/palette";
import type { Flag } from "../ops/arguments";
import type { Command } from "../ops/command";
import { COMMAND_GROUPS } from "../ops/registry";
import { CONDITION_FLAGS, conditionFlagsOf, describeFlag, RUN_FLAG_GROUPS, reportFormatsOf, spellFlag } from "./flags";
import { EXAMPLES, EXTRA_COMMANDS, MEMORY_NOTES, SYNOPSIS, TAGLINE, TOPICS, type Topic } from "./topics";

export interface HelpStyle {
  readonly width: number;
  readonly palette: Palette;
}

export function usageOf({ name, operands = [] }: Command): string {
  return [name, ...operands.map((operand) => operand.name)].join(" ");
}

export function notesOn(command: Command): string {
  const aliases = command.aliases ? `Also called ${command.aliases.join(", ")}.` : undefined;
  const ownFormats = reportFormatsOf(command);
  const formats = ownFormats && `Its formats for -o are ${ownFormats.join(", ")}.`;
  return [command.details, formats, aliases, MEMORY_NOTES[command.memory]].filter(Boolean).join(" ");
}

export function overviewHelp(style: HelpStyle): string {
  const program = page(SYNOPSIS, `jsontool: ${TAGLINE}`, EXAMPLES, style);
  for (const [heading, commands] of COMMAND_GROUPS) {
    for (const command of commands) addCommand(program, heading, usageOf(command), command.summary);
  }
  for (const [usage, summary] of EXTRA_COMMANDS) addCommand(program, "More", usage, summary);
  addFlags(program, "Conditions, which belong to the command before them", CONDITION_FLAGS);
  for (const [heading, flags] of RUN_FLAG_GROUPS) addFlags(program, heading, flags);
  return render(program, [...TOPICS], style);
}

export function commandHelp(command: Command, style: HelpStyle): string {
  const usage = `jsontool ${usageOf(command)} [OPTIONS] [FILE|URL|- ...]`;
  const program = page(usage, `${command.summary}. ${notesOn(command)}`, command.examples, style);
  for (const { name, help } of command.operands ?? []) program.argument(name, help);
  addFlags(program, "Options", command.flags ?? []);
  addFlags(
    program,
    command.conditions ? "Conditions" : "Conditions, which choose the records that it sees",
    conditionFlagsOf(command),
  );
  for (const heading of ["Input", "Output"]) addFlags(program, heading, RUN_FLAG_GROUPS.get(heading) ?? []);
  return `${render(program, [...TOPICS], style)}\nFor logs, URLs and resources, see jsontool --help.\n`;
}

function page(
  usage: string,
  description: string,
  examples: readonly string[],
  { width, palette }: HelpStyle,
): HelpCommand {
  const program = new HelpCommand().helpOption(false).helpCommand(false);
  return program.configureOutput({ getOutHasColors: () => !palette.isPlain }).configureHelp({
    helpWidth: width,
    minWidthToWrap: 20,
    styleTitle: palette.strong,
    subcommandTerm: (command) => command.name(),
    optionTerm: (option) => option.flags.replace(/[<>]/g, ""),
    // Commander puts commands after options, and has no place for examples.
    formatHelp(command, help) {
      const [, ...sections] = Help.prototype.formatHelp.call(help, command, help).trimEnd().split("\n\n");
      const isCommands = (section: string) => command.commands.some((each) => section.includes(`\n  ${each.name()}  `));
      return `${[
        help.boxWrap(description, width),
        [palette.strong("Examples:"), ...examples].join("\n  "),
        `${palette.strong("Usage:")} ${usage}`,
        ...sections.filter(isCommands),
        ...sections.filter((section) => !isCommands(section)),
      ].join("\n\n")}\n`;
    },
  });
}

function addCommand(program: HelpCommand, heading: string, usage: string, summary: string): void {
  program.addCommand(program.createCommand(usage).description(summary).helpGroup(`${heading}:`));
}

function addFlags(program: HelpCommand, heading: string, flags: readonly Flag[]): void {
  for (const flag of flags) {
    const spelling = spellFlag({ ...flag, value: flag.value && `<${flag.value.replaceAll("|", "/")}>` });
    program.addOption(program.createOption(spelling, describeFlag(flag)).helpGroup(`${heading}:`));
  }
}

function render(program: HelpCommand, topics: readonly (readonly [string, Topic])[], { palette }: HelpStyle): string {
  const help = program.createHelp();
  const sections = topics.map(([heading, topic]) => {
    const termWidth = Math.max(...topic.map(([term]) => term.length));
    return [
      palette.strong(`${heading}:`),
      ...topic.map(([term, meaning]) => help.formatItem(term, termWidth, meaning, help)),
    ].join("\n");
  });
  return `${program.helpInformation()}\n${sections.join("\n\n")}\n`;
}
