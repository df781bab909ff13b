// What commands give. Commands make these, and writers render them; neither side knows the other.

import type { Message } from "../base/failure";
import { Flow } from "../base/flow";
import type { Batch } from "../json/batch";
import type { JsonRecord, Origin } from "../json/record";
import type { Numeric, Value } from "../json/value";
import type { Projection } from "../query/scope";
import type { Groups } from "./groups";
import type { Report } from "./report";

export type Emit = (record: JsonRecord) => Flow;

/** Takes records, alone or in batches. */
export interface Receiver {
  readonly push: Emit;
  readonly pushBatch: (batch: Batch) => Flow;
  /** Records that came alone may wait for a batch to fill. Whoever began to give them calls this before it pauses. */
  flush(): Flow;
  /** Is told that records were left out between the last and the next. */
  gap?(): void;
  /** It may have enough before the input ends, and what lies after that record must leave no trace. */
  readonly mayStop: boolean;
  readonly demand: Demand;
}

export function takingEach(push: Emit, demand = EVERYTHING): Receiver {
  return { push, pushBatch: (batch) => batch.each(push), flush: () => Flow.More, mayStop: false, demand };
}

/** Does work that gives records to a receiver. Those that it has given are dealt with also if it fails. */
export function flushingAfter(receiver: Receiver, work: () => Flow): Flow {
  let flow = Flow.More;
  try {
    flow = work();
  } finally {
    if (receiver.flush() === Flow.Enough) flow = Flow.Enough;
  }
  return flow;
}

/** What a command gives once its input has ended, beside the records that it has passed on before. */
export type Result = { readonly isFalse?: boolean } & (
  | { readonly kind: "records"; passTo?(receiver: Receiver): void }
  /** One record, which may be too large to be held as one. */
  | { readonly kind: "document"; write(document: DocumentWriter): void }
  | { readonly kind: "groups"; readonly groups: Groups }
  | { readonly kind: "number"; readonly value: Numeric | null }
  | { readonly kind: "verdict" }
  | { readonly kind: "report"; readonly report: Report }
);

/** What is known of the records' fields, for the formats with columns. */
export interface Columns {
  /** These come in this order, also if the first rows lack some. A name stands for the columns below it too. */
  readonly order: readonly string[];
  /** The order still holds after later commands that pass the fields on. */
  readonly carriesOn?: boolean;
  /** These hold computed numbers, which a terminal may round. */
  readonly computed?: readonly string[];
  /** A terminal shows this column as shares and bars. */
  readonly sharesOf?: string;
}

/** What the receiver of a result wants of it. It is known before any input is read, which can save a command work. */
export interface Demand {
  /** The most records that it will take. */
  readonly records: number;
  /** It takes only the first of each group. */
  readonly quota?: Quota;
  /** Groups come in their own order, or with those of one parent together, or so and by name. */
  readonly groups: "flat" | "nested" | "nested by name";
  /** Buckets that no record is in are shown too. */
  readonly showsGaps?: boolean;
  /** It reads no path in its records, so they need no index of their names. */
  readonly takesRecordsWhole?: boolean;
  /** It is likely to ask for the bytes of every record, and not only for values. */
  readonly wantsBytes?: boolean;
  /** It never asks where a record came from. */
  readonly ignoresPlaces?: boolean;
  /** It wants to be told of gaps. */
  readonly showsOmissions?: boolean;
  /** It reads %path. */
  readonly readsPaths?: boolean;
  /** Its messages name records. */
  readonly namesRecords?: boolean;
  /** Absent if it needs whole records. */
  readonly projection?: Projection;
}

/** How many records are taken of each group. Its keys are plain paths, in which letter case counts. */
export interface Quota {
  readonly records: number;
  readonly keys: readonly string[];
}

/** Lets a file of sorted records be bisected for a command that looks for one of them. */
export interface SortedSearch {
  /** The search can start at this record and miss nothing. */
  canSkipTo(record: JsonRecord): boolean;
  skipped(count: number): void;
}

export const EVERYTHING: Demand = { records: Infinity, groups: "flat" };

/** Takes JSON a piece at a time, so that its size has no limit. */
export interface DocumentWriter {
  open(bracket: "[" | "{"): void;
  close(): Flow;
  name(name: string | Value): void;
  value(value: Value): void;
  scalar(value: string | Numeric | boolean | null): void;
  record(record: JsonRecord): void;
}

/** What a command declares that it gives, so that a command line can be checked before any input is read. */
export type Gives =
  "records" | "one record" | "changes" | "summary" | "groups" | "counts" | "number" | "verdict" | "report" | "nothing";

export interface Nature {
  /** What a message calls it, if it is not records or rows, and so ends a chain. */
  readonly finalNoun?: string;
  /** It says yes or no about all of the input, so it is withheld when there is doubt. */
  readonly isVerdict?: boolean;
  /** It is written in lodash's nested shape by default. */
  readonly isNested?: boolean;
  /** It is shown as a table on a terminal. */
  readonly isTabular?: boolean;
  /** A terminal shows the result so far while the input is still coming. */
  readonly isLive?: boolean;
}

export const NATURE: Readonly<Record<Gives, Nature>> = {
  records: {},
  "one record": {},
  changes: {},
  nothing: {},
  summary: { isTabular: true, isLive: true },
  groups: { isNested: true },
  counts: { isNested: true, isTabular: true, isLive: true },
  number: { finalNoun: "number", isLive: true },
  verdict: { finalNoun: "verdict", isVerdict: true },
  report: { finalNoun: "verdict", isVerdict: true },
};

/** What a command may need to know of the input, beside its records. */
export interface InputFacts {
  readonly hasJson: boolean;
  /** The user has said that no records are fine. */
  readonly allowsEmpty: boolean;
  /** Some records are the elements of a top-level array. */
  readonly givesElements: boolean;
  /** It was one record, and no collection. This is only right once the input has ended. */
  readonly isLoneRecord: boolean;
  /** Under --whole, each source is one record. */
  readonly isWhole: boolean;
  /** Given under --whole. */
  readonly invalidSources: readonly InvalidSource[] | undefined;
}

/** A source that was to be one document, and was empty, broken or unreadable. */
export interface InvalidSource {
  readonly origin: Pick<Origin, "name" | "label">;
  readonly fault: Message;
}

/** Files that a pattern names, written one after the other. They replace the old ones when the run succeeds. */
export interface FileSeries {
  /** `values` go where the pattern has their names. */
  begin(values: readonly string[]): void;
  readonly write: Emit;
  end(): Flow;
}
