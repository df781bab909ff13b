// How the process takes the signals that ask it to end.

export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
/** One Ctrl-C arrives twice within this many milliseconds if a parent process passes it on. */
const ECHO_TIME = 500;

/** Calls `handler` for the next Ctrl-C, instead of ending. Returns what undoes that. */
export function onInterrupt(handler: () => void): () => void {
  const listener = () => {
    process.on("SIGINT", ignoreEcho).off("SIGINT", listener);
    setTimeout(() => afterPolling().then(() => process.off("SIGINT", ignoreEcho)), ECHO_TIME).unref();
    handler();
  };
  process.on("SIGINT", listener);
  return () => process.off("SIGINT", listener);
}

/**
 * Runs work that must clean up before the process ends. After an ending signal, the work's next checkpoint throws,
 * and the signal then takes its course. One that comes after the last checkpoint is too late, and the run finishes.
 */
export async function holdingSignals(work: (checkpoint: () => Promise<void>) => Promise<void>): Promise<void> {
  let held: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals) => {
    if (!process.listeners(signal).includes(ignoreEcho)) held ??= signal;
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, hold);
  try {
    await work(async () => {
      await afterPolling();
      if (held) throw new Error(`stopped by ${held}`);
    });
  } catch (error) {
    if (held) endBy(held);
    throw error;
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, hold);
  }
}

/** Dies of the signal, so that a shell can tell why. */
export function endBy(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal).kill(process.pid, signal);
}

function ignoreEcho(): void {}

/** Signals are heard when the event loop polls, which it is sure to do only between two immediates. */
function afterPolling(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
