// A worker thread's whole program: it reads and scans blocks. The build embeds it in the bundle as a string.

import { parentPort, workerData } from "node:worker_threads";
import { instantiate } from "../../kernel/instance";
import { Board, type Job } from "./board";

export interface WorkerSetup {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly workspace: number;
  readonly job: Job;
}

const { module, memory, workspace, job: firstJob }: WorkerSetup = workerData;
const kernel = instantiate(module, memory, workspace);

function serve(job: Job): void {
  // The main thread may have grown the memory, and this brings our view of it up to date.
  memory.grow(0);
  new Board(job).serve({ kernel, workspace, bytes: Buffer.from(memory.buffer) });
}

serve(firstJob);
parentPort?.on("message", serve);
