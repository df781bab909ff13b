// A command with its operands and options, before anything has been checked. A plan is made of these.

import type { Flag, Operand, Option } from "../ops/arguments";
import type { Command } from "../ops/command";

/** On the command line, what stands between two `then`s. */
export interface Clause {
  /** The word in the place of the command, and the command if that word names one. */
  readonly name: string | undefined;
  readonly command: Command | undefined;
  readonly operands: string[];
  readonly options: TypedOption[];
}

export interface TypedOption {
  /** Undefined if the command has no such option. */
  readonly flag: Flag | undefined;
  readonly spelling: string;
  /** Undefined for a switch, and for an option that the line ends before its value. */
  readonly value: string | undefined;
  readonly items?: Option["items"];
}

/** The operands that the clause's command needs, less those that an option gives. */
export function neededOperands({ command, options }: Pick<Clause, "command" | "options">): Operand[] {
  return (command?.operands ?? []).filter(({ or = [] }) => !options.some(({ flag }) => flag && or.includes(flag.name)));
}
