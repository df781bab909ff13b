import { Failure, UsageError } from "../base/failure";
import { sleep } from "../base/sleep";
import { listedAgain } from "../io/input/source";
import { inArena } from "../kernel/heap";
import { Attempt, type Limits } from "./attempt";
import { Deadline } from "./deadline";
import { edit } from "./editing/edit";
import { Gate } from "./gate";
import type { Host } from "./host";
import { noteOnLeftOutFiles } from "./left-out";
import { type Plan, Status } from "./plan";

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
    const limits = { signal: timeout.signal, networkSignal: timeout.signal, inTime: timeout.inTime };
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
