// Starts engines, and keeps them for a moment after their queries, since a start takes far longer than a small query.
//
// There is no limit to their number, because one query may be waiting for another. Only a few start at one time, and a
// query takes whichever engine is free first, so many small queries share a few.

import { once } from "node:events";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { ThreadRole } from "../base/thread-roles";

/** In milliseconds. */
const LONGEST_REST = 1000;

interface Waiter {
  resolve(engine: Worker): void;
  reject(error: unknown): void;
}

const waiters: Waiter[] = [];
/** Each with the timer that ends it. */
const resting = new Map<Worker, NodeJS.Timeout>();
let starting = 0;

/** An engine does not keep the process alive. */
export function takeEngine(): Promise<Worker> {
  for (const [engine, timer] of resting) {
    clearTimeout(timer);
    resting.delete(engine);
    return Promise.resolve(engine);
  }
  return new Promise((resolve, reject) => {
    waiters.push({ resolve, reject });
    startEngines();
  });
}

export function returnEngine(engine: Worker): void {
  const waiter = waiters.shift();
  if (waiter) waiter.resolve(engine);
  else rest(engine);
}

function rest(engine: Worker): void {
  const end = () => {
    resting.delete(engine);
    engine.terminate();
  };
  resting.set(engine, setTimeout(end, LONGEST_REST).unref());
}

function startEngines(): void {
  while (starting < Math.min(waiters.length, availableParallelism())) {
    starting++;
    startEngine()
      .then(returnEngine, (error) => waiters.shift()?.reject(error))
      .finally(() => {
        starting--;
        startEngines();
      });
  }
}

async function startEngine(): Promise<Worker> {
  const engine = new Worker(join(__dirname, "jsontool.js"), {
    argv: [ThreadRole.Engine],
    execArgv: [],
    env: SHARE_ENV,
    // With its own stdout and stderr, a thread does not make Node open the program's as streams.
    stdout: true,
    stderr: true,
    // Node would close the number of a pipe that a socket has closed already, which may by then be the program's.
    trackUnmanagedFds: false,
  });
  await once(engine, "message");
  engine.on("error", () => {}).on("exit", () => resting.delete(engine));
  engine.unref();
  return engine;
}
