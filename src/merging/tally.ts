// Counts of what a run notices, and work that is done ahead of its turn and may have to take them back.

import { Failure } from "../base/failure";
import type { Arrival, Mergeable } from "./mergeable";

/** The events of the speculations that are under way, and how many of those there are. */
const provisional: Tally[] = [];
let depth = 0;
/** How many of those events would show in a message. */
let visible = 0;

/** Counts the speculations that were given up. What was remembered before one may lack its events. */
export let rollbacks = 0;

/**
 * Counts events of which the first few are described, such as bad lines. A worker does not know its line numbers, so its
 * count is accepted only when the examples are complete. Until then, the main thread meets the events itself.
 */
export class Tally implements Mergeable<number> {
  count = 0;
  private saved = 0;

  constructor(private readonly examples = 1) {}

  /** Counts one event. Returns whether it is among those to describe. */
  add(): boolean {
    if (depth > 0) {
      provisional.push(this);
      if (this.showsNextEvent) visible++;
    }
    return this.count++ < this.examples;
  }

  get hasAllExamples(): boolean {
    return this.count >= this.examples;
  }

  protected get showsNextEvent(): boolean {
    return this.examples > 0;
  }

  save(): number {
    const added = this.count - this.saved;
    this.saved = this.count;
    return added;
  }

  accepts(added: number, { mayBeCutShort }: Arrival): boolean {
    return added === 0 || (this.hasAllExamples && !mayBeCutShort);
  }

  merge(added: number): void {
    this.count += added;
  }
}

/** An event that is told once, and not counted. */
export class FirstTime extends Tally {
  protected override get showsNextEvent(): boolean {
    return !this.hasAllExamples;
  }

  /** Counts the event only if it is the first, and returns whether it is. */
  addOnce(): boolean {
    return this.count === 0 && this.add();
  }

  override accepts(added: number): boolean {
    return added === 0 || this.hasAllExamples;
  }
}

/** Counts the values that advice looks at before it has seen enough. None of them shows in a message by itself. */
export class TallySample extends FirstTime {
  protected override get showsNextEvent(): boolean {
    return false;
  }
}

/**
 * Does work that has no effect but on tallies. If it fails, its events are taken back and there is no result. So too if
 * it `mayOvershoot`, that is, covers records that the run might never reach, and an event would show in a message.
 */
export function speculate<Result>(work: () => Result, mayOvershoot: boolean): Result | undefined {
  const [start, visibleBefore] = [provisional.length, visible];
  let result: Result | undefined;
  depth++;
  try {
    result = work();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  } finally {
    depth--;
  }
  if (result === undefined || (mayOvershoot && visible > visibleBefore)) {
    takeBack(start, visibleBefore);
    rollbacks++;
    return undefined;
  }
  if (depth === 0 && provisional.length > 0) provisional.length = 0;
  return result;
}

/** Does work a second time, without counting its events again. */
export function uncounted<Result>(work: () => Result): Result {
  const [start, visibleBefore] = [provisional.length, visible];
  depth++;
  try {
    return work();
  } finally {
    depth--;
    takeBack(start, visibleBefore);
  }
}

function takeBack(start: number, visibleBefore: number): void {
  if (provisional.length > start) for (const tally of provisional.splice(start)) tally.count--;
  visible = visibleBefore;
}
