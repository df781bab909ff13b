import { COLOUR_CODES } from "../base/colour-codes";
import { Ascii } from "../kernel/ascii";
import type { Builder } from "../kernel/builder";
import { bytes } from "../kernel/heap";

/**
 * Copies a line into `target` with tabs in place of its colour codes, if it has any. A tab may stand between tokens and
 * not in a string, so no value can change by this.
 */
export function blankColourCodes(start: number, end: number, target: Builder): Builder | undefined {
  const line = bytes.toString("latin1", start, end);
  if (!line.includes("\x1b")) return undefined;
  target.clear().copy(start, end);
  while (COLOUR_CODES.test(line)) {
    let at = target.start + COLOUR_CODES.lastIndex - 1;
    while (bytes[at] !== Ascii.Escape) bytes[at--] = Ascii.Tab;
    bytes[at] = Ascii.Tab;
  }
  return target;
}
