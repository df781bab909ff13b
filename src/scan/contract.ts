// What the framer is told, and what it tells.

import type { Message } from "../base/failure";
import type { Flow } from "../base/flow";
import type { JsonRecord } from "../json/record";
import type { Value } from "../json/value";
import type { NameIndex } from "../kernel/name-index";

export type InputFormat = "auto" | "ndjson" | "json" | "jsonc";

/** A position on the way through a wrapper to the collections that --at names. */
export interface Route {
  /** The value here is a collection, and its children are records. */
  readonly isCollection: boolean;
  /** The way on depends on the value here, which must therefore be read whole and given to `resolve`. */
  readonly needsValue: boolean;
  resolve(value: Value): Route | undefined;
  /** The route into a member, or with a MISSING name into an element. */
  child(name: Value, index: number): Route | undefined;
}

export interface FramingOptions {
  readonly format: InputFormat;
  readonly lenient: boolean;
  readonly strict: boolean;
  readonly names: NameIndex;
  readonly route: Route | undefined;
}

export interface FramingListener {
  record(record: JsonRecord): Flow;
  /** `describe` is costly, and works only during this call. */
  badLine(describe: () => Message): void;
  warn(message: Message): void;
}

/** What the inputs of a run have held so far. */
export class InputCensus {
  /** Top-level values. */
  values = 0;
  records = 0;
  /** The first value is an array that gives its elements. */
  startsWithArray = false;
  /** Values in which --at looked for a collection. */
  wrappers = 0;
  collections = 0;
  hasStrayBytes = false;
  /** Bisection passed over part of a file. */
  hasSkipped = false;

  get hasJson(): boolean {
    return this.values + this.records > 0 || this.hasSkipped;
  }
}
