// Finds the members that `**.name` means in one pass over the strings, which is much quicker than walking the value.

import { skipBlanks } from "../../json/children";
import { endOf, type Value } from "../../json/value";
import { Ascii, isCloser, isOpener } from "../../kernel/ascii";
import { bytes, kernel } from "../../kernel/heap";
import type { Matcher } from "../scalars/text-matcher";

/** The values of the matching members at any depth, in the order of the text, and whether one object has several. */
export type NameSearch = (container: Value) => { values: Value[]; hasRepeats: boolean };

/** Each matcher must take only names that end in `name`. Undefined for a name that arrays have too. */
export function nameSearch(name: string, matchers: readonly Matcher[]): NameSearch | undefined {
  if (!/[ -~]$/.test(name) || /^(\d+|length)$/.test(name)) return undefined;
  const lastLetter = name.charCodeAt(name.length - 1) | Ascii.CaseBit;
  const matches = (string: Value) => matchers.some((matcher) => matcher.matches(string));
  /** For each level that is open, whether it has had a match. */
  const hasMatch = [false];
  return (container) => {
    const values: Value[] = [];
    let hasRepeats = false;
    hasMatch[1] = false;
    for (let at = container + 1, depth = 1; depth > 0; ) {
      const byte = bytes[at];
      if (byte !== Ascii.Quote) {
        if (isOpener(byte)) hasMatch[++depth] = false;
        else if (isCloser(byte)) depth--;
        at++;
        continue;
      }
      const string = at;
      const plainEnd = kernel.endOfPlain(string);
      at = plainEnd || endOf(string);
      const last = bytes[at - 2];
      if ((last | Ascii.CaseBit) !== lastLetter && last < Ascii.FirstNonAscii && plainEnd !== 0) continue;
      const colon = skipBlanks(at);
      if (bytes[colon] !== Ascii.Colon || !matches(string)) continue;
      values.push(skipBlanks(colon + 1));
      hasRepeats ||= hasMatch[depth];
      hasMatch[depth] = true;
    }
    return { values, hasRepeats };
  };
}
