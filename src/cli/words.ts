// Sorts the words of a command line into commands, their operands and options. It judges nothing.

import { CommanderError, Command as Parser, Option as ParserOption } from "commander";
import type { Flag } from "../ops/arguments";
import type { Command } from "../ops/command";
import { findCommand } from "../ops/registry";
import type { Clause, TypedOption } from "../planning/clause";
import { neededOperands } from "../planning/clause";
import { CONDITION_FLAGS, flagsOf, RUN_FLAGS, spellingsOf } from "../planning/flags";

export function splitClauses(argv: readonly string[]): Clause[] {
  const clauses: Clause[] = [];
  for (let start: number | undefined = 0; start !== undefined; ) {
    const { clause, next } = readClause(argv, start);
    clauses.push(clause);
    start = next;
  }
  return clauses;
}

/** `next` is where the next clause starts, if one does. */
function readClause(argv: readonly string[], start: number): { clause: Clause; next: number | undefined } {
  const command = commandFrom(argv, start);
  const reader = readerFor(command);
  const [words, options]: [string[], TypedOption[]] = [[], []];
  const ending = (next?: number) => ({
    clause: { name: words.at(0), command, operands: words.slice(1), options },
    next,
  });
  for (let at = start, isLiteral = false; at < argv.length; ) {
    if (!isLiteral && looksLikeOption(argv[at])) {
      const read = reader.read(argv, at);
      options.push(...read.options);
      at += read.length;
      continue;
    }
    const word = argv[at++];
    if (!isLiteral && word === "then") {
      // A field may be called `then`: it is one if the command still needs an operand and no command follows.
      const needsOperand = words.length <= neededOperands({ command, options }).length;
      if (!needsOperand || commandFrom(argv, at)) return ending(at);
    }
    if (!isLiteral && word === "--") isLiteral = true;
    else words.push(word);
  }
  return ending();
}

/** Options may stand before their command. It is the first word that no option before it takes, by its own flags. */
function commandFrom(argv: readonly string[], start: number): Command | undefined {
  for (let at = start; at < argv.length; at++) {
    const command = findCommand(argv[at]);
    if (command && !looksLikeOption(argv[at]) && firstWordFrom(argv, start, readerFor(command)) === at) return command;
    if (!argv[at].startsWith("-") && (at === start || !argv[at - 1].startsWith("-"))) return undefined;
  }
  return undefined;
}

function firstWordFrom(argv: readonly string[], start: number, reader: OptionReader): number {
  let at = start;
  while (at < argv.length && looksLikeOption(argv[at])) at += reader.read(argv, at).length;
  return argv[at] === "--" ? at + 1 : at;
}

function readerFor(command: Command | undefined): OptionReader {
  return new OptionReader([...(command ? flagsOf(command) : CONDITION_FLAGS), ...RUN_FLAGS]);
}

/** `-0` is an option. */
const NEGATIVE_NUMBER = /^-(?!0[a-z]*$)(\.?\d[\d.eE+-]*|Infinity)$/;

function looksLikeOption(word: string): boolean {
  return word.length > 1 && word.startsWith("-") && word !== "--" && !NEGATIVE_NUMBER.test(word);
}

/** Reads options with commander, which knows only the flags of one command. */
class OptionReader {
  private readonly parser = new Parser()
    .passThroughOptions()
    .exitOverride()
    .configureOutput({ writeErr() {} });
  private found: TypedOption[] = [];

  constructor(private readonly flags: readonly Flag[]) {}

  /** Reads the option or the cluster of short ones at `words[at]`. `length` counts the words that it took. */
  read(words: readonly string[], at: number): { options: TypedOption[]; length: number } {
    const word = words[at];
    this.declareFor(word);
    const alone = this.parse([word]);
    if (!alone.lacksValue) return { options: alone.options, length: 1 };
    if (at + 1 < words.length) return { options: this.parse(words.slice(at, at + 2)).options, length: 2 };
    const spelling = word.startsWith("--") ? word : `-${word.at(-1)}`;
    const flag = this.flags.find((each) => spellingsOf(each).includes(spelling));
    return { options: [...alone.options, { flag, spelling, value: undefined }], length: 1 };
  }

  private parse(words: string[]): { options: TypedOption[]; lacksValue: boolean } {
    this.found = [];
    try {
      const { operands, unknown } = this.parser.parseOptions(words);
      for (const spelling of [...operands, ...unknown])
        this.found.push({ flag: undefined, spelling, value: undefined });
      return { options: this.found, lacksValue: false };
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error;
      return { options: this.found, lacksValue: true };
    }
  }

  /** Declaring all flags would cost a millisecond at each start, so only those that a word may mean are declared. */
  private declareFor(word: string): void {
    const mayMean = (spelling: string) =>
      word.startsWith("--") ? word.split("=")[0] === spelling : spelling.length === 2 && word.includes(spelling[1]);
    for (const flag of this.flags) {
      for (const spelling of spellingsOf(flag).filter(mayMean)) {
        if (this.parser.options.some(({ short, long }) => short === spelling || long === spelling)) continue;
        const option = new ParserOption(flag.value ? `${spelling} <value>` : spelling);
        this.parser
          .addOption(option)
          .on(`option:${option.name()}`, (value) => this.found.push({ flag, spelling, value }));
      }
    }
  }
}
