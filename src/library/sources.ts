// What a query reads: names, or bytes that the program gives.

import { Readable } from "node:stream";
import { ReadableStream } from "node:stream/web";
import { fileURLToPath } from "node:url";
import { KIB } from "../base/units";
import { JsonToolError } from "./error";
import { jsonOf } from "./values";

/** Bytes are read this far ahead, and reach the engine in pieces of about this size. */
const PIECE_SIZE = 128 * KIB;

/** Gives a run its input. It throws if that cannot be had. */
export type OpenInput = () => readonly string[] | GivenBytes;

type Items = Iterable<unknown> | AsyncIterable<unknown>;

export function inputOf(source: unknown): OpenInput {
  if (source instanceof Uint8Array) return givenAs([source], copying);
  if (isObject(source) && Symbol.asyncIterator in source) return givenAs(source as Items, copying);
  const names: unknown[] = Array.isArray(source) ? [...source] : [source];
  return () => {
    if (names.length === 0) throw new JsonToolError("from was given an empty list, so there is nothing to read");
    return names.map(nameOf);
  };
}

export function inputOfRecords(records: unknown): OpenInput {
  if (isObject(records) && (Symbol.iterator in records || Symbol.asyncIterator in records))
    return givenAs(records as Items, asJsonArray);
  return () => {
    throw new JsonToolError("fromRecords takes an array, or another iterable of values");
  };
}

export function nameOf(name: unknown): string {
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
    if ("next" in items || "pipe" in items || "getReader" in items) used.add(items);
    // An iterator cannot end while it waits for a web stream, but a Node stream can.
    const source = items instanceof ReadableStream ? Readable.fromWeb(items, { objectMode: true }) : items;
    return new GivenBytes(toBytes(source), source instanceof Readable ? source : undefined);
  };
}

/** A source may write over its buffer as soon as it is asked for more. */
async function* copying(chunks: Items): AsyncIterable<Buffer | string> {
  for await (const chunk of chunks) {
    if (typeof chunk === "string") yield chunk;
    else if (chunk instanceof Uint8Array)
      for (let at = 0; at < chunk.length; at += PIECE_SIZE) yield Buffer.from(chunk.subarray(at, at + PIECE_SIZE));
    else throw new JsonToolError("from needs bytes, and the source gave a value", { hints: ["use fromRecords"] });
  }
}

/** Each record has a line of its own, so its line in a message is its position. */
async function* asJsonArray(records: Items): AsyncIterable<string> {
  let count = 0;
  const lineOf = (record: unknown) => `${count++ === 0 ? "[" : ","}${jsonOf(record, `record ${count}`)}\n`;
  let lines = "";
  if (Symbol.asyncIterator in records) for await (const record of records) yield lineOf(record);
  else {
    for (const record of records) {
      lines += lineOf(record);
      if (lines.length < PIECE_SIZE) continue;
      yield lines;
      lines = "";
    }
  }
  yield `${lines}${count === 0 ? "[" : ""}]\n`;
}

/** Reads ahead, and joins small chunks, since each piece costs a round trip. */
export class GivenBytes {
  /** What the source has thrown. It counts only after all that came before it. */
  failure: { readonly error: unknown } | undefined;
  private readonly gathered: Readable;
  private readonly pieces: AsyncIterator<Buffer>;

  constructor(
    chunks: AsyncIterable<Buffer | string>,
    private readonly stream: Readable | undefined,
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
    this.stream?.destroy();
  }

  private async *untilFailure(chunks: AsyncIterable<Buffer | string>): AsyncIterable<Buffer | string> {
    try {
      for await (const chunk of chunks) if (chunk.length > 0) yield chunk;
    } catch (error) {
      this.failure = { error };
    }
  }
}
