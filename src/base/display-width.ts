import { loadStringWidth } from "./libraries";
import { isPrintableAscii } from "./wording";

/** The columns that printable text takes on a terminal. */
export function displayWidth(text: string): number {
  return isPrintableAscii(text) ? text.length : loadStringWidth().default(text);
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
