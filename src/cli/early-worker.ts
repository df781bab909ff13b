// A worker takes longer to start than the program takes to load. So where the command line names a large file, one is
// started before the program, and is given its job once there is a plan. A wrong guess costs about 10 ms.

import { statSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { loadWorkerThreads } from "../base/libraries";
import { mostWorkers } from "../base/resources";
import { WORKER_OPTIONS } from "../base/thread-roles";
import { MIB } from "../base/units";

const SMALLEST_FILE = 32 * MIB;
/** There may be thousands of files, and they mostly stand at the end. */
const WORDS_TRIED = 8;
/** With these, a large file may need no worker. */
const DOUBTFUL_OPTION = /^(-[a-zA-Z]*j|--(threads|last|assume-sorted))/;

export function startEarlyWorkers(script: string, words: readonly string[]): Worker[] {
  const isLikely = words.slice(-WORDS_TRIED).some(isLargeFile) && !words.some((word) => DOUBTFUL_OPTION.test(word));
  if (!isLikely || mostWorkers(undefined) <= 0) return [];
  const worker = new (loadWorkerThreads().Worker)(script, WORKER_OPTIONS);
  worker.on("error", () => {}).unref();
  return [worker];
}

function isLargeFile(word: string): boolean {
  try {
    return (statSync(word, { throwIfNoEntry: false })?.size ?? 0) >= SMALLEST_FILE;
  } catch {
    // The word is too long for a name, or leads through a file.
    return false;
  }
}
