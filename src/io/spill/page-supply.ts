import { openSync, read } from "node:fs";
import { PAGE_SIZE } from "../../tables/byte-list";

const MOST_PAGES_AHEAD = 12;

let zeros: number | null | undefined;

function zeroDevice(): number | null {
  try {
    if (zeros === undefined) zeros = openSync("/dev/zero", "r");
  } catch {
    zeros = null;
  }
  return zeros;
}

/**
 * The first write to fresh memory costs a page fault, and those are much of the time of a large sort. Reading zeros into
 * the next pages on Node's thread pool moves those faults off the main thread.
 */
export class PageSupply {
  private readonly ready: Buffer[] = [];
  private taken = 0;
  private ordered = 0;

  /** `limit` gives the bytes that will be needed at most. */
  constructor(private readonly limit: () => number) {}

  readonly take = (): Buffer => {
    const page = this.ready.pop();
    if (page) this.ordered--;
    this.taken++;
    const wanted = Math.min(MOST_PAGES_AHEAD, this.taken * 2, this.limit() / PAGE_SIZE - this.taken);
    for (const device = zeroDevice(); device !== null && this.ordered < wanted; this.ordered++) {
      const next = Buffer.allocUnsafeSlow(PAGE_SIZE);
      read(device, next, 0, PAGE_SIZE, null, () => this.ready.push(next));
    }
    return page ?? Buffer.allocUnsafeSlow(PAGE_SIZE);
  };
}
