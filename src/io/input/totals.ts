import type { Mergeable } from "../../merging/mergeable";
import type { ScanCounts } from "../../scan/contract";
import type { Framer } from "../../scan/framer";

interface SavedTotals extends ScanCounts {
  readonly records: number;
}

const NO_COUNTS: ScanCounts = { values: 0, wrappers: 0, collections: 0 };

function sum(left: ScanCounts, right: ScanCounts): ScanCounts {
  return {
    values: left.values + right.values,
    wrappers: left.wrappers + right.wrappers,
    collections: left.collections + right.collections,
  };
}

/** What the sources of one input have held so far. */
export class InputTotals implements Mergeable<SavedTotals> {
  records = 0;
  /** The first value is an array that gives its elements. */
  startsWithArray = false;
  /** The first value was made from another format. */
  startsConverted = false;
  /** Bisection has passed over part of a file. */
  hasSkipped = false;
  private ofClosed = NO_COUNTS;
  private readonly open = new Set<Framer>();

  get counts(): ScanCounts {
    return [...this.open].reduce((total, framer) => sum(total, framer.counts), this.ofClosed);
  }

  /** It is asked for each source, so it does not add up the counts of all that are open. */
  get hasValues(): boolean {
    if (this.records > 0 || this.ofClosed.values > 0) return true;
    for (const { counts } of this.open) if (counts.values > 0) return true;
    return false;
  }

  get hasJson(): boolean {
    return this.hasSkipped || this.hasValues;
  }

  get isLoneRecord(): boolean {
    const { values, collections } = this.counts;
    return values === 1 && collections === 0 && !this.startsWithArray;
  }

  add(framer: Framer): void {
    this.open.add(framer);
  }

  close(framer: Framer): void {
    if (this.open.delete(framer)) this.ofClosed = sum(this.ofClosed, framer.counts);
  }

  save(): SavedTotals {
    const saved = { ...this.ofClosed, records: this.records };
    this.ofClosed = NO_COUNTS;
    this.records = 0;
    return saved;
  }

  /** Only the main thread can tell how the input starts. */
  accepts(): boolean {
    return this.hasValues;
  }

  merge(saved: SavedTotals): void {
    this.ofClosed = sum(this.ofClosed, saved);
    this.records += saved.records;
  }
}
