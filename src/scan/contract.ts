// What the framer is told, and what it tells.

import type { Message } from "../base/failure";
import type { Flow } from "../base/flow";
import type { Batch } from "../json/batch";
import type { Value } from "../json/value";
import type { Fault } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";

/** How values may follow each other: freely, exactly one on each line, or only one in all. */
export type Grammar = "sequence" | "lines" | "document";

/** Ordinary records in a row, which the kernel reads in one call: each on a line, or each before a comma. */
export type SeriesKind = "lines" | "elements";

/** All that a framer must know to begin between two records. */
export interface Checkpoint {
  readonly between: SeriesKind;
  readonly followsLoneRecord: boolean;
}

/** A position on the way through a wrapper to the collections that --at names. */
export interface Route {
  /** The value here is a collection, and its children are records. */
  readonly isCollection: boolean;
  /** The way on depends on the value here, which must therefore be read whole and given to `resolve`. */
  readonly needsValue: boolean;
  /** If only plain names lead on from here: all their spellings, with which the kernel can follow the route. */
  readonly names?: NameIndex;
  resolve(value: Value): Route | undefined;
  /** The route into a member, or with a MISSING name into an element. */
  child(name: Value, index: number): Route | undefined;
}

export interface SyntaxFault {
  readonly kind: Fault;
  readonly at: number;
  readonly line: number;
}

export interface FramingOptions {
  readonly grammar: Grammar;
  /** The one document is the record, or under --at the wrapper, even if it is an array. */
  readonly isWhole?: boolean;
  readonly lenient: boolean;
  /** A bad line becomes a record. It goes with `lenient`. */
  readonly keepsText?: boolean;
  readonly strict: boolean;
  readonly names: NameIndex;
  readonly route: Route | undefined;
}

export interface FramingListener {
  /** The input's first value begins. It is said again if that turns out to be a bad line. */
  firstValue(givesElements: boolean): void;
  /** Says where the next records lie: what makes offsets of their addresses, and the offset of their opening bracket. */
  readonly series?: (addressToOffset: number, opener: number | undefined) => void;
  /** Is told how many records come next, and gives the index of the first. */
  number(count: number): number;
  records(batch: Batch): Flow;
  /** `describe` is costly, and works only during this call. */
  badLine(describe: () => Message): void;
  /** The first byte that is not UTF-8. */
  strayByte(message: Message): void;
}

export interface Counts {
  /** Top-level values that have ended. */
  readonly values: number;
  /** Values in which --at looked for a collection. */
  readonly wrappers: number;
  readonly collections: number;
}
