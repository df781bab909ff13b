import { nextTurn } from "../../../base/sleep";

const TICK = 20;

/** Reasons for the signal that are no errors: reading ends early, and the result so far stands. */
export const INTERRUPTED = Symbol("interrupted");
export const STDOUT_CLOSED = Symbol("stdout closed");

interface Hooks {
  inTime<Result>(work: () => Result): Result;
  /** Sends the output on. */
  flush(): void;
  showProgress(bytesRead: number): void;
}

/** Reading and scanning never yield on their own. This gives timers, signals and the output their turn. */
export class Heartbeat {
  bytesRead = 0;
  private lastTick = Date.now();
  /** They share one listener, because a signal searches all its listeners whenever one is added or removed. */
  private readonly waiters = new Set<() => void>();
  private readonly abortWaiters = (): void => {
    for (const abort of this.waiters) abort();
  };

  constructor(
    readonly signal: AbortSignal,
    private readonly hooks: Hooks,
  ) {}

  /** Runs work that does not yield, such as a user's function, within the run's time limit. */
  inTime<Result>(work: () => Result): Result {
    return this.hooks.inTime(work);
  }

  /** One that this signal ends too. */
  until(signal: AbortSignal): Heartbeat {
    return new Heartbeat(AbortSignal.any([this.signal, signal]), this.hooks);
  }

  flush(): void {
    this.hooks.flush();
  }

  get isDue(): boolean {
    return Date.now() - this.lastTick >= TICK;
  }

  async tick(): Promise<void> {
    this.flush();
    this.hooks.showProgress(this.bytesRead);
    await nextTurn();
    this.signal.throwIfAborted();
    this.lastTick = Date.now();
  }

  /** Waits for `promise`, but no longer than `patience` milliseconds or the run. Undefined if patience ran out. */
  waitFor<Result>(promise: Promise<Result>, patience?: number): Promise<Result | undefined> {
    const { signal, waiters, abortWaiters } = this;
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const settling =
        <Outcome>(settle: (outcome: Outcome) => void) =>
        (outcome: Outcome) => {
          clearTimeout(timer);
          waiters.delete(onAbort);
          if (waiters.size === 0) signal.removeEventListener("abort", abortWaiters);
          settle(outcome);
        };
      const onAbort = settling<void>(() => reject(signal.reason));
      const timer = patience === undefined ? undefined : setTimeout(settling(resolve), patience, undefined);
      if (waiters.size === 0) signal.addEventListener("abort", abortWaiters);
      waiters.add(onAbort);
      promise.then(settling(resolve), settling(reject));
    });
  }
}
