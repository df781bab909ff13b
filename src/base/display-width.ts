import { loadStringWidth } from "./libraries";
import { isPrintableAscii } from "./wording";

/** Latin, Greek and Cyrillic without combining marks, which spares most text being split into graphemes. */
const NARROW_TEXT = /^[ -~\xa0-\xac\xaf-\u02ff\u0370-\u0482]*$/;

/** The columns that printable text takes on a terminal. */
export function displayWidth(text: string): number {
  return NARROW_TEXT.test(text) ? text.length : loadStringWidth().default(text);
}

/** Cuts text to a width, between whole characters, and marks the cut. */
export function truncate(text: string, width: number): string {
  if (isPrintableAscii(text)) return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
  if (displayWidth(text) <= width) return text;
  let kept = "";
  let used = 1;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += displayWidth(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}
