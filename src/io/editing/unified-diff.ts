import { KIB } from "../../base/units";
import { byteSet } from "../../json/text";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { Outlet } from "../output/outlet";
import { PatchedText, type PatchRange, PatchReader } from "./patches";
import { NUMBER_SIZE, Tape, Text } from "./storage";

const CONTEXT = 3;
const BLOCK_SIZE = 64 * KIB;
const NO_PATCHES: PatchRange = { start: 0, end: 0 };
/** A carriage return ends no line of a diff. */
const LINE_FEEDS = byteSet("\n");

/** Whole lines of the text, and the size of what takes their place. */
interface Change {
  readonly start: number;
  readonly end: number;
  readonly addedLines: number;
  readonly addedBytes: number;
}

/** Writes patches as the unified diff that `git apply` and `patch -p1` take. */
export function writeDiff(path: string, text: Text, tape: Text, range: PatchRange, outlet: Outlet): void {
  outlet.buffer.text(`--- ${headerName(`a/${path}`)}\n+++ ${headerName(`b/${path}`)}\n`);
  const [old, fresh] = [NO_PATCHES, range].map((each) => new PatchedText(text, new PatchReader(tape, each)));
  const body = new HunkBody(old, fresh, outlet);
  try {
    const [hunks, patches] = [new Hunks(text, body), new PatchReader(tape, range)];
    while (!patches.isDone) hunks.add(nextChange(text, patches, hunks.offset));
    hunks.end();
  } finally {
    for (const part of [old, fresh, body]) part.release();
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
  const knownEnd = text.lineEnd(known);
  const start = patches.start < knownEnd ? known : text.lineStart(patches.start);
  // The lines from `start` to `end` have been patched as far as `copied`, which has given `result`.
  let [copied, end, result] = [start, start === known ? knownEnd : text.lineEnd(start), ""];
  let isOneLine = true;
  do {
    result += text.slice(copied, patches.start) + patches.replacement;
    copied = patches.end;
    isOneLine &&= copied < end && !patches.replacement.includes("\n");
    if (copied >= end) end = text.lineEnd(copied);
    patches.next();
  } while (
    patches.start < end ||
    (patches.start === text.size && end === text.size && text.at(end - 1) !== Ascii.LineFeed)
  );
  if (isOneLine) return { start, end, addedLines: 1, addedBytes: result.length + (end - copied) };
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
  return { start, end, addedLines: added.length - first, addedBytes: result.length - (start - from) - (to - end) };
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

/** Gathers changes that lie close together, and counts their lines. */
class Hunks {
  /** The end of the old lines that have been dealt with, and where those that were removed last begin. */
  offset = 0;
  private removedStart = 0;
  /** The same for the new text. Added lines follow all the removed lines next to them, as is usual. */
  private newOffset = 0;
  private addedStart = 0;
  /** The lines before the hunk, and those in it, in the old text and the new. */
  private readonly before = { old: 0, new: 0 };
  private readonly inside = { old: 0, new: 0 };

  constructor(
    private readonly text: Text,
    private readonly body: HunkBody,
  ) {}

  add({ start, end, addedLines, addedBytes }: Change): void {
    if (start === end && addedLines === 0) return;
    if (start > this.offset) this.goOnTo(start);
    this.inside.old += this.linesUpTo(end);
    this.inside.new += addedLines;
    this.offset = end;
    this.newOffset += addedBytes;
  }

  end(): void {
    const { before, inside } = this;
    if (inside.old + inside.new === 0) return;
    this.addContext(this.contextEnd());
    const range = (side: "old" | "new") => `${before[side] + Math.min(inside[side], 1)},${inside[side]}`;
    this.body.writeAfter(`@@ -${range("old")} +${range("new")} @@\n`);
    before.old += inside.old;
    before.new += inside.new;
    inside.old = inside.new = 0;
  }

  /** Deals with the unchanged lines before a change. If they are many, it begins a new hunk. */
  private goOnTo(start: number): void {
    let contextStart = start;
    for (let line = 0; line < CONTEXT && contextStart > this.offset; line++)
      contextStart = this.text.lineStart(contextStart - 1);
    if (contextStart > this.offset && (this.inside.old + this.inside.new === 0 || contextStart > this.contextEnd())) {
      this.end();
      this.skipTo(contextStart);
    }
    this.addContext(start);
  }

  private contextEnd(): number {
    let end = this.offset;
    for (let line = 0; line < CONTEXT; line++) end = this.text.lineEnd(end);
    return end;
  }

  private addContext(end: number): void {
    const { body, inside, offset } = this;
    body.add("-", this.removedStart, offset);
    body.add("+", this.addedStart, this.newOffset);
    body.add(" ", offset, end);
    const lines = this.linesUpTo(end);
    inside.old += lines;
    inside.new += lines;
    this.passUnchanged(end);
  }

  private linesUpTo(end: number): number {
    let lines = 0;
    for (let at = this.offset; at < end; at = this.text.lineEnd(at)) lines++;
    return lines;
  }

  private skipTo(end: number): void {
    let lines = 0;
    for (const block of this.text.blocks(this.offset, end)) {
      for (let at = block.indexOf(Ascii.LineFeed); at !== -1; at = block.indexOf(Ascii.LineFeed, at + 1)) lines++;
    }
    this.before.old += lines;
    this.before.new += lines;
    this.passUnchanged(end);
  }

  private passUnchanged(end: number): void {
    this.addedStart = this.newOffset += end - this.offset;
    this.removedStart = this.offset = end;
  }
}

type Mark = " " | "-" | "+";

/** The lines of a hunk must wait for its header, which counts them. It notes only where they lie. */
class HunkBody {
  /** Three numbers for each run of lines: its mark, its start and its end. */
  private readonly runs = new Tape();
  private readonly lines = new Builder();

  constructor(
    private readonly old: PatchedText,
    private readonly fresh: PatchedText,
    private readonly outlet: Outlet,
  ) {}

  /** The offsets of added lines are those of the new text. */
  add(mark: Mark, start: number, end: number): void {
    if (start < end) this.runs.number(mark.charCodeAt(0)).number(start).number(end);
  }

  writeAfter(header: string): void {
    const runs = new Text(this.runs);
    this.outlet.buffer.text(header);
    for (let at = 0; at < runs.size; at += 3 * NUMBER_SIZE)
      this.appendRun(runs.numberAt(at), runs.numberAt(at + NUMBER_SIZE), runs.numberAt(at + 2 * NUMBER_SIZE));
    this.runs.clear();
  }

  release(): void {
    this.runs.clear();
    this.lines.release();
  }

  private appendRun(mark: number, start: number, end: number): void {
    const [{ lines }, { buffer }] = [this, this.outlet];
    const source = mark === Ascii.Plus ? this.fresh : this.old;
    let isAtLineStart = true;
    for (let offset = start; offset < end; offset += BLOCK_SIZE) {
      source.appendTo(lines.clear(), offset, Math.min(offset + BLOCK_SIZE, end));
      for (let at = lines.start; at < lines.end; ) {
        const lineFeed = kernel.findAnyOf(at, lines.end, LINE_FEEDS);
        if (isAtLineStart) buffer.byte(mark);
        isAtLineStart = lineFeed < lines.end;
        buffer.copy(at, isAtLineStart ? lineFeed + 1 : lines.end);
        at = lineFeed + 1;
      }
      this.outlet.settle();
    }
    if (!isAtLineStart) buffer.text("\n\\ No newline at end of file\n");
  }
}
