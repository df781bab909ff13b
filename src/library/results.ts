// Values on their way from the engine.

import type { Readable } from "node:stream";
import { errorCode } from "../base/failure";
import { fromJson, mayHaveLongInteger } from "../base/javascript-values";
import { ValueStep } from "../base/value-steps";
import { Ascii } from "../kernel/ascii";
import type { Chunk } from "./protocol";

type Container = unknown[] | Record<string, unknown>;

/** Makes values of the lines of `ValueStep`, however their bytes are cut. */
export class ValueReader {
  private chunk: Buffer = Buffer.alloc(0);
  private at = 0;
  private needsSearch = false;
  /** The start of a line that goes on in the next chunk. */
  private partial: Buffer[] = [];
  private readonly open: Container[] = [];
  private name = "";

  /** Call it only when `next` has run dry. */
  add(chunk: Chunk): this {
    if (this.at < this.chunk.length) this.partial.push(this.chunk.subarray(this.at));
    this.chunk = Buffer.from(chunk.bytes.buffer);
    // A number may have been cut between two chunks.
    this.needsSearch = chunk.mayHaveLongInteger || this.partial.length > 0;
    this.at = 0;
    return this;
  }

  /** Undefined if it needs more bytes. */
  next(): unknown {
    for (let line = this.nextLine(); line !== undefined; line = this.nextLine()) {
      const step = line[0];
      if (step === ValueStep.Name) this.name = JSON.parse(line.slice(1));
      else if (step === ValueStep.OpenArray) this.open.push(this.put([]));
      else if (step === ValueStep.OpenObject) this.open.push(this.put({}));
      else {
        const value =
          step === ValueStep.Close
            ? this.open.pop()
            : this.put(fromJson(line, this.needsSearch && mayHaveLongInteger(line)));
        if (this.open.length === 0) return value;
      }
    }
    return undefined;
  }

  /** Each line is decoded alone, so that one character beyond Latin-1 does not slow the parsing of all. */
  private nextLine(): string | undefined {
    const { chunk, at } = this;
    const end = chunk.indexOf(Ascii.LineFeed, at);
    if (end === -1) return undefined;
    this.at = end + 1;
    if (this.partial.length === 0) return chunk.toString("utf8", at, end);
    return Buffer.concat([...this.partial.splice(0), chunk.subarray(at, end)]).toString();
  }

  private put<Value>(value: Value): Value {
    const { name } = this;
    const parent = this.open.at(-1);
    if (Array.isArray(parent)) parent.push(value);
    else if (parent && name !== "__proto__") parent[name] = value;
    else if (parent)
      Object.defineProperty(parent, name, { value, writable: true, enumerable: true, configurable: true });
    return value;
  }
}

/** However the loop over it ends, it ends only when the run has. */
async function* chunksOf(run: Readable): AsyncIterable<Chunk> {
  const closed = new Promise((resolve) => run.once("close", resolve));
  try {
    yield* run;
  } finally {
    await closed;
  }
}

export async function collect<T>(run: Readable): Promise<T[]> {
  const [reader, values] = [new ValueReader(), [] as T[]];
  for await (const chunk of chunksOf(run)) {
    reader.add(chunk);
    for (let value = reader.next(); value !== undefined; value = reader.next()) values.push(value as T);
  }
  return values;
}

/** A generator alone would take a fifth of the time, so a value that has arrived goes past it. */
export class ValueIterator<T> implements AsyncIterableIterator<T> {
  private readonly reader = new ValueReader();
  private readonly generator = this.generate();
  /** The calls that the generator has yet to answer. */
  private waiting = 0;
  private isOver = false;

  constructor(private readonly run: Readable) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    const value = this.waiting === 0 ? this.arrived() : undefined;
    if (value !== undefined) return Promise.resolve({ done: false, value });
    this.waiting++;
    return this.generator.next().finally(() => this.waiting--);
  }

  return(): Promise<IteratorResult<T>> {
    this.end();
    return this.generator.return();
  }

  throw(error: unknown): Promise<IteratorResult<T>> {
    this.end();
    return this.generator.throw(error);
  }

  /** The generator would first finish a call that is waiting, which may take for ever. */
  private end(): void {
    this.isOver = true;
    this.run.destroy();
  }

  /** After an abort, the run has an error for the next call. */
  private arrived(): T | undefined {
    return this.isOver || this.run.errored ? undefined : (this.reader.next() as T | undefined);
  }

  private async *generate(): AsyncGenerator<T, void> {
    try {
      for await (const chunk of chunksOf(this.run)) {
        this.reader.add(chunk);
        for (let value = this.arrived(); value !== undefined; value = this.arrived()) yield value;
      }
    } catch (error) {
      if (!this.isOver || errorCode(error) !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
    }
  }
}
