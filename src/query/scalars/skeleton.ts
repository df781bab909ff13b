// Tells most strings from a text by their first few characters, without decoding, folding or normalising them.

import type { Value } from "../../json/value";
import { Ascii, LONGEST_ESCAPE } from "../../kernel/ascii";
import { bytes, kernel } from "../../kernel/heap";
import { foldCase, NOT_INERT } from "./normalising";

/** The letters of a text in one case and without accents. Texts that are equal in any sense here have the same. */
export function skeletonOf(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase();
  // Twice, because the capital ẞ folds to ß, and only that to ss.
  return foldCase(foldCase(text)).normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ς", "σ");
}

/** By code point. It is empty for a character that is not inert, or is white space. */
const skeletons = new Map<number, string>();

function skeletonOfCharacter(code: number): string {
  let skeleton = skeletons.get(code);
  if (skeleton === undefined) {
    const character = String.fromCodePoint(code);
    skeleton = code < Ascii.Space || NOT_INERT.test(character) || character.trim() === "" ? "" : skeletonOf(character);
    skeletons.set(code, skeleton);
  }
  return skeleton;
}

/** False only if the string has another skeleton, also without its colour codes and the white space around it. */
export function mayHaveSkeleton(string: Value, skeleton: string): boolean {
  for (let at = string + 1, matched = 0; ; ) {
    const byte = bytes[at];
    if (byte === Ascii.Quote) return matched === skeleton.length;
    if (byte < Ascii.FirstNonAscii && byte !== Ascii.Backslash) {
      if (toLowerAscii(byte) === skeleton.charCodeAt(matched)) matched++;
      else if (byte !== Ascii.Space || (matched > 0 && matched < skeleton.length)) return false;
      at++;
      continue;
    }
    const isEscape = byte === Ascii.Backslash;
    if (isEscape && bytes[at + 1] !== Ascii.LowerU) return true;
    const length = isEscape ? LONGEST_ESCAPE : Math.clz32(~(byte << 24));
    const part = skeletonOfCharacter(isEscape ? kernel.hexAt(at + 2) : kernel.codePointAt(at, length));
    if (part === "") return true;
    if (!skeleton.startsWith(part, matched)) return false;
    matched += part.length;
    at += length;
  }
}

export function toLowerAscii(byte: number): number {
  return byte >= Ascii.UpperA && byte <= Ascii.UpperZ ? byte | Ascii.CaseBit : byte;
}
