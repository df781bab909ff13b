import { COLOUR_CODES } from "../base/colour-codes";
import type { Builder } from "../kernel/builder";
import { bytes } from "../kernel/heap";

/**
 * Copies a line into `target` with tabs in place of its colour codes, if it has any. A tab may stand between tokens and
 * not in a string, so no value can change by this.
 */
export function blankColourCodes(start: number, end: number, target: Builder): Builder | undefined {
  const line = bytes.toString("latin1", start, end);
  const blanked = line.replace(COLOUR_CODES, (code) => "\t".repeat(code.length));
  return blanked === line ? undefined : target.clear().import(Buffer.from(blanked, "latin1"));
}
