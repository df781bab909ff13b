// A command line that has been checked. It is plain data, so that it can be sent to a worker.

import { UsageError } from "../base/failure";
import type { InputSpec } from "../io/input/sources/source";
import type { SinkSpec } from "../io/output/writer";
import type { Option } from "../ops/arguments";
import type { Checklist } from "../ops/checks/spec";
import { commandNamed } from "../ops/registry";
import type { ConditionSpec } from "../query/conditions/lowering";
import { type Gives, NATURE, type Nature } from "../results/result";

/** All that two states must agree in to be combined. */
export interface Question {
  readonly command: string;
  readonly operands: Readonly<Record<string, string>>;
  readonly options: readonly Option[];
  readonly zone?: string;
  /** Set if `zone` is what --tz local stood for. */
  readonly isLocal?: true;
  /** The keys such as `a=f(b)` that name a column. Any other is a comparison, or a field of that name. */
  readonly named?: readonly string[];
}

/** The options that choose records before the first command sees them. */
export const LOG_OPTIONS = ["level", "since", "until", "last"] as const;

export type LogOption = (typeof LOG_OPTIONS)[number];

export interface StageSpec {
  /** The name under which the registry has it. */
  readonly command: string;
  readonly operands: Readonly<Record<string, string>>;
  /** The command's own options and its conditions, in the order in which they were typed. */
  readonly options: readonly Option[];
  readonly conditions: readonly ConditionSpec[];
  /** Those that were typed with this command. */
  readonly logOptions?: readonly LogOption[];
  readonly checklist?: Checklist;
  readonly gives: Gives;
  /** The files that its options name, by option. */
  readonly sinks: Readonly<Record<string, SinkSpec>>;
  /** Under --partial it gives its state, as the answer so far to this question. */
  readonly asks?: Question;
  /** For `combine`, which sees no record that could tell: the keys that name a column. */
  readonly namedKeys?: readonly string[];
}

export interface Plan {
  readonly input: InputSpec;
  readonly stages: readonly StageSpec[];
  readonly output: SinkSpec;
  /** Set if the result patches the inputs, and is not written as `output` says. */
  readonly edit?: "in place" | "dry run" | "onto input";
  /** For a check with several sections, or a baseline, a plan for each section. `input` then has all their sources. */
  readonly sections?: readonly Plan[];
  /** The names that stand for functions of the host, in the place of JavaScript. */
  readonly callbacks?: readonly { readonly name: string; readonly seesEveryRecord: boolean }[];
  readonly showsNotes: boolean;
  /** Undefined for as much as the machine allows. */
  readonly threads: number | undefined;
  readonly memory: number | undefined;
  readonly timeout: number | undefined;
  readonly wait: number | undefined;
}

export enum Status {
  Success = 0,
  False = 1,
  Trouble = 2,
  Interrupted = 130,
}

export function changesRecords({ command, gives }: Pick<StageSpec, "command" | "gives">): boolean {
  return commandNamed(command).changesRecords === true && gives === "records";
}

/** What the whole chain gives. */
export function resultOf({ stages }: Pick<Plan, "stages">): Gives {
  return stages[stages.length - 1].gives;
}

export function checklistOf({ stages }: Pick<Plan, "stages">): Checklist | undefined {
  return stages[stages.length - 1].checklist;
}

/** The position of the last stage that does more than choose or order what it is given, or else of the first. */
export function sourceOfRows({ stages }: Pick<Plan, "stages">): number {
  return Math.max(
    0,
    stages.findLastIndex(({ command, gives }) => gives !== "records" || !commandNamed(command).onlyChooses),
  );
}

/** A summary is still shown as one when its rows have been chosen or ordered. */
export function natureOf(plan: Pick<Plan, "stages">): Nature {
  const { isTabular, isLive } = NATURE[plan.stages[sourceOfRows(plan)].gives];
  return { ...NATURE[resultOf(plan)], isTabular, isLive };
}

export function isCombining({ stages }: Pick<Plan, "stages">): boolean {
  return stages[0].command === "combine";
}

/** Whether the run gives a partial result. */
export function givesState({ stages }: Pick<Plan, "stages">): boolean {
  return stages.at(-1)?.asks !== undefined;
}

export function checkChain({ stages }: Plan): void {
  for (const { command, gives } of stages.slice(0, -1)) {
    const { finalNoun } = NATURE[gives];
    if (finalNoun)
      throw new UsageError(`${command} prints a ${finalNoun}, so no command can follow it`, `put ${command} last`);
  }
}
