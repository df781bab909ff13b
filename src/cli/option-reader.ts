import { CommanderError, Command as Parser, Option as ParserOption } from "commander";
import type { Flag } from "../ops/arguments";
import { spellingsOf } from "./flags";

export interface TypedOption {
  /** Undefined if the command has no such option. */
  readonly flag: Flag | undefined;
  readonly spelling: string;
  /** Undefined for a switch, and for an option that the line ends before its value. */
  readonly value: string | undefined;
}

/** `-0` is an option. */
const NEGATIVE_NUMBER = /^-(?!0[a-z]*$)(\.?\d[\d.eE+-]*|Infinity)$/;

export function looksLikeOption(word: string): boolean {
  return word.length > 1 && word.startsWith("-") && word !== "--" && !NEGATIVE_NUMBER.test(word);
}

/** Reads options with commander, which knows only the flags of one command. */
export class OptionReader {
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
