// What the main thread and a worker tell each other. All of it is plain data.

import type { MessagePort } from "node:worker_threads";
import type { Source } from "../../io/input/sources/source";
import type { Rendering } from "../../io/output/writer";
import type { Origin } from "../../json/record";
import type { TransferList } from "../../merging/transfer-buffers";
import type { Demand } from "../../results/result";
import type { Cut } from "../../scan/cuts";
import type { Passage, Start } from "../../scan/framer";
import type { Host } from "../host";
import type { Plan } from "../plan";
import type { SharedDigests } from "../second-inputs";
import type { RecordedNames } from "./recorded-names";

/** How far along the chain a worker goes. */
export interface Split {
  /** The number of stages that it starts. */
  readonly stages: number;
  /**
   * What it sends back: the written output, the last stage's state, the records that leave the last stage, or the
   * records that the last stage admits, with their keys.
   */
  readonly sends: "output" | "state" | "records" | "admitted records";
}

/** All that a worker needs to set up its worker. */
export interface Job {
  /** Without its sources, which come with the segments. */
  readonly plan: Plan;
  readonly split: Split;
  /** What the worker's last stage is asked for on the main thread. */
  readonly demand: Demand;
  readonly now: number;
  readonly environment: Host["environment"];
  readonly names: RecordedNames["requests"];
  readonly texts: ReadonlyMap<string, string>;
  readonly digests: SharedDigests;
  readonly renderings: readonly Rendering[];
  readonly port: MessagePort;
}

/** The records between two cuts in one source. */
export interface Span {
  readonly source: Source;
  readonly origin: Origin;
  readonly start: Required<Start>;
  /** For a format that is read by lines. */
  readonly readerState: unknown;
  readonly end: Cut;
}

/** A part of the input that a worker can read by itself. */
export type Segment =
  | { readonly kind: "file"; readonly span: Span; readonly fd: number }
  | { readonly kind: "stream"; readonly span: Span; readonly bytes: Uint8Array<SharedArrayBuffer> }
  | { readonly kind: "sources"; readonly sources: readonly Source[] };

/** The place of a segment among those of one worker. */
export interface Turn {
  readonly worker: number;
  readonly number: number;
  /** An earlier one was not merged. */
  readonly beginsAnew: boolean;
}

export interface Request {
  readonly segment: Segment;
  readonly snapshot: unknown[];
  readonly turn: Turn;
  /** Buffers for the transfer buffers of the reply. */
  readonly spares: readonly ArrayBuffer[];
}

/** A worker replies once when it is ready, and then to each request in turn. */
export interface Reply {
  /** Undefined if the worker has left the segment to the main thread. */
  readonly work: Work | undefined;
  readonly transfers: TransferList;
}

export interface Work {
  readonly turn: Turn;
  readonly state: unknown[];
  /** For a span. */
  readonly passage: Passage | undefined;
}

export const NO_WORK: Reply = { work: undefined, transfers: { buffers: [], size: 0 } };
