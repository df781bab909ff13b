// What --lenient makes of a line that is not JSON as it stands.

import { objectsFill, skipSpace, soleValueIn } from "../json/literal";
import { MISSING, type Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes, kernel } from "../kernel/heap";
import { Trait } from "../kernel/layout";
import { decode } from "../kernel/utf8";
import type { RecordQueue } from "./record-queue";
import type { InputWindow } from "./window";

function firstBrace(lineStart: number, lineEnd: number): number {
  let brace = lineStart;
  while (brace < lineEnd && bytes[brace] !== Ascii.OpenBrace) brace++;
  return brace;
}

function isLoneEmptyObject(brace: number, lineEnd: number): boolean {
  return bytes[brace + 1] === Ascii.CloseBrace && skipSpace(brace + 2, lineEnd) === lineEnd;
}

/** The text before the JSON on a line, such as `web-1 | `. The kernel finds the ordinary ones by itself. */
export class Prefix {
  /** The offset after the last token of the line that is being read, if that has a prefix or had colour codes. */
  private lastTokenEnd: number | undefined;
  private readonly text = new Builder();

  constructor(
    private readonly window: InputWindow,
    private readonly queue: RecordQueue,
    private readonly keepsText: boolean,
  ) {}

  get isActive(): boolean {
    return this.lastTokenEnd !== undefined;
  }

  /** In `[1] {"a":1}` or `1700000000 {"a":1}`, what stands before the object is a prefix although it is JSON. */
  get endsAtPosition(): boolean {
    const { at, limit } = this.window;
    const lineStart = this.window.shortLineStart(at);
    if (lineStart === 0 || firstBrace(lineStart, limit) !== at) return false;
    return soleValueIn(at, kernel.findLineEnd(at, limit)) !== MISSING;
  }

  /** Moves from the start of a line to the JSON on it. Returns whether it has any. */
  skip(lineEnd: number): boolean {
    // If a prefix was skipped already, the JSON after it is what has failed.
    if (this.isActive) return this.clear();
    const object = this.objectsAfterPrefix(this.window.at, lineEnd);
    if (object === MISSING) return this.skipColourCodes(lineEnd);
    return this.moveTo(object, lineEnd, decode(bytes, this.window.at, object), Trait.None);
  }

  /** Hears that a value has ended. After the last on the line, it gives the line's records. */
  end(): void {
    const { window, lastTokenEnd } = this;
    if (lastTokenEnd === undefined || window.offsetOf(window.at) < lastTokenEnd) return;
    this.queue.deliver();
    this.clear();
  }

  release(): void {
    this.text.release();
  }

  /** The first of the objects that run from a line's first brace to its end, if text stands before it. */
  private objectsAfterPrefix(lineStart: number, lineEnd: number): Value {
    const brace = firstBrace(lineStart, lineEnd);
    // Go's panics often end in `interface {}`, which is no record.
    const isText = this.keepsText && isLoneEmptyObject(brace, lineEnd);
    return brace > lineStart && !isText && objectsFill(brace, lineEnd) ? brace : MISSING;
  }

  /** The codes become white space, so that every byte keeps its place. A line that stays bad is left as it was. */
  private skipColourCodes(lineEnd: number): boolean {
    const { at } = this.window;
    const copy = blankColourCodes(at, lineEnd, this.text);
    if (!copy) return false;
    const json = soleValueIn(copy.start, copy.end) || this.objectsAfterPrefix(copy.start, copy.end);
    if (json === MISSING) return false;
    const start = at + json - copy.start;
    const prefix = decode(bytes, copy.start, json).trim() === "" ? undefined : decode(bytes, at, start);
    kernel.move(json, copy.end, start);
    // Writers take the white space out of a record that spans lines.
    return this.moveTo(start, lineEnd, prefix, Trait.Multiline);
  }

  private moveTo(json: Value, lineEnd: number, prefix: string | undefined, traits: Trait): true {
    const { window, queue } = this;
    let end = lineEnd;
    while (bytes[end - 1] <= Ascii.Space) end--;
    this.lastTokenEnd = window.offsetOf(end);
    window.at = json;
    queue.describeLine(prefix === undefined ? MISSING : this.text.clear().string(prefix).seal(), traits);
    return true;
  }

  private clear(): false {
    this.lastTokenEnd = undefined;
    this.queue.describeLine(MISSING, Trait.None);
    return false;
  }
}

const SEMICOLON = 0x3b;
const SETS_COLOUR = 0x6d;
const CLEARS_LINE = 0x6b;

/** The end of the colour code at `start`, or 0. This is COLOUR_CODES on bytes, where a line may have a hundred. */
function endOfCode(start: number, end: number): number {
  if (bytes[start + 1] !== Ascii.OpenBracket) return 0;
  let at = start + 2;
  while (at < end && bytes[at] >= Ascii.Zero && bytes[at] <= SEMICOLON) at++;
  const letter = bytes[at] | Ascii.CaseBit;
  return at < end && (letter === SETS_COLOUR || letter === CLEARS_LINE) ? at + 1 : 0;
}

/**
 * Copies a line into `target` with tabs in place of its colour codes, if it has any. A tab may stand between tokens and
 * not in a string, so no value can change by this.
 */
function blankColourCodes(lineStart: number, lineEnd: number, target: Builder): Builder | undefined {
  const { start, end } = target.clear().copy(lineStart, lineEnd);
  const heap = bytes;
  let codeEnd = 0;
  for (let at = start; at < end; at++) {
    if (heap[at] === Ascii.Escape) codeEnd = endOfCode(at, end) || codeEnd;
    if (at < codeEnd) heap[at] = Ascii.Tab;
  }
  return codeEnd === 0 ? undefined : target;
}
