// Checks each clause of a command line against its command.

import { UsageError } from "../base/failure";
import { nearest } from "../base/spelling";
import { Arguments, type Flag, type Option } from "../ops/arguments";
import type { Command } from "../ops/command";
import { givenBy } from "../ops/command";
import { COMMANDS, findCommand } from "../ops/registry";
import type { ConditionSpec } from "../query/conditions/predicate";
import { CONDITION_KINDS } from "../query/conditions/predicate";
import type { StageSpec } from "../run/plan";
import { conditionFlagsOf, flagsOf, RUN_FLAGS, spellingsOf } from "./flags";
import type { TypedOption } from "./option-reader";
import { type Clause, neededOperands } from "./words";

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
  readonly command: Command;
  /** Without its sinks, which depend on the options of the whole run. */
  readonly stage: Omit<StageSpec, "sinks">;
  readonly runOptions: readonly Option[];
  readonly inputs: readonly string[];
}

export function checkClause(clause: Clause): CheckedClause {
  if (clause.name === undefined) {
    throw new UsageError("a command is missing", "write one on each side of then: filter -p a then take 5");
  }
  const command = requireCommand(clause.name);
  const allOptions = clause.options.map((option) => checkOption(option, command));
  const needed = neededOperands(clause);
  const missing = needed.at(clause.operands.length);
  if (missing) {
    throw new UsageError(
      `${command.name} needs ${missing.name}: ${missing.help}`,
      `for example: ${command.examples[0]}`,
    );
  }

  const isOwn = ({ name }: Option) => flagsOf(command).some((flag) => flag.name === name);
  const options = allOptions.filter(isOwn);
  const operands = Object.fromEntries(needed.map((operand, index) => [operand.name, clause.operands[index]]));
  const gives = givenBy(command, new Arguments(options, operands));
  return {
    command,
    stage: { command: command.name, operands, options, conditions: conditionsIn(options, command), gives },
    runOptions: allOptions.filter((option) => !isOwn(option)),
    inputs: clause.operands.slice(needed.length),
  };
}

function conditionsIn(options: readonly Option[], command: Command): ConditionSpec[] {
  const kinds = CONDITION_KINDS.filter((kind) => conditionFlagsOf(command).some(({ name }) => name === kind));
  return options.flatMap(({ name, value }) => kinds.flatMap((kind) => (kind === name ? { kind, text: value } : [])));
}

function checkOption({ flag, spelling, value }: TypedOption, command: Command): Option {
  if (!flag) throw unknownOption(spelling, command);
  if (flag.value && value === undefined) {
    throw new UsageError(`${spelling} needs a value`, `write ${spelling} ${flag.value}: ${flag.help}`);
  }
  return { name: flag.name, value: value ?? "" };
}

function unknownOption(word: string, command: Command): UsageError {
  const spelling = word.startsWith("--") ? word.split("=")[0] : word.slice(0, 2);
  const allowed = [...flagsOf(command), ...RUN_FLAGS];
  const isSpelled = (flag: Flag) => spellingsOf(flag).includes(spelling);
  if (allowed.some(isSpelled)) return new UsageError(`${spelling} takes no value`, `write ${spelling} alone`);

  const owners = COMMANDS.filter(({ flags = [] }) => flags.some(isSpelled)).map(({ name }) => name);
  const guess = nearest(
    spelling.replace(/^-+/, ""),
    allowed.map(({ name }) => name),
  );
  let hint = guess ? `did you mean --${guess}?` : `jsontool ${command.name} --help lists its options`;
  if (command.operands?.[0].name === "N" && spelling === "-n") hint = `write the number alone: ${command.name} 10`;
  if (owners.length > 0) hint = `it belongs to ${owners.join(", ")}`;
  return new UsageError(`${command.name} has no option ${spelling}`, hint);
}
