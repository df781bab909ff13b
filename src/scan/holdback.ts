import { kernel } from "../kernel/heap";
import { Limit } from "../kernel/layout";

export const SHORT_LINE: number = Limit.ShortLine;
/** The bytes on either side of a fault that its message may draw on. */
export const FAULT_CONTEXT = 128;

/**
 * How much of the bytes that have arrived may be scanned. A short line waits for its end, and a long one holds back
 * what a message could quote. That is why results and messages do not depend on how the input is cut into chunks.
 */
export function exposedEnd(start: number, end: number): number {
  return kernel.findLineStart(Math.max(start, end - SHORT_LINE - 1), end) || end - FAULT_CONTEXT;
}
