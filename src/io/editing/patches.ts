import { KIB, MIB } from "../../base/units";
import { isBare } from "./layout/syntax";
import { NUMBER_SIZE, OUTSIDE, type Tape, type Text } from "./storage";

/** Takes the changes to a text, which must come in its order. */
export type Patcher = (start: number, end: number, replacement: string) => void;

export interface Patch {
  readonly start: number;
  readonly end: number;
  readonly replacement: string;
}

/** Where the patches of one file lie on a tape. */
export interface PatchRange {
  readonly start: number;
  readonly end: number;
}

/** Patches that touch are joined, up to this size. */
const LARGEST_JOINED = 64 * KIB;
const BLOCK_SIZE = MIB;

/** Appends to the tape the patches that `edit` makes, less those that change nothing. */
export function recordPatches(text: Text, tape: Tape, edit: (patch: Patcher) => void): PatchRange {
  const tapeStart = tape.size;
  let [start, end, held] = [0, 0, ""];
  let lastByte = OUTSIDE;
  // Documents need nothing between them, but the numbers that take their places would run together.
  const keepApartFrom = (next: number) => {
    if (isBare(lastByte) && isBare(next)) held += " ";
  };
  const flush = () => {
    if (held.length === end - start && held === text.slice(start, end)) return;
    tape.number(start).number(end).number(held.length).text(held);
  };
  edit((from, to, replacement) => {
    if (from < end) throw new Error("patches overlap");
    if (from > end) {
      keepApartFrom(text.at(end));
      lastByte = text.at(from - 1);
    }
    if (from > end || held.length > LARGEST_JOINED) {
      flush();
      [start, held] = [from, ""];
    }
    end = to;
    if (replacement === "") return;
    keepApartFrom(replacement.charCodeAt(0));
    held += replacement;
    lastByte = replacement.charCodeAt(replacement.length - 1);
  });
  keepApartFrom(text.at(end));
  flush();
  return { start: tapeStart, end: tape.size };
}

export function* readPatches(tape: Text, extent: PatchRange): Generator<Patch> {
  for (let at = extent.start; at < extent.end; ) {
    const [start, end] = [tape.numberAt(at), tape.numberAt(at + NUMBER_SIZE)];
    const from = at + 3 * NUMBER_SIZE;
    at = from + tape.numberAt(at + 2 * NUMBER_SIZE);
    yield { start, end, replacement: tape.slice(from, at) };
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

/** The whole text with its patches, in blocks that each last until the next. */
export function* applyPatches(text: Text, patches: Iterable<Patch>): Generator<Buffer> {
  const block = Buffer.allocUnsafe(Math.min(BLOCK_SIZE, 2 * text.size));
  let used = 0;
  let copied = 0;
  for (const { start, end, replacement } of withEnd(patches, text.size)) {
    if (used + start - copied + replacement.length <= block.length) {
      used = text.copyTo(copied, start, block, used);
      used += block.write(replacement, used, "latin1");
    } else {
      yield block.subarray(0, used);
      yield* text.blocks(copied, start);
      yield Buffer.from(replacement, "latin1");
      used = 0;
    }
    copied = end;
  }
  yield block.subarray(0, used);
}

function* withEnd(patches: Iterable<Patch>, size: number): Generator<Patch> {
  yield* patches;
  yield { start: size, end: size, replacement: "" };
}
