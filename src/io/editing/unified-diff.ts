import { KIB } from "../../base/units";
import { Ascii } from "../../kernel/ascii";
import type { PatchReader } from "./patches";

import { Tape, Text } from "./storage";

const CONTEXT = 3;
const BLOCK_SIZE = 64 * KIB;

/** Whole lines of the text, and those that take their place. */
interface Change {
  readonly start: number;
  readonly end: number;
  readonly added: readonly string[];
}

/** Writes patches as the unified diff that `git apply` and `patch -p1` take. */
export function writeDiff(path: string, text: Text, patches: PatchReader, write: (data: Buffer) => void): void {
  write(Buffer.from(`--- ${headerName(`a/${path}`)}\n+++ ${headerName(`b/${path}`)}\n`));
  const hunks = new Hunks(text, write);
  try {
    while (!patches.isDone) hunks.add(nextChange(text, patches, hunks.offset));
    hunks.end();
  } finally {
    hunks.close();
  }
}

function headerName(name: string): string {
  const escaped = name.replace(
    /["\\]|[^ -~\u0080-\uffff]/g,
    (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  if (escaped !== name) return `"${escaped}"`;
  return name.includes(" ") ? `${name}\t` : name;
}

/** Takes the patches that share lines with the first. `known` is the start of that line, or of an earlier one. */
function nextChange(text: Text, patches: PatchReader, known: number): Change {
  const start = patches.start < text.lineEnd(known) ? known : text.lineStart(patches.start);
  // The lines from `start` to `end` have been patched as far as `copied`, which has given `result`.
  let [copied, end, result] = [start, start, ""];
  do {
    result += text.slice(copied, patches.start) + patches.replacement;
    copied = patches.end;
    if (copied >= end) end = text.lineEnd(copied);
    patches.next();
  } while (
    patches.start < end ||
    (patches.start === text.size && end === text.size && text.at(end - 1) !== Ascii.LineFeed)
  );
  return trimmed(text, start, end, result + text.slice(copied, end));
}

/** Leaves out the lines that are the same. Of many that are dropped, it reads only the first and the last few. */
function trimmed(text: Text, from: number, to: number, result: string): Change {
  const added = linesOf(result);
  let [start, end, first] = [from, to, 0];
  const isAt = (offset: number, line: string) => text.slice(offset, text.lineEnd(offset)) === line;
  while (first < added.length && start < end && isAt(start, added[first])) start += added[first++].length;
  while (first < added.length && start < end && isAt(text.lineStart(end - 1), added[added.length - 1])) {
    end = text.lineStart(end - 1);
    added.pop();
  }
  return { start, end, added: added.slice(first) };
}

function linesOf(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

/** Gathers changes that lie close together. A hunk's header counts its lines, so they wait on a tape. */
class Hunks {
  private readonly body = new Tape();
  /** The latest lines of the body, which go to the tape together. */
  private recent = "";
  /** Added lines wait for the removed lines next to them, as is usual. */
  private waiting = "";
  /** The end of the old lines that have been dealt with. */
  offset = 0;
  /** The lines before the hunk, and those in it, in the old text and the new. */
  private readonly before = { old: 0, new: 0 };
  private readonly inside = { old: 0, new: 0 };

  constructor(
    private readonly text: Text,
    private readonly write: (data: Buffer) => void,
  ) {}

  add({ start, end, added }: Change): void {
    if (start === end && added.length === 0) return;
    let contextStart = start;
    for (let line = 0; line < CONTEXT && contextStart > this.offset; line++)
      contextStart = this.text.lineStart(contextStart - 1);
    if (contextStart > this.offset && (this.inside.old + this.inside.new === 0 || contextStart > this.contextEnd())) {
      this.end();
      this.skipTo(contextStart);
    }
    if (start > this.offset || this.waiting.length > BLOCK_SIZE) this.addWaiting();
    this.take(" ", start);
    this.take("-", end);
    for (const line of added) this.waiting += marked("+", line);
    this.inside.new += added.length;
  }

  end(): void {
    const { before, inside, body } = this;
    this.addWaiting();
    if (inside.old + inside.new === 0) return;
    this.take(" ", this.contextEnd());
    this.store();
    const range = (side: "old" | "new") => `${before[side] + Math.min(inside[side], 1)},${inside[side]}`;
    this.write(Buffer.from(`@@ -${range("old")} +${range("new")} @@\n`));
    for (const block of new Text(body).blocks(0, body.size)) this.write(block);
    before.old += inside.old;
    before.new += inside.new;
    inside.old = inside.new = 0;
    body.clear();
  }

  close(): void {
    this.body.clear();
  }

  private contextEnd(): number {
    let end = this.offset;
    for (let line = 0; line < CONTEXT; line++) end = this.text.lineEnd(end);
    return end;
  }

  private addWaiting(): void {
    this.append(this.waiting);
    this.waiting = "";
  }

  private append(lines: string): void {
    this.recent += lines;
    if (this.recent.length > BLOCK_SIZE) this.store();
  }

  private store(): void {
    this.body.text(this.recent);
    this.recent = "";
  }

  private take(mark: " " | "-", end: number): void {
    while (this.offset < end) {
      const start = this.offset;
      this.offset = this.text.lineEnd(start);
      this.append(marked(mark, this.text.slice(start, this.offset)));
      this.inside.old++;
      if (mark === " ") this.inside.new++;
    }
  }

  private skipTo(end: number): void {
    let lines = 0;
    for (const block of this.text.blocks(this.offset, end)) {
      for (let at = block.indexOf(Ascii.LineFeed); at !== -1; at = block.indexOf(Ascii.LineFeed, at + 1)) lines++;
    }
    this.before.old += lines;
    this.before.new += lines;
    this.offset = end;
  }
}

function marked(mark: string, line: string): string {
  return line.endsWith("\n") ? mark + line : `${mark}${line}\n\\ No newline at end of file\n`;
}
