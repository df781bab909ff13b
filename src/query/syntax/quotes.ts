// Quotes and square brackets, inside which nothing splits.

import { UsageError } from "../../base/failure";

const QUOTED = /"(?:[^"\\]|\\.)*"|(?<=[[=~<>] ?)'[^']*'/y;

/** The end of the quoted text at `at`, if there is one. */
export function endOfQuoted(text: string, at: number): number | undefined {
  QUOTED.lastIndex = at;
  return QUOTED.test(text) ? QUOTED.lastIndex : undefined;
}

/** The first position from `start` that `isWanted` and is outside brackets and all that `endOfWhole` knows, or -1. */
export function findOutside(
  text: string,
  isWanted: (at: number) => boolean,
  start: number,
  endOfWhole: (text: string, at: number) => number | undefined = endOfQuoted,
): number {
  let depth = 0;
  for (let at = start; at < text.length; at = endOfWhole(text, at) ?? at + 1) {
    if (depth === 0 && isWanted(at)) return at;
    if (text[at] === "[") depth++;
    else if (text[at] === "]" && depth > 0) depth--;
  }
  return -1;
}

/** The string that `text` stands for, if it is one in double or single quotes. */
export function unquote(text: string): string | undefined {
  if (/^'.*'$/s.test(text)) return text.slice(1, -1);
  if (!/^"(?:[^"\\]|\\.)*"$/s.test(text)) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    throw new UsageError(`${text} is not a valid JSON string`, "double each backslash, or use single quotes inside");
  }
}
