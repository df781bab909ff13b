import type { JsonRecord } from "../../json/record";
import type { Mergeable } from "../../merging/mergeable";
import type { Tally } from "../../merging/tally";
import type { Finding } from "./finding";

/** Looks out for something that should turn up in at least one record. */
export interface Watch {
  /** Counts the records from which it learns what to say if that never happens. */
  readonly clues: Tally;
  /** Returns true once it has turned up. */
  isSettledBy(record: JsonRecord): boolean;
  /** What to say if it never did. */
  finding(): Finding | undefined;
}

const SETTLED = -1;

/** The watches of a scope. Their state is, for each, the number of new clues or SETTLED. */
export class Watches implements Mergeable<number[]> {
  private readonly all: Watch[] = [];
  private open: Watch[] = [];

  add(watch: Watch): void {
    this.all.push(watch);
    this.open.push(watch);
  }

  show(record: JsonRecord): void {
    const { open } = this;
    for (let index = open.length - 1; index >= 0; index--) if (open[index].isSettledBy(record)) open.splice(index, 1);
  }

  findings(): Finding[] {
    return this.open.flatMap((watch) => watch.finding() ?? []);
  }

  save(): number[] {
    const open = new Set(this.open);
    this.open = [...this.all];
    return this.all.map((watch) => {
      const clues = watch.clues.save();
      return open.has(watch) ? clues : SETTLED;
    });
  }

  accepts(state: number[]): boolean {
    return this.open.every((watch) => state[this.all.indexOf(watch)] <= 0 || watch.clues.hasAllExamples);
  }

  merge(state: number[]): undefined {
    this.open = this.open.filter((watch) => state[this.all.indexOf(watch)] !== SETTLED);
  }
}
