// What the readers of other formats share. Each makes JSON of its text, with every record on the line it came from.

import { Failure, type Message, type Reporter } from "../../../base/failure";
import type { Builder } from "../../../kernel/builder";
import { encode } from "../../../kernel/utf8";
import type { Projection } from "../../../query/scope";
import type { Pieces } from "../streams/pieces";

const BYTE_ORDER_MARK = "efbbbf";

/** How the cells of CSV and TSV are read. */
export interface CellOptions {
  /** The separator, if it is not to be detected. */
  readonly delimiter?: string;
  readonly infers?: boolean;
  /** The columns of a file that has no header. */
  readonly names?: readonly string[];
  /** The texts that stand for null. */
  readonly nulls?: readonly string[];
  readonly decimalMark?: string;
  readonly isRagged?: boolean;
}

export interface ConversionSetup extends CellOptions {
  /** The source is to be one value. */
  readonly isWhole: boolean;
  /** A line that is no record is passed on as it is, for the framer to make a text of. */
  readonly keepsText?: boolean;
  /** An edit keeps the tags of YAML, so they need no warning. */
  readonly isEdited?: boolean;
  /** The source's name in messages. */
  readonly label: string;
  /** If the commands read only some members of each record, the others may be left out. */
  readonly projection?: Projection;
  /** For what is known before the first record. */
  readonly reporter: Reporter;
  /** Conversion runs ahead of the records by an amount that varies, so what it notices later is told at the end. */
  remark(severity: "advise" | "warn", message: Message): void;
}

export type Convert = (text: Pieces, setup: ConversionSetup) => Pieces;

/** Reads a format whose records begin at the start of a line. Such a source can be divided among threads, and followed. */
export interface LineReader {
  /** What a reader on another thread needs to begin at a later record, as plain data. Undefined until that is known. */
  readonly state: unknown;
  /**
   * Appends the JSON of some whole records at the start of a text in the heap, with as many line breaks as they have
   * there. Returns how many bytes they take, which is 0 if it needs more. The last text ends with a line break.
   */
  convert(text: SourceText, json: Builder): number;
  /** Whether a record, and not the rest of one, probably begins at this line. By default one does. */
  startsRecord?(start: number, end: number): boolean;
  /** Called after the last text. */
  finish?(json: Builder): void;
}

export interface SourceText {
  readonly start: number;
  readonly end: number;
  /** The number of its first line. */
  readonly line: number;
  readonly isLast: boolean;
}

/** `state` is that of the reader which began at the top. */
export type OpenLines = (setup: ConversionSetup, state?: unknown) => LineReader;

/** Holds what a conversion notices until its source has been read. */
export class Remarks {
  private readonly held: ["advise" | "warn", Message][] = [];

  /** A source that is followed has no end to wait for. */
  constructor(
    private readonly reporter: Reporter,
    private readonly isEndless = false,
  ) {}

  get isEmpty(): boolean {
    return this.held.length === 0;
  }

  readonly add: ConversionSetup["remark"] = (severity, message) => {
    this.held.push([severity, message]);
    if (this.isEndless) this.tell();
  };

  tell(): void {
    for (const [severity, message] of this.held.splice(0)) this.reporter[severity](message);
  }
}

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
