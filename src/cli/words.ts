// Sorts the words of a command line into commands, their operands and options. It judges nothing.

import type { Operand } from "../ops/arguments";
import type { Command } from "../ops/command";
import { findCommand } from "../ops/registry";
import { CONDITION_FLAGS, flagsOf, RUN_FLAGS } from "./flags";
import { looksLikeOption, OptionReader, type TypedOption } from "./option-reader";

/** What stands between two `then`s. */
export interface Clause {
  /** The word in the place of the command, and the command if that word names one. */
  readonly name: string | undefined;
  readonly command: Command | undefined;
  readonly operands: string[];
  readonly options: TypedOption[];
}

export function splitClauses(argv: readonly string[]): Clause[] {
  const clauses: Clause[] = [];
  for (let start: number | undefined = 0; start !== undefined; ) {
    const { clause, next } = readClause(argv, start);
    clauses.push(clause);
    start = next;
  }
  return clauses;
}

/** The operands that the clause's command needs, less those that an option gives. */
export function neededOperands({ command, options }: Pick<Clause, "command" | "options">): Operand[] {
  return (command?.operands ?? []).filter(({ or = [] }) => !options.some(({ flag }) => flag && or.includes(flag.name)));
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
