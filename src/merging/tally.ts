import type { Arrival, Mergeable } from "./mergeable";

/**
 * Counts events of which the first few are described, such as bad lines. A lane does not know its line numbers, so its
 * count is accepted only when the examples are complete. Until then, the main thread meets the events itself.
 */
export class Tally implements Mergeable<number> {
  count = 0;
  private saved = 0;

  constructor(private readonly examples = 1) {}

  /** Counts one event. Returns whether it is among those to describe. */
  add(): boolean {
    return this.count++ < this.examples;
  }

  get hasAllExamples(): boolean {
    return this.count >= this.examples;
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
  override accepts(added: number): boolean {
    return added === 0 || this.hasAllExamples;
  }
}
