import { resolve } from "node:path";
import { createContext, runInContext } from "node:vm";
import { errorCode, Failure, type Message, UsageError } from "../base/failure";
import { sleep } from "../base/sleep";
import { LONGEST_TIMER } from "../base/units";
import { counted } from "../base/wording";
import { isConverted, readingFormats } from "../io/formats";
import { filesIn } from "../io/input/sources/file-sets";
import { extensionOf } from "../io/input/sources/names";
import { listedAgain } from "../io/input/sources/source";
import { inArena } from "../kernel/heap";
import { Attempt, type Limits } from "./attempt";
import { edit } from "./editing/edit";
import { Gate } from "./gate";
import type { Host } from "./host";
import { checklistOf, type Plan, Status } from "./plan";

const DEFAULT_POLL_DELAY = 1000;
/** How long the last request of --wait may go on after the time is up. */
const LAST_REQUEST_GRACE = 2000;

/** Runs a plan, reports whatever ends it, and gives its exit status. */
export async function run(plan: Plan, host: Host): Promise<Status> {
  const timeout = new Deadline(
    plan.timeout,
    new Failure("the run timed out", { hint: "allow it longer with --timeout" }),
  );
  try {
    const signal = host.signal ? AbortSignal.any([timeout.signal, host.signal]) : timeout.signal;
    const limits = { signal, networkSignal: signal, inTime: timeout.inTime };
    const leftOut = plan.showsNotes && noteOnLeftOutFiles(plan);
    if (leftOut) host.report("note", leftOut);
    if (plan.wait !== undefined) return await poll(plan, plan.wait, host, limits);
    if (plan.edit) return await edit(plan, host, limits);
    const attempt = () => attemptAt(plan, host, limits).run();
    return await (host.endsWithRun ? attempt() : inArena(attempt));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    host.report("error", error.detail);
    return Status.Trouble;
  } finally {
    timeout.cancel();
  }
}

function attemptAt(plan: Plan, host: Host, limits: Limits): Attempt | Gate {
  return plan.sections ? new Gate(plan, plan.sections, host, limits) : new Attempt(plan, host, limits);
}

/** --wait: tries until the verdict is true or the time is up. Only the last attempt is heard. */
async function poll(plan: Plan, wait: number, host: Host, limits: Limits): Promise<Status> {
  const end = Date.now() + wait;
  const silence = new Deadline(
    wait + LAST_REQUEST_GRACE,
    new Failure("--wait ran out of time while it waited for the server"),
  );
  const networkSignal = AbortSignal.any([limits.signal, silence.signal]);
  let last = { status: Status.Trouble, replay: [() => host.report("error", silence.failure.detail)] };
  try {
    while (true) {
      const replay: (() => void)[] = [];
      let retryAfter = 0;
      const status = await inArena(() => {
        const attempt = attemptAt(afresh(plan), recording(host, replay), {
          ...limits,
          networkSignal,
        });
        return attempt.run().finally(() => {
          retryAfter = attempt.retryAfter;
        });
      }).catch((error: unknown) => {
        limits.signal.throwIfAborted();
        if (!(error instanceof Failure) || error instanceof UsageError) throw error;
        replay.push(() => host.report("error", error.detail));
        return error === silence.failure ? undefined : Status.Trouble;
      });
      if (status !== undefined) last = { status, replay };
      const left = end - Date.now();
      if (status === Status.Success || left <= retryAfter) break;
      const delay = Math.max(Math.min(plan.input.retryDelay ?? DEFAULT_POLL_DELAY, left), retryAfter + 1);
      await sleep(delay, limits.signal);
    }
  } finally {
    silence.cancel();
  }
  for (const action of last.replay) action();
  return last.status;
}

function afresh(plan: Plan): Plan {
  return { ...plan, input: listedAgain(plan.input), sections: plan.sections?.map(afresh) };
}

/** A host that puts off all output, as actions in `replay`. */
function recording(host: Host, replay: (() => void)[]): Host {
  return {
    ...host,
    stdout(data) {
      const copy = Buffer.from(data);
      return replay.push(() => host.stdout(copy)) > 0;
    },
    report: (severity, message) => replay.push(() => host.report(severity, message)),
  };
}

/** A time limit. Without a duration it never runs out. */
class Deadline {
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

const NAMED = 3;

/** A directory stands for the files of one format, so a check could pass without having seen the other data in it. */
function noteOnLeftOutFiles(plan: Plan): Message | undefined {
  const names = new Set((plan.sections ?? [plan]).flatMap((section) => checklistOf(section)?.inputs ?? []));
  const converted = readingFormats().flatMap(({ name, extensions = [] }) => (isConverted(name) ? extensions : []));
  const candidates = new Set([...names].flatMap((name) => filesIn(name, converted)));
  if (candidates.size === 0) return undefined;
  const read = new Set(plan.input.sources.map(({ name }) => resolve(name)));
  const files = [...candidates].filter((file) => !read.has(resolve(file))).sort();
  if (files.length === 0) return undefined;
  const listed = files.slice(0, NAMED).join(", ") + (files.length > NAMED ? ", …" : "");
  return {
    text: `check left out ${counted(files.length, "file")} of YAML, CSV or TSV: ${listed}`,
    hint: `a directory stands for the files of one format; add a glob for the others, such as 'DIR/**/*${extensionOf(files[0])}'`,
  };
}
