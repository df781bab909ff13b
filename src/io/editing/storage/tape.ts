import { closeSync } from "node:fs";
import { causeOf, Failure } from "../../../base/failure";
import { loadOs } from "../../../base/libraries";
import { KIB, MIB } from "../../../base/units";
import { openAnonymous, readAt, writeAll } from "../../descriptors";
import type { Storage } from "./text";

export const NUMBER_SIZE = 8;
const MOST_IN_MEMORY = 2 * MIB;

/** Bytes that are appended, and later read at any offset. All but the latest go to a nameless temporary file. */
export class Tape implements Storage {
  private buffer = Buffer.allocUnsafe(KIB);
  private numbers = viewOf(this.buffer);
  private used = 0;
  private flushed = 0;
  private fd: number | undefined;

  get size(): number {
    return this.flushed + this.used;
  }

  number(number: number): this {
    this.reserve(NUMBER_SIZE);
    this.numbers.setFloat64(this.used, number, true);
    this.used += NUMBER_SIZE;
    return this;
  }

  bytes(data: Uint8Array): this {
    this.reserve(data.length);
    this.buffer.set(data, this.used);
    this.used += data.length;
    return this;
  }

  /** Appends a string that has one character for each byte. */
  text(text: string): this {
    this.reserve(text.length);
    if (text !== "") this.used += this.buffer.write(text, this.used, "latin1");
    return this;
  }

  read(target: Buffer, position: number): void {
    const { fd, flushed } = this;
    const onDisk = Math.min(Math.max(flushed - position, 0), target.length);
    if (fd !== undefined && onDisk > 0) orExplain(() => readAt(fd, target, 0, onDisk, position));
    if (onDisk < target.length) this.buffer.copy(target, onDisk, position + onDisk - flushed, this.used);
  }

  clear(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    this.used = this.flushed = 0;
  }

  private reserve(size: number): void {
    if (this.used + size <= this.buffer.length) return;
    if (this.buffer.length >= MOST_IN_MEMORY) orExplain(() => this.flush());
    if (this.used + size <= this.buffer.length) return;
    this.buffer = Buffer.concat([this.buffer], Math.max(2 * this.buffer.length, this.used + size));
    this.numbers = viewOf(this.buffer);
  }

  private flush(): void {
    this.fd ??= openAnonymous(loadOs().tmpdir());
    writeAll(this.fd, this.buffer.subarray(0, this.used), this.flushed);
    this.flushed += this.used;
    this.used = 0;
  }
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

function orExplain(action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new Failure(`cannot use a temporary file in ${loadOs().tmpdir()}: ${causeOf(error)}`, {
      hint: "set TMPDIR to a folder with more room",
    });
  }
}
