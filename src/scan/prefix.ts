import { soleValueIn, stringValue } from "../json/literal";
import { MISSING, type Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes, kernel } from "../kernel/heap";
import { decode } from "../kernel/utf8";
import type { RecordQueue } from "./record-queue";
import type { Window } from "./window";

/** The object that starts at a line's first brace and runs to its end, if text stands before it. */
function objectAfterPrefix(lineStart: number, lineEnd: number): Value {
  let brace = lineStart;
  while (brace < lineEnd && bytes[brace] !== Ascii.OpenBrace) brace++;
  return brace > lineStart ? soleValueIn(brace, lineEnd) : MISSING;
}

/** Under --lenient, the text before the JSON on a line, such as `web-1 | `. */
export class Prefix {
  /** The value that is being read stands after one. */
  isActive = false;
  private readonly text = new Builder();

  constructor(
    private readonly window: Window,
    private readonly queue: RecordQueue,
  ) {}

  /** In `[1] {"a":1}` or `1700000000 {"a":1}`, what stands before the object is a prefix although it is JSON. */
  get endsAtPosition(): boolean {
    const { window } = this;
    const lineStart = window.shortLineStart(window.at);
    return lineStart !== 0 && objectAfterPrefix(lineStart, kernel.findLineEnd(window.at, window.limit)) === window.at;
  }

  /** Moves from the start of a line to the object after its prefix. Returns whether it has one. */
  skip(lineEnd: number): boolean {
    const { window } = this;
    // If a prefix was skipped already, the object after it is what has failed.
    const object = this.isActive ? MISSING : objectAfterPrefix(window.at, lineEnd);
    this.isActive = object !== MISSING;
    this.queue.prefix = this.isActive ? stringValue(decode(bytes, window.at, object), this.text) : MISSING;
    if (this.isActive) window.at = object;
    return this.isActive;
  }

  /** Gives the records that have it, at the end of their line. */
  end(): void {
    if (!this.isActive) return;
    this.queue.deliver();
    this.queue.prefix = MISSING;
    this.isActive = false;
  }

  release(): void {
    this.text.release();
  }
}
