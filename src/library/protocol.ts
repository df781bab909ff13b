// What a program's thread and the engine that runs its query tell each other. All of it is plain data.

import type { MessagePort } from "node:worker_threads";
import type { Warning } from "./error";

/** An option under its name in camel case. A function has become the name of a callback. */
export interface Setting {
  readonly name: string;
  readonly value: string | number | boolean | readonly string[];
}

export interface QueryStep {
  readonly command: string;
  readonly operands: readonly string[];
  readonly settings: readonly Setting[];
}

export interface QueryRequest {
  /** Undefined if the program gives the bytes. */
  readonly names: readonly string[] | undefined;
  readonly input: readonly Setting[];
  readonly steps: readonly QueryStep[];
  /** Undefined if the program wants values. */
  readonly output: { readonly file: string | undefined; readonly settings: readonly Setting[] } | undefined;
  readonly callbacks: readonly string[];
}

/** An engine gets one of these for each query. */
export interface Assignment {
  readonly request: QueryRequest;
  /** Takes all that the engine says, and brings it the orders. */
  readonly port: MessagePort;
  /** Brings the replies, for which the engine blocks. */
  readonly replies: MessagePort;
  /** Is set to 1 when a reply has been sent. */
  readonly hasReply: Int32Array;
}

export type Remark = Omit<Warning, "isNote">;

export interface Chunk {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The engine has looked, since the program's thread has more to do. */
  readonly mayHaveLongInteger: boolean;
}

/** The engine waits for a reply to each of these. */
export type EngineQuestion =
  | { readonly kind: "output"; readonly chunk: Chunk }
  | { readonly kind: "call"; readonly name: string; readonly chunk: Chunk };

/** The results of a call, or none for output. */
export type ProgramReply = readonly string[] | "stop";

export interface Ending {
  readonly kind: "end";
  /** The result is any number of values, and not at most one. */
  readonly isList: boolean;
  /** "own" stands for what the program's function or source has thrown. */
  readonly failure: Remark | "own" | undefined;
  /** Its heap is still small. */
  readonly isReusable: boolean;
}

export type News =
  EngineQuestion | Ending | { readonly kind: "read" } | { readonly kind: "warning"; readonly warning: Warning };

/** The first three answer a "read". */
export type Order =
  | { readonly kind: "bytes"; readonly bytes: Uint8Array<ArrayBuffer> }
  | { readonly kind: "end" }
  | { readonly kind: "failed" }
  | { readonly kind: "stop" };
