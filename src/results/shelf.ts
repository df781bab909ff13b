import type { Builder } from "../kernel/builder";
import type { Shareable } from "../merging/shareable";

/** Holds byte strings by number, in memory or on disk, for reading in any order. */
export interface Shelf extends Shareable {
  /** Copies a range of the heap in. Entries are numbered from 0. */
  add(start: number, end: number): void;
  appendTo(target: Builder, entry: number): Builder;
}
