import { createContext, runInContext } from "node:vm";
import { errorCode, type Failure } from "../base/failure";
import { LONGEST_TIMER } from "../base/units";

/** A time limit. Without a duration it never runs out. */
export class Deadline {
  private readonly controller = new AbortController();
  private readonly timer: NodeJS.Timeout | undefined;
  private readonly time: number;
  private sandbox: object | undefined;

  constructor(
    duration = Infinity,
    readonly failure: Failure,
  ) {
    this.time = Date.now() + duration;
    if (duration <= LONGEST_TIMER) this.timer = setTimeout(() => this.controller.abort(failure), duration);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Only V8 can stop JavaScript that does not yield, and a script's timeout is the way to ask it to. */
  readonly inTime = <Result>(work: () => Result): Result => {
    if (!this.timer) return work();
    const timeout = Math.floor(this.time - Date.now());
    if (timeout < 1) throw this.failure;
    this.sandbox ??= createContext();
    try {
      return runInContext("work()", Object.assign(this.sandbox, { work }), { timeout, displayErrors: false });
    } catch (error) {
      throw errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? this.failure : error;
    }
  };

  cancel(): void {
    clearTimeout(this.timer);
  }
}
