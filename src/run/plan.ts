// A command line that has been checked, and the world that it runs in.

import type { Message } from "../base/failure";
import type { Palette } from "../base/palette";
import type { FetchOptions } from "../io/input/url";
import type { Sink } from "../io/output/outlet";
import type { Arguments } from "../ops/arguments";
import type { Command, Gives } from "../ops/command";
import type { ConditionSpec } from "../query/conditions/predicate";
import type { LogOptions } from "../query/logs/filter";
import type { InputFormat } from "../scan/contract";

export interface Stage {
  readonly command: Command;
  readonly args: Arguments;
  readonly gives: Gives;
  readonly conditions: readonly ConditionSpec[];
}

export interface InputPlan extends LogOptions, FetchOptions {
  readonly names: readonly string[];
  readonly format: InputFormat | undefined;
  readonly at: string | undefined;
  readonly encoding: string | undefined;
  readonly lenient: boolean;
  readonly follow: boolean;
  readonly assumeSorted: boolean;
}

export interface OutputPlan {
  readonly format: string | undefined;
  readonly file: string | undefined;
  readonly pretty: boolean;
  readonly sortsKeys: boolean;
  /** What ends each line under -r, -0 or --template. */
  readonly terminator: string | undefined;
  readonly template: string | undefined;
  readonly hasHeader: boolean;
  readonly escapesFormulas: boolean;
}

export interface Plan {
  readonly stages: readonly Stage[];
  readonly input: InputPlan;
  readonly output: OutputPlan;
  readonly strict: boolean;
  readonly allowsEmpty: boolean;
  /** Undefined for as many as there are cores. */
  readonly threads: number | undefined;
  readonly memory: number;
  readonly timeout: number | undefined;
  readonly wait: number | undefined;
}

export enum Status {
  Success = 0,
  False = 1,
  Trouble = 2,
  Interrupted = 130,
}

export type Severity = "note" | "warning" | "error";

export interface Terminal {
  readonly columns: number;
  readonly rows: number;
}

/** Sizes that change how fast a run is, and nothing else. Tests make them tiny. */
export interface Tuning {
  readonly blockSize: number;
  /** The input that makes one more thread worth its start-up. */
  readonly bytesPerThread: number;
  /** Leave all blocks to the workers, so that a small input is sure to go through them. */
  readonly waitsForWorkers?: boolean;
}

export interface Host {
  readonly stdout: Sink;
  /** Set if stdout is a terminal. */
  readonly terminal: Terminal | undefined;
  palette(isStdout: boolean): Palette;
  report(severity: Severity, message: Message): void;
  /** Shows how much has been read. The total is unknown for a pipe. */
  progress(done: number, total: number | undefined): void;
  clearProgress(): void;
  /** Takes Ctrl-C over, until the function that it returns is called. */
  onInterrupt(handler: () => void): () => void;
  readonly tuning?: Tuning;
}

export function lastStage({ stages }: Pick<Plan, "stages">): Stage {
  return stages[stages.length - 1];
}
