import { Ascii } from "../kernel/ascii";
import type { Builder } from "../kernel/builder";
import { bytes } from "../kernel/heap";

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
export function blankColourCodes(lineStart: number, lineEnd: number, target: Builder): Builder | undefined {
  const { start, end } = target.clear().copy(lineStart, lineEnd);
  const heap = bytes;
  let codeEnd = 0;
  for (let at = start; at < end; at++) {
    if (heap[at] === Ascii.Escape) codeEnd = endOfCode(at, end) || codeEnd;
    if (at < codeEnd) heap[at] = Ascii.Tab;
  }
  return codeEnd === 0 ? undefined : target;
}
