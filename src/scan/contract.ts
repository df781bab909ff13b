// What the framer is told, and what it tells.

import type { Message } from "../base/failure";
import type { Flow } from "../base/flow";
import type { Batch } from "../json/batch";
import type { Value } from "../json/value";
import { kernel } from "../kernel/heap";
import { type Fault, Limit } from "../kernel/layout";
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
  /** Present if records are to know their paths. It gives that of a member, or with a MISSING name of an element. */
  readonly pathOfChild?: (parent: string, name: Value, index: number) => string;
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

export interface ScanCounts {
  /** Top-level values that have ended. */
  readonly values: number;
  /** Values in which --at looked for a collection. */
  readonly wrappers: number;
  readonly collections: number;
}

export const SHORT_LINE: number = Limit.ShortLine;
/** The bytes on either side of a fault that its message may draw on. */
export const FAULT_CONTEXT = 128;

/**
 * How much of the bytes that have arrived may be scanned. A short line waits for its end, and a long one holds back
 * what a message could quote. That is why results and messages do not depend on how the input is cut into chunks.
 */
export function exposedEnd(start: number, end: number): number {
  return kernel.findLineStart(Math.max(start, end - SHORT_LINE - 1), end) || end - FAULT_CONTEXT;
}

// A row of another format that cannot be made JSON becomes a line that is not JSON and holds its own message. So it is
// a bad line like any other, and is told of in its turn on any number of threads.

const MARK = "!";

export function badRow(text: string, excerpt: string, hint: string): string {
  return MARK + JSON.stringify([text, excerpt, hint]);
}

/** The message in a line of converted text, if it is a bad row. */
export function messageOfBadRow(converted: string, line: number): Message | undefined {
  if (!converted.startsWith(MARK)) return undefined;
  const [text, after, hint]: string[] = JSON.parse(converted.slice(MARK.length));
  return { text, excerpt: { line, before: "", after }, hint };
}

/** Stands for the offset of a bracket that lies before the place where a framer began. */
export const EARLIER_OPENER = Infinity;
