import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import type { Mergeable } from "../../merging/mergeable";
import type { Tally } from "../../merging/tally";
import type { Finding } from "./finding";

/** Looks out for something that should turn up in at least one record. */
export interface Watch {
  /** Counts the records from which it learns what to say if that never happens. */
  readonly clues: Tally;
  /**
   * Returns true once it has turned up. A watch without this is shown no records, and its owner adds the clues. The
   * command reads the record too, so a path that may hold a condition is read `uncounted` here.
   */
  isSettledBy?(record: JsonRecord): boolean;
  /** Leaves out records of which `isSettledBy` would take no notice. */
  narrow?(batch: Batch): Batch;
  /** What to say if it never did. */
  finding(): Finding | undefined;
}

/** A watch that only counts what its owner adds to `clues`, over the whole input and on any thread. */
export function counting(clues: Tally): Watch {
  return { clues, finding: () => undefined };
}

function isSettledIn(batch: Batch, watch: Watch): boolean {
  const shown = watch.narrow?.(batch) ?? batch;
  for (let position = 0; position < shown.size; position++)
    if (watch.isSettledBy?.(shown.record(position))) return true;
  return false;
}

const SETTLED = -1;

/** The watches of a scope. Their state is, for each, the number of new clues or SETTLED. */
export class Watches implements Mergeable<number[], boolean[]> {
  private readonly all: Watch[] = [];
  /** Those that are still shown records. */
  private readonly open: Watch[] = [];

  add(watch: Watch): void {
    this.all.push(watch);
    if (watch.isSettledBy) this.open.push(watch);
  }

  show(record: JsonRecord): void {
    const { open } = this;
    for (let index = open.length - 1; index >= 0; index--) if (open[index].isSettledBy?.(record)) open.splice(index, 1);
  }

  showAll(batch: Batch): void {
    const { open } = this;
    for (let index = open.length - 1; index >= 0; index--) if (isSettledIn(batch, open[index])) open.splice(index, 1);
  }

  findings(): Finding[] {
    return this.unsettled().flatMap((watch) => watch.finding() ?? []);
  }

  /** Which are still open. */
  snapshot(): boolean[] {
    return this.all.map((watch) => this.open.includes(watch));
  }

  /** What a worker has settled itself does not count, because its segment may have been thrown away. */
  resume(areOpen: boolean[]): void {
    this.keepOpen(this.all.filter((_, index) => areOpen[index]));
  }

  save(): number[] {
    const open = new Set(this.unsettled());
    return this.all.map((watch) => {
      const clues = watch.clues.save();
      return open.has(watch) ? clues : SETTLED;
    });
  }

  accepts(state: number[]): boolean {
    return this.unsettled().every((watch) => state[this.all.indexOf(watch)] <= 0 || watch.clues.hasAllExamples);
  }

  merge(state: number[]): undefined {
    this.keepOpen(this.open.filter((watch) => state[this.all.indexOf(watch)] !== SETTLED));
    for (const [index, watch] of this.all.entries()) if (!watch.isSettledBy) watch.clues.merge(state[index]);
  }

  private keepOpen(watches: readonly Watch[]): void {
    this.open.splice(0, Infinity, ...watches);
  }

  private unsettled(): Watch[] {
    const open = new Set(this.open);
    return this.all.filter((watch) => !watch.isSettledBy || open.has(watch));
  }
}
