// Counts of what a run notices, and work that is done ahead of its turn and may have to take them back.

import { Failure } from "../base/failure";
import type { Arrival, Mergeable } from "./mergeable";

/** The events of the speculations that are under way. */
const provisional: Tally[] = [];

/** Work whose events may still be taken back. */
export class Speculation {
  /** The innermost one that is under way. */
  static current: Speculation | undefined;
  /** One of its events would show in a message. */
  hasVisibleEvent = false;
  /** One would be named as the first of its kind. */
  hasFirstEvent = false;
  readonly outer = Speculation.current;
  private readonly start = provisional.length;
  private isTakenBack = false;

  /** Whether its events still count. What was remembered during it is only valid while they do. */
  get stands(): boolean {
    return !this.isTakenBack && (this.outer?.stands ?? true);
  }

  run<Result>(work: () => Result): Result {
    Speculation.current = this;
    try {
      return work();
    } finally {
      Speculation.current = this.outer;
    }
  }

  keep(): void {
    const { outer } = this;
    if (outer) {
      outer.hasVisibleEvent ||= this.hasVisibleEvent;
      outer.hasFirstEvent ||= this.hasFirstEvent;
    } else if (provisional.length > 0) provisional.length = 0;
  }

  takeBack(): void {
    if (provisional.length > this.start) for (const tally of provisional.splice(this.start)) tally.count--;
    this.isTakenBack = true;
  }
}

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
    const { current } = Speculation;
    if (current) {
      provisional.push(this);
      current.hasVisibleEvent ||= this.showsNextEvent;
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

/** Events whose message names the first. Work on a batch may meet a later record's event sooner. */
export class OrderedTally extends Tally {
  override add(): boolean {
    if (Speculation.current && this.count === 0) Speculation.current.hasFirstEvent = true;
    return super.add();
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
 * it `mayOvershoot`, that is, covers records that the run might never reach, and an event would show in a message. The
 * outermost one also gives up after the first event of an OrderedTally.
 */
export function speculate<Result>(work: () => Result, mayOvershoot: boolean): Result | undefined {
  const speculation = new Speculation();
  let result: Result | undefined;
  try {
    result = speculation.run(work);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
  // If each of several nested ones gave up, the innermost work would be done twice as often for each.
  const mayBeOutOfOrder = speculation.hasFirstEvent && !speculation.outer;
  if (result === undefined || mayBeOutOfOrder || (mayOvershoot && speculation.hasVisibleEvent)) {
    speculation.takeBack();
    return undefined;
  }
  speculation.keep();
  return result;
}

/** Does work a second time, without counting its events again. */
export function uncounted<Result>(work: () => Result): Result {
  const speculation = new Speculation();
  try {
    return speculation.run(work);
  } finally {
    speculation.takeBack();
  }
}
