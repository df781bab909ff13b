import { KIB } from "../../base/units";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { isBare } from "./layout/syntax";
import { NUMBER_SIZE, OUTSIDE, type Tape, type Text } from "./storage";

/** Takes the changes to a text, which must come in its order, and may not begin or end inside a word or number. */
export type Patcher = (start: number, end: number, replacement: string) => void;

/** Where the patches of one file lie on a tape. */
export interface PatchRange {
  readonly start: number;
  readonly end: number;
}

/** Patches that touch are joined, up to this size. */
const LARGEST_JOINED = 64 * KIB;
const BLOCK_SIZE = 256 * KIB;

/** Its replacement must follow. */
export function beginPatch(tape: Tape, start: number, end: number, length: number): Tape {
  return tape.number(start).number(end).number(length);
}

/** Goes through the patches in a part of a tape. */
export class PatchReader {
  /** Both are Infinity once there is no patch left. */
  start = 0;
  end = 0;
  replacement = "";
  /** Where the current patch and the next lie on the tape. */
  private at = 0;
  private nextAt: number;

  constructor(
    private readonly tape: Text,
    private readonly range: PatchRange,
  ) {
    this.nextAt = range.start;
    this.next();
  }

  get isDone(): boolean {
    return this.at === this.range.end;
  }

  next(): void {
    const { tape, nextAt: at } = this;
    this.at = at;
    if (this.isDone) {
      this.start = this.end = Infinity;
      return;
    }
    this.start = tape.numberAt(at);
    this.end = tape.numberAt(at + NUMBER_SIZE);
    this.nextAt = at + 3 * NUMBER_SIZE + tape.numberAt(at + 2 * NUMBER_SIZE);
    this.replacement = tape.slice(at + 3 * NUMBER_SIZE, this.nextAt);
  }

  /** The current patch and all after it, as they are stored. */
  rest(): Iterable<Buffer> {
    return this.tape.blocks(this.at, this.range.end);
  }
}

/** Appends the patches of one text to a tape, less those that change nothing. */
export class PatchWriter {
  private readonly tapeStart: number;
  /** The patch that waits to be joined with the next. */
  private start = 0;
  private end = 0;
  private held = "";
  private lastByte = OUTSIDE;

  constructor(
    private readonly text: Text,
    private readonly tape: Tape,
  ) {
    this.tapeStart = tape.size;
  }

  readonly patch: Patcher = (from, to, replacement) => {
    if (from < this.end) throw new Error("patches overlap");
    if (from > this.end) {
      this.keepApartFrom(this.text.at(this.end));
      this.lastByte = this.text.at(from - 1);
    }
    if (from > this.end || this.held.length > LARGEST_JOINED) this.flush(from);
    this.end = to;
    if (replacement === "") return;
    this.keepApartFrom(replacement.charCodeAt(0));
    this.held += replacement;
    this.lastByte = replacement.charCodeAt(replacement.length - 1);
  };

  /** For patches that each change something, and touch no other. */
  addAll(patches: PatchReader): void {
    if (patches.isDone) return;
    this.finish();
    for (const block of patches.rest()) this.tape.bytes(block);
  }

  finish(): PatchRange {
    this.keepApartFrom(this.text.at(this.end));
    this.lastByte = OUTSIDE;
    this.flush(this.end);
    return { start: this.tapeStart, end: this.tape.size };
  }

  /** Documents need nothing between them, but the numbers that take their places would run together. */
  private keepApartFrom(next: number): void {
    if (isBare(this.lastByte) && isBare(next)) this.held += " ";
  }

  private flush(nextStart: number): void {
    const { start, end, held } = this;
    const changesNothing = held.length === end - start && held === this.text.slice(start, end);
    if (!changesNothing) beginPatch(this.tape, start, end, held.length).text(held);
    this.start = nextStart;
    this.held = "";
  }
}

/** A stretch of the text as it is after `edit`. */
export function patched(text: Text, start: number, end: number, edit?: (patch: Patcher) => void): string {
  let result = "";
  let copied = start;
  edit?.((from, to, replacement) => {
    result += text.slice(copied, from) + replacement;
    copied = to;
  });
  return result + text.slice(copied, end);
}

/** A text as it is after its patches. It is read from front to back, by its new offsets. */
export class PatchedText {
  /** Some of the old bytes, and the offset of the first. */
  private readonly old = new Builder();
  private oldStart = 0;
  /** What the patches before the current one have added to the length. */
  private growth = 0;

  constructor(
    private readonly text: Text,
    private readonly patches: PatchReader,
  ) {}

  /** Appends a stretch, or what there is of it. */
  appendTo(target: Builder, start: number, end: number): Builder {
    const { patches, text } = this;
    for (let at = start; at < end; ) {
      const [from, to] = [at - this.growth, end - this.growth];
      if (from >= patches.start) at += this.appendReplacement(target, from - patches.start, to - patches.start);
      else if (from < text.size) at += this.appendOld(target, from, Math.min(to, patches.start, text.size));
      else break;
    }
    return target;
  }

  release(): void {
    this.old.release();
  }

  /** Returns how many bytes it has appended. It goes on to the next patch if nothing is left of this one. */
  private appendReplacement(target: Builder, from: number, to: number): number {
    const { start, end, replacement } = this.patches;
    const part = replacement.slice(from, to);
    appendBytes(target, part);
    if (to >= replacement.length) {
      this.growth += replacement.length - (end - start);
      this.patches.next();
    }
    return part.length;
  }

  /** Returns how many bytes it has appended, which may be only the first. */
  private appendOld(target: Builder, from: number, to: number): number {
    const { old, text } = this;
    if (from >= this.oldStart + old.length) {
      const size = Math.min(BLOCK_SIZE, text.size - from);
      old.clear().reserve(size);
      text.read(old.truncate(size).view(), from);
      this.oldStart = from;
    }
    const start = old.start + (from - this.oldStart);
    const length = Math.min(to - from, old.end - start);
    target.copy(start, start + length);
    return length;
  }
}

/** The whole text with its patches, in blocks that each last until the next. */
export function* applyPatches(text: Text, patches: PatchReader): Generator<Buffer> {
  const [source, block] = [new PatchedText(text, patches), new Builder()];
  try {
    for (let at = 0; source.appendTo(block.clear(), at, at + BLOCK_SIZE).length > 0; at += BLOCK_SIZE)
      yield block.view();
  } finally {
    source.release();
    block.release();
  }
}

/** Up to this length a loop copies sooner than a call into Node does. */
const SHORT_TEXT = 32;

/** Appends a string that has one character for each byte. */
function appendBytes(target: Builder, text: string): void {
  target.reserve(text.length);
  if (text.length > SHORT_TEXT) bytes.write(text, target.end, text.length, "latin1");
  else for (let index = 0; index < text.length; index++) bytes[target.end + index] = text.charCodeAt(index);
  target.end += text.length;
}
