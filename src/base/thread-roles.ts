import type { WorkerOptions } from "node:worker_threads";
import { WORKER_LIMITS } from "./resources";

/** The argument that tells the program that it has been started as a thread, and for which job. */
export const ThreadRole = {
  Worker: "__worker",
  /** It runs the queries of the library. */
  Engine: "__engine",
} as const;

/** How a worker is started. Its jobs come as messages. */
export const WORKER_OPTIONS: WorkerOptions = {
  argv: [ThreadRole.Worker],
  resourceLimits: WORKER_LIMITS,
  env: {},
  execArgv: [],
  // With its own stdout and stderr, a worker does not make Node open ours as streams.
  stdout: true,
  stderr: true,
};
