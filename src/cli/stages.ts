// Checks each clause of a command line against its command.

import { UsageError } from "../base/failure";
import { nearest } from "../base/spelling";
import { Arguments, type Flag, type Option } from "../ops/arguments";
import { type Command, resultOf } from "../ops/command";
import { COMMANDS, findCommand } from "../ops/registry";
import { CONDITION_KINDS } from "../query/conditions/predicate";
import type { Stage } from "../run/plan";
import { conditionFlagsOf, flagsOf, RUN_FLAGS } from "./flags";
import { type Clause, neededOperands, type TypedOption } from "./words";

/** What other tools call our commands. */
const FOREIGN_NAMES = new Map(
  Object.entries({
    sort: "sortBy",
    uniq: "uniqBy",
    unique: "uniqBy",
    distinct: "uniqBy",
    group: "groupBy",
    select: "pick (for fields) or filter (for records)",
    grep: "filter",
    where: "filter",
    cut: "pick",
    get: "map",
    pluck: "map",
    del: "omit",
    delete: "omit",
    length: "count",
    keys: "fields",
    schema: "fields",
    all: "every",
    any: "some",
    limit: "take",
    skip: "drop",
    sum: "stats",
    explode: "unwind",
    validate: "check",
  }),
);

export function requireCommand(name: string): Command {
  const command = findCommand(name);
  if (command) return command;
  const known = [...COMMANDS.flatMap((each) => [each.name, ...(each.aliases ?? [])]), "help", "completion"];
  const guess = FOREIGN_NAMES.get(name) ?? nearest(name, known);
  const fallback = /\.\w/.test(name)
    ? `a command comes first, as in: jsontool view FILE, or jsontool map PATH FILE`
    : "jsontool --help lists them";
  throw new UsageError(`there is no command ${name}`, guess ? `did you mean ${guess}?` : fallback);
}

export interface CheckedClause {
  readonly stage: Stage;
  readonly runOptions: readonly Option[];
  readonly inputs: readonly string[];
}

export function checkClause(clause: Clause): CheckedClause {
  const [name, ...words] = clause.operands;
  if (name === undefined)
    throw new UsageError("a command is missing", "write one on each side of then: filter -p a then take 5");
  const command = requireCommand(name);
  const own = flagsOf(command);
  const options = clause.options.map((option) => checkOption(option, command, [...own, ...RUN_FLAGS]));

  const needed = neededOperands(clause);
  const missing = needed.at(words.length);
  if (missing)
    throw new UsageError(
      `${command.name} needs ${missing.name}: ${missing.help}`,
      `for example: ${command.examples[0]}`,
    );

  const isOwn = (option: Option) => own.some((flag) => flag.name === option.name);
  const conditionFlags = conditionFlagsOf(command);
  const conditions = options.flatMap(({ name: optionName, value }) => {
    const kind = CONDITION_KINDS.find((each) => each === optionName);
    return kind && conditionFlags.some((flag) => flag.name === kind) ? [{ kind, text: value }] : [];
  });
  const args = new Arguments(
    options.filter(isOwn),
    new Map(needed.map((operand, index) => [operand.name, words[index]])),
  );
  return {
    stage: { command, args, gives: resultOf(command, args), conditions },
    runOptions: options.filter((option) => !isOwn(option)),
    inputs: words.slice(needed.length),
  };
}

function checkOption({ flag, spelling, value }: TypedOption, command: Command, allowed: readonly Flag[]): Option {
  if (!flag || !allowed.some(({ name }) => name === flag.name)) {
    const owners = COMMANDS.filter(({ flags = [] }) => flags.some(({ name }) => name === flag?.name)).map(
      ({ name }) => name,
    );
    const guess = nearest(
      spelling.replace(/^-+/, ""),
      allowed.map(({ name }) => name),
    );
    let hint = guess ? `did you mean --${guess}?` : `jsontool ${command.name} --help lists its options`;
    if (command.operands?.[0].name === "N" && spelling === "-n") hint = `write the number alone: ${command.name} 10`;
    if (owners.length > 0) hint = `it belongs to ${owners.join(", ")}`;
    throw new UsageError(`${command.name} has no option ${spelling}`, hint);
  }
  if (flag.value && value === undefined)
    throw new UsageError(`${spelling} needs a value`, `write ${spelling} ${flag.value}: ${flag.help}`);
  if (!flag.value && value !== undefined) throw new UsageError(`${spelling} takes no value`, `write ${spelling} alone`);
  return { name: flag.name, value: value ?? "" };
}
