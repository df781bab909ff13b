import { firstWhere } from "../../base/bisection";
import type { Numeric } from "../../json/value";

const LONGEST_RUN = 1024;

/** Numbers in their order. They lie in runs, so that adding or removing one moves only a few. */
export class RankedNumbers {
  count = 0;
  private readonly runs: Numeric[][] = [[]];

  add(number: Numeric): void {
    const index = this.runFor(number);
    const run = this.runs[index];
    run.splice(placeIn(run, number), 0, number);
    if (run.length > LONGEST_RUN) this.runs.splice(index + 1, 0, run.splice(LONGEST_RUN / 2));
    this.count++;
  }

  /** It must have been added. */
  remove(number: Numeric): void {
    const index = this.runFor(number);
    const run = this.runs[index];
    run.splice(placeIn(run, number), 1);
    if (run.length === 0 && this.runs.length > 1) this.runs.splice(index, 1);
    this.count--;
  }

  /** The number of a rank from 0. */
  readonly at = (rank: number): Numeric => {
    const { runs } = this;
    let index = 0;
    let left = rank;
    while (left >= runs[index].length) left -= runs[index++].length;
    return runs[index][left];
  };

  private runFor(number: Numeric): number {
    const { runs } = this;
    return firstWhere(runs.length - 1, (index) => runs[index][runs[index].length - 1] >= number);
  }
}

function placeIn(run: readonly Numeric[], number: Numeric): number {
  return firstWhere(run.length, (index) => run[index] >= number);
}
