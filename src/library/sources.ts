// What a query reads: names, or bytes that the program gives.

import { Readable } from "node:stream";
import { ReadableStream } from "node:stream/web";
import { fileURLToPath } from "node:url";
import { isUint8Array } from "node:util/types";
import { KIB } from "../base/units";
import { JsonToolError } from "./error";
import { isThenable, jsonOfGiven } from "./values";

/** Bytes are read this far ahead, and reach the engine in pieces of about this size. */
const PIECE_SIZE = 128 * KIB;

/** Gives a run its input. It throws if that cannot be had. */
export type OpenInput = () => readonly string[] | GivenBytes;

type Items = Iterable<unknown> | AsyncIterable<unknown>;

export function inputOf(source: unknown): OpenInput {
  if (isUint8Array(source)) return givenAs([source], copying);
  if (isObject(source) && Symbol.asyncIterator in source) return givenAs(source as Items, copying);
  const names: unknown[] = Array.isArray(source) ? [...source] : [source];
  return () => {
    if (names.length === 0) throw new JsonToolError("from was given an empty list, so there is nothing to read");
    return names.map(inputName);
  };
}

export function inputOfRecords(records: unknown): OpenInput {
  if (isObject(records) && (Symbol.iterator in records || Symbol.asyncIterator in records))
    return givenAs(records as Items, asJsonArray);
  return () => {
    throw new JsonToolError("fromRecords takes an array, or another iterable of values");
  };
}

export function inputName(name: unknown): string {
  if (name instanceof URL) return name.protocol === "file:" ? fileURLToPath(name) : name.href;
  if (typeof name === "string") return name;
  throw new JsonToolError("an input is a name, a URL, a list of those, a Uint8Array or an async iterable of bytes", {
    hints: ["for values, use fromRecords"],
  });
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** The streams and iterators that a run has taken. Another run would find them empty. */
const used = new WeakSet<object>();

function givenAs(items: Items, toBytes: (items: Items) => AsyncIterable<Buffer | string>): OpenInput {
  // Until a run reads the stream, its error would end the process. The stream keeps it for that run.
  if (items instanceof Readable) items.on("error", () => {});
  return () => {
    if (used.has(items)) {
      throw new JsonToolError("this stream or iterator has been read by another query", {
        hints: ["open it again, or give a file's name, a Uint8Array or an array"],
      });
    }
    if ("next" in items || "on" in items || "getReader" in items) used.add(items);
    const opened = open(items);
    return new GivenBytes(toBytes(opened.items), opened.close);
  };
}

/** `close` ends the source even while a read of it is waiting, which leaving a loop over it would not. */
function open(items: Items): { items: Items; close(): unknown } {
  if (items instanceof Readable) return { items, close: () => items.destroy() };
  if (items instanceof ReadableStream) {
    const reader = items.getReader();
    return { items: { [Symbol.asyncIterator]: () => ({ next: () => reader.read() }) }, close: () => reader.cancel() };
  }
  if (Symbol.asyncIterator in items) {
    const iterator = items[Symbol.asyncIterator]();
    return {
      items: { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) },
      close: () => iterator.return?.(),
    };
  }
  const iterator = items[Symbol.iterator]();
  return { items: { [Symbol.iterator]: () => ({ next: () => iterator.next() }) }, close: () => iterator.return?.() };
}

/** A source may write over its buffer as soon as it is asked for more. */
async function* copying(chunks: Items): AsyncIterable<Buffer | string> {
  for await (const chunk of chunks) {
    if (typeof chunk === "string") yield chunk;
    else if (isUint8Array(chunk))
      for (let at = 0; at < chunk.length; at += PIECE_SIZE) yield Buffer.from(chunk.subarray(at, at + PIECE_SIZE));
    else throw new JsonToolError("from needs bytes, and the source gave a value", { hints: ["use fromRecords"] });
  }
}

/** Each record has a line of its own, so its line in a message is its position. */
async function* asJsonArray(records: Items): AsyncIterable<string> {
  let count = 0;
  const lineOf = (record: unknown) => `${count++ === 0 ? "[" : ","}${jsonOfGiven(record, `record ${count}`)}\n`;
  if (Symbol.asyncIterator in records) for await (const record of records) yield lineOf(record);
  else yield* inPieces(records, lineOf);
  yield count === 0 ? "[]\n" : "]\n";
}

/** Spares a promise for each record. As in `for await`, a record that is a promise is waited for. */
async function* inPieces(records: Iterable<unknown>, lineOf: (record: unknown) => string): AsyncIterable<string> {
  let lines = "";
  try {
    for (const record of records) {
      lines += lineOf(isThenable(record) ? await record : record);
      if (lines.length < PIECE_SIZE) continue;
      yield lines;
      lines = "";
    }
  } finally {
    // Also the records before an error count.
    yield lines;
  }
}

/** Reads ahead, and joins small chunks, since each piece costs a round trip. */
export class GivenBytes {
  /** What the source has thrown. It counts only after all that came before it. */
  failure: { readonly error: unknown } | undefined;
  private readonly gathered: Readable;
  private readonly pieces: AsyncIterator<Buffer>;

  constructor(
    chunks: AsyncIterable<Buffer | string>,
    private readonly closeSource: () => unknown,
  ) {
    this.gathered = Readable.from(this.untilFailure(chunks), { objectMode: false, highWaterMark: PIECE_SIZE });
    this.pieces = this.gathered[Symbol.asyncIterator]();
  }

  /** Undefined at the end, after a failure, and once it has been closed. */
  async read(): Promise<Uint8Array<ArrayBuffer> | undefined> {
    const piece = await this.pieces.next().catch(() => undefined);
    return piece?.done === false ? new Uint8Array(piece.value) : undefined;
  }

  /** Does not wait, because a read that is under way may never end. */
  close(): void {
    this.gathered.destroy();
    // The run is over, so nobody is left to hear of an error.
    new Promise((resolve) => resolve(this.closeSource())).catch(() => {});
  }

  private async *untilFailure(chunks: AsyncIterable<Buffer | string>): AsyncIterable<Buffer | string> {
    try {
      for await (const chunk of chunks) if (chunk.length > 0) yield chunk;
    } catch (error) {
      this.failure = { error };
    }
  }
}
