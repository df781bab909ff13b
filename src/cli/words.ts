// Sorts the words of a command line into commands, their operands and options. It judges nothing.

import { parseArgs } from "node:util";
import type { Flag } from "../ops/arguments";
import { COMMANDS, findCommand } from "../ops/registry";
import { CONDITION_FLAGS, RUN_FLAGS } from "./flags";

export interface TypedOption {
  /** Undefined if no command has such an option. */
  readonly flag: Flag | undefined;
  readonly spelling: string;
  readonly value: string | undefined;
}

/** What stands between two `then`s. The first operand names the command. */
export interface Clause {
  readonly operands: string[];
  readonly options: TypedOption[];
}

export const ALL_FLAGS: readonly Flag[] = [
  ...RUN_FLAGS,
  ...CONDITION_FLAGS,
  ...COMMANDS.flatMap(({ flags = [] }) => flags),
];

const FLAG_BY_NAME = new Map(
  ALL_FLAGS.flatMap((flag) => [flag.name, ...(flag.alias ? [flag.alias] : [])].map((name) => [name, flag])),
);

/** `-0` is an option. */
const NEGATIVE_NUMBER = /^-(?!0[a-z]*$)(\.?\d[\d.eE+-]*|Infinity)$/;

export function splitClauses(argv: readonly string[]): Clause[] {
  const options = Object.fromEntries(
    [...FLAG_BY_NAME].map(([name, { short, value, alias }]) => [
      name,
      { type: value ? ("string" as const) : ("boolean" as const), ...(short && name !== alias && { short }) },
    ]),
  );
  // Masked, or they would be taken for clusters of short options.
  const args = argv.map((word) => (NEGATIVE_NUMBER.test(word) ? `\0${word}` : word));
  const unmask = (word: string) => word.replace(/^\0/, "");
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });

  const clauses: Clause[] = [{ operands: [], options: [] }];
  let isLiteral = false;
  for (const [position, token] of tokens.entries()) {
    const clause = clauses[clauses.length - 1];
    if (token.kind === "option-terminator") isLiteral = true;
    else if (token.kind === "option") {
      clause.options.push({
        flag: FLAG_BY_NAME.get(token.name),
        spelling: token.rawName,
        value: token.value && unmask(token.value),
      });
    } else {
      const next = tokens.slice(position + 1).find(({ kind }) => kind === "positional");
      const isChain =
        token.value === "then" && !isLiteral && !isOperand(clause, next?.kind === "positional" ? next.value : "");
      if (isChain) clauses.push({ operands: [], options: [] });
      else clause.operands.push(unmask(token.value));
    }
  }
  return clauses;
}

/** The operands that the clause's command needs, less those that an option gives. */
export function neededOperands({ operands, options }: Clause) {
  const wanted = findCommand(operands.at(0) ?? "")?.operands ?? [];
  return wanted.filter(({ or = [] }) => !options.some(({ flag }) => flag && or.includes(flag.name)));
}

/** A field may be called `then`: it is one if the command still needs an operand and no command follows. */
function isOperand(clause: Clause, nextWord: string): boolean {
  return clause.operands.length - 1 < neededOperands(clause).length && !findCommand(nextWord);
}
