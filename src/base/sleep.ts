import { setTimeout } from "node:timers/promises";
import { LONGEST_TIMER } from "./units";

/** If the signal ends the wait, this throws the signal's own reason, which Node would wrap in an AbortError. */
export async function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  await setTimeout(Math.min(milliseconds, LONGEST_TIMER), undefined, { signal }).catch(() => signal.throwIfAborted());
}
