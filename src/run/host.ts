// The world that a plan runs in. The command line and the library each give one, and tests give their own.

import type { Worker } from "node:worker_threads";
import type { Message } from "../base/failure";
import type { Pieces } from "../io/input/streams/pieces";
import type { Sink } from "../io/output/outlet";
import type { ColourChoice } from "../io/output/writer";

export type Severity = "note" | "warning" | "error";

export interface Terminal {
  readonly columns: number;
  readonly rows: number;
}

/** Sizes that change how fast a run is, and nothing else. Tests make them tiny. */
export interface Tuning {
  /** The size at which segments start. */
  readonly segmentSize: number;
  /** The input that makes one more thread worth its start-up. */
  readonly bytesPerThread: number;
  /** Leave all that is possible to the workers, so that a small input is sure to go through them. */
  readonly waitsForWorkers?: boolean;
  /** Hears of each segment that a worker was given. */
  readonly onSegment?: (kind: string, isMerged: boolean) => void;
}

export interface Host {
  readonly stdout: Sink;
  /** Takes the results in the place of stdout, which then gets only what is drawn over again. */
  readonly results?: Sink;
  /** Set if stdout is a terminal. */
  readonly terminal: Terminal | undefined;
  readonly isStderrTerminal?: boolean;
  readonly environment: Readonly<Record<string, string | undefined>>;
  wantsColour(choice: ColourChoice, isStdout: boolean): boolean;
  report(severity: Severity, message: Message): void;
  /** Shows how much has been read. The total is unknown for a pipe. */
  progress(done: number, total: () => number | undefined): void;
  clearProgress(): void;
  /** Takes Ctrl-C over, until the function that it returns is called. */
  onInterrupt(handler: () => void): () => void;
  /** Runs work that must clean up before a signal ends the process. Its checkpoint throws once one has come. */
  holdingSignals(work: (checkpoint: () => Promise<void>) => Promise<void>): Promise<void>;
  /** Starts a thread in which the program calls `runJob`. Without it, a run has one thread. */
  readonly startWorker?: () => Worker;
  /** Is aborted with a Failure to end the run. */
  readonly signal?: AbortSignal;
  /** The bytes of the input that is named GIVEN. */
  readonly givenInput?: Pieces;
  /** Calls one of the plan's callbacks. */
  readonly callBack?: (name: string, argumentLists: Buffer) => readonly string[];
  /** The process ends with the run, so its memory need not be tracked, which slows every promise. */
  readonly endsWithRun?: boolean;
  readonly tuning?: Tuning;
}
