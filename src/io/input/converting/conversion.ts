// What the readers of other formats share. Each makes JSON of its text, with every record on the line it came from.

import { Failure, type Message, type Reporter } from "../../../base/failure";
import { encode } from "../../../kernel/utf8";
import type { Pieces } from "../streams/pieces";

const BYTE_ORDER_MARK = "efbbbf";

export interface ConversionSetup {
  readonly delimiter: string | undefined;
  readonly infers: boolean;
  /** The source is to be one value. */
  readonly isWhole: boolean;
  /** The source's name in messages. */
  readonly label: string;
  /** For what is known before the first record. */
  readonly reporter: Reporter;
  /** Conversion runs ahead of the records by an amount that varies, so what it notices later is told at the end. */
  remark(severity: "advise" | "warn", message: Message): void;
}

export type Convert = (text: Pieces, setup: ConversionSetup) => Pieces;

export function withoutByteOrderMark(text: Buffer): Buffer {
  return text.toString("hex", 0, 3) === BYTE_ORDER_MARK ? text.subarray(3) : text;
}

/** A JSON string. Unlike JSON.stringify, it leaves alone the stand-ins for bytes that are not UTF-8. */
export function quoted(text: string): string {
  if (text.isWellFormed()) return JSON.stringify(text);
  return `"${text.replace(/[^\udc80-\udcff]+/gu, (part) => JSON.stringify(part).slice(1, -1))}"`;
}

export function bytesOf(text: string): Buffer {
  const target = Buffer.allocUnsafe(Buffer.byteLength(text));
  return target.subarray(0, encode(text, target, 0));
}

/** Nearly any text is valid as CSV and as YAML, so an error page would pass for data. */
export function refuseWebPage(start: string, label: string): void {
  if (!/^\s*<(!doctype html|html|\?xml)\b/i.test(start)) return;
  throw new Failure("this looks like HTML or XML, perhaps an error page in place of the data", { place: `${label}:1` });
}

/** The bytes of a stream that have arrived and are not yet used. */
export class Backlog {
  private store = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  /** They last until the next `add`. */
  get bytes(): Buffer {
    return this.store.subarray(this.start, this.end);
  }

  get length(): number {
    return this.end - this.start;
  }

  add(piece: Buffer): void {
    if (this.end + piece.length > this.store.length) {
      const { bytes, length } = this;
      const needed = 2 * (length + piece.length);
      if (needed > this.store.length) this.store = Buffer.allocUnsafe(needed);
      [this.start, this.end] = [0, bytes.copy(this.store)];
    }
    this.end += piece.copy(this.store, this.end);
  }

  drop(length: number): void {
    this.start += length;
  }
}
