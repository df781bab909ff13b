import { UsageError } from "../base/failure";
import { suggestChoice } from "../base/spelling";
import type { Arguments } from "../ops/arguments";

interface Choice<Name> {
  readonly name: Name;
  readonly aliases?: readonly string[];
}

/** The value of an option that must be one of a few. */
export function chosen<Name extends string>(
  args: Arguments,
  option: string,
  choices: readonly Choice<Name>[],
): Name | undefined {
  return args.parsed(option, (typed, flag) => {
    const found = choices.find(({ name, aliases }) => name === typed || aliases?.includes(typed));
    if (found) return found.name;
    const isFileName = option === "output" && typed.includes(".");
    const hint = isFileName
      ? `to write a file, use --out ${typed}`
      : suggestChoice(
          typed,
          choices.map(({ name }) => name),
        );
    throw new UsageError(`${flag} cannot be ${typed}`, hint);
  });
}
