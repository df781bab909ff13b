// Checks each clause of a command line against its command.

import { UsageError } from "../base/failure";
import { nearest } from "../base/spelling";
import { shellWord } from "../base/wording";
import { Arguments, type Flag, type Option } from "../ops/arguments";
import { type Command, givenBy } from "../ops/command";
import { COMMANDS, commandNamed, findCommand } from "../ops/registry";
import { CONDITION_KINDS, type ConditionSpec, LOG_TESTS, type LogTest } from "../query/conditions/lowering";
import { changesRecords, LOG_OPTIONS, type StageSpec } from "../run/plan";
import type { TypedOption } from "./clause";
import { type Clause, neededOperands } from "./clause";
import { conditionFlagsOf, flagsOf, ownFlagsOf, RUN_FLAGS, spellingsOf } from "./flags";
import { adviceForOption, spellingForCommand } from "./foreign-names";

export function requireCommand(name: string): Command {
  const command = findCommand(name);
  if (command) return command;
  throw new UsageError(
    `there is no command ${/^[\w-]+\.[\w.-]+$/.test(name) ? "or file " : ""}${name}`,
    hintForCommand(name),
  );
}

function hintForCommand(name: string): string {
  const known = [...COMMANDS.flatMap((each) => [each.name, ...(each.aliases ?? [])]), "help", "completion"];
  const guess = spellingForCommand(name) ?? nearest(name, known);
  if (guess) return `did you mean ${guess}?`;
  if (/^[[{]|[|(]/.test(name)) return "for a formula, use map -e FORMULA; for a program of jq, see jsontool help jq";
  return `jsontool --help lists the commands; if it is a field, write ${shellWord(`.${name}`)}`;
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
  if (!clause.command) refuseJqOptions(clause);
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
  const args = new Arguments(options, operands);
  const gives = givenBy(command, args);
  if (args.has("when") && !changesRecords({ command: command.name, gives })) {
    const hint = "to choose the records that it sees, use --where";
    throw new UsageError(`--when chooses the records that change, and this ${command.name} gives ${gives}`, hint);
  }
  const conditions = conditionsIn(options, command);
  const logOptions = LOG_OPTIONS.filter((option) => allOptions.some(({ name }) => name === option));
  return {
    command,
    stage: { command: command.name, operands, options, conditions, logOptions, gives },
    runOptions: allOptions.filter((option) => !isOwn(option)),
    inputs: clause.operands.slice(needed.length),
  };
}

/** The log options that the command would take as its test, were it the first. */
export function logTestsOf({
  command,
  options,
  conditions,
}: Pick<StageSpec, "command" | "options" | "conditions">): readonly LogTest[] {
  const args = new Arguments(options);
  return conditions.length > 0 || args.has("rules") ? [] : (commandNamed(command).logTests?.(args) ?? []);
}

/** Makes conditions of the log options that are the first command's test, so that they no longer choose its records. */
export function withLogTests(clauses: readonly CheckedClause[]): CheckedClause[] {
  const [first, ...later] = clauses;
  const { stage, runOptions } = first;
  const own = new Arguments(runOptions);
  const tests = logTestsOf(stage).filter((name) => own.has(name));
  const isTest = (name: string) => tests.some((test) => test === name);
  const all = new Arguments(clauses.flatMap((clause) => clause.runOptions));
  const [level, since, until] = LOG_TESTS.map((name) => (isTest(name) ? own.value(name) : undefined));
  const log = {
    level,
    since,
    until,
    time: all.value("time"),
    levelFrom: all.value("level-from"),
    keepsText: all.has("keep-text"),
  };
  const conditions = [...stage.conditions, ...tests.map((kind) => ({ kind, text: own.value(kind) ?? "", log }))];
  const logOptions = stage.logOptions?.filter((name) => !isTest(name));
  return [
    {
      ...first,
      stage: { ...stage, conditions, logOptions },
      runOptions: runOptions.filter(({ name }) => !isTest(name)),
    },
    ...later,
  ];
}

function conditionsIn(options: readonly Option[], command: Command): ConditionSpec[] {
  const kinds = CONDITION_KINDS.filter((kind) => conditionFlagsOf(command).some(({ name }) => name === kind));
  return options.flatMap(({ name, value }) => kinds.flatMap((kind) => (kind === name ? { kind, text: value } : [])));
}

function checkOption({ flag, spelling, value, items }: TypedOption, command: Command): Option {
  if (!flag) throw unknownOption(spelling, command);
  if (flag.value && value === undefined) {
    throw new UsageError(`${spelling} needs a value`, `write ${spelling} ${flag.value}: ${flag.help}`);
  }
  return flag.means ?? { name: flag.name, value: value ?? "", ...(items && { items }) };
}

/** Such an option may take values, and the first of them then stands where the command should. */
function refuseJqOptions({ options }: Clause): void {
  for (const { flag, spelling } of options) {
    const advice = flag ? undefined : adviceForOption(spelling);
    if (advice) throw new UsageError(`there is no option ${spelling}`, advice);
  }
}

function unknownOption(word: string, command: Command): UsageError {
  const spelling = word.startsWith("--") ? word.split("=")[0] : word.slice(0, 2);
  const allowed = [...flagsOf(command), ...RUN_FLAGS];
  const isSpelled = (flag: Flag) => spellingsOf(flag).includes(spelling);
  if (allowed.some(isSpelled)) return new UsageError(`${spelling} takes no value`, `write ${spelling} alone`);

  const owners = COMMANDS.filter((each) => ownFlagsOf(each).some(isSpelled)).map(({ name }) => name);
  const guess = nearest(
    spelling.replace(/^-+/, ""),
    allowed.map(({ name }) => name),
  );
  let hint = guess ? `did you mean --${guess}?` : `jsontool ${command.name} --help lists its options`;
  const clues = [owners.length > 0 && `it belongs to ${owners.join(", ")}`, adviceForOption(spelling)].filter(Boolean);
  if (clues.length > 0) hint = clues.join("; ");
  if (command.operands?.[0].name === "N" && spelling === "-n") hint = `write the number alone: ${command.name} 10`;
  return new UsageError(`${command.name} has no option ${spelling}`, hint);
}
