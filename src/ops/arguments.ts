import { UsageError } from "../base/failure";

export interface Flag {
  readonly name: string;
  readonly short?: string;
  readonly alias?: string;
  /** What help calls its value. A flag without one is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
  /** Its value names a file that the command writes records to. */
  readonly isSink?: boolean;
  /** It takes the place of the condition of the same name. */
  readonly replacesCondition?: boolean;
  /** It is short for this option. */
  readonly means?: Option;
}

export interface Operand {
  readonly name: string;
  readonly help: string;
  /** It names a second input. */
  readonly isInput?: boolean;
  /** The flags that can give it in its place. */
  readonly or?: readonly string[];
}

export interface Option {
  readonly name: string;
  /** Empty for a switch. */
  readonly value: string;
  /** Set if a program has given a list, whose items may then hold commas. */
  readonly items?: readonly string[];
}

/** The options and operands that were given, by name. */
export class Arguments {
  constructor(
    /** In the order in which they were typed. */
    readonly options: readonly Option[],
    private readonly operands: Readonly<Record<string, string>> = {},
  ) {}

  has(name: string): boolean {
    return this.options.some((option) => option.name === name);
  }

  values(name: string): string[] {
    return this.options.filter((option) => option.name === name).map(({ value }) => value);
  }

  /** The last value of an option that may be given again to override it. */
  value(name: string): string | undefined {
    return this.values(name).at(-1);
  }

  /** The items of each use of an option whose value is a list with commas. */
  lists(name: string): (readonly string[])[] {
    return this.options.filter((option) => option.name === name).map(({ value, items }) => items ?? value.split(","));
  }

  /** The value of an option, read by `parse`, which gets the option's spelling for its messages. */
  parsed<Result>(name: string, parse: (text: string, flag: string) => Result): Result | undefined {
    const text = this.value(name);
    return text === undefined ? undefined : parse(text, `--${name}`);
  }

  /** An operand that no flag has replaced. */
  operand(name: string): string {
    const text = this.operands[name];
    if (text === undefined) throw new UsageError(`${name} is missing`);
    return text;
  }
}
