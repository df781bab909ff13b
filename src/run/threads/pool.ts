import type { Worker } from "node:worker_threads";
import { workerSource } from "#embedded";
import { loadOs, loadWorkerThreads } from "../../base/libraries";
import { allocateForGood, kernelModule, memory } from "../../kernel/heap";
import { Workspace } from "../../kernel/layout";
import type { Job } from "./board";
import type { WorkerSetup } from "./worker";

/** The commands run on the main thread, and this many workers scan faster than it can take their records. */
const USEFUL_WORKERS = 7;

/** Started on demand, and kept for the next input. They do not keep the process alive. */
const workers: Worker[] = [];

export function workersFor(threads: number | undefined, bytes: number, bytesPerThread: number): number {
  if (bytes < bytesPerThread || threads === 1) return 0;
  const available = (threads ?? loadOs().availableParallelism()) - 1;
  return Math.min(available, Math.floor(bytes / bytesPerThread), USEFUL_WORKERS);
}

export function dispatch(job: Job, count: number): void {
  for (const worker of workers.slice(0, count)) worker.postMessage(job);
  while (workers.length < count) {
    const workerData: WorkerSetup = { module: kernelModule, memory, workspace: allocateForGood(Workspace.Size), job };
    // With its own stdout and stderr, a worker does not make Node open ours as streams.
    const options = { eval: true, workerData, stdout: true, stderr: true, env: {}, execArgv: [] };
    const worker = new (loadWorkerThreads().Worker)(workerSource, options);
    // A worker that cannot start claims no block, so the main thread simply does them all.
    worker.on("error", () => {}).unref();
    workers.push(worker);
  }
}
