import { loadTimers } from "./libraries";
import { LONGEST_TIMER } from "./units";

/** If the signal ends the wait, this throws the signal's own reason, which Node would wrap in an AbortError. */
export async function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  const wait = loadTimers().setTimeout(Math.min(milliseconds, LONGEST_TIMER), undefined, { signal });
  await wait.catch(() => signal.throwIfAborted());
}

/** Lets the event loop go round once. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
