// Case folding, and Unicode normalisation in linear time. The built-in one takes quadratic time to order a run of accents.

import { unicodeEscape } from "../../base/wording";

/**
 * Ranges of UTF-16 units that normalisation neither changes nor moves, nor joins to what stands before them. They cover
 * most text, and need not be complete.
 */
export const INERT_RANGES = [
  [0x0000, 0x02ff], // Latin
  [0x0388, 0x0482], // Greek and Cyrillic
  [0x048a, 0x058f], // more Cyrillic, and Armenian
  [0x05d0, 0x05f4], // Hebrew
  [0x061b, 0x064a], // Arabic
  [0x066a, 0x066f],
  [0x0671, 0x06d5],
  [0x1e00, 0x1eff], // Vietnamese
  [0x2002, 0x20bf], // punctuation and currencies
  [0x2100, 0x2125], // symbols
  [0x212c, 0x2328],
  [0x232b, 0x2adb],
  [0x2b00, 0x2bff],
  [0x3000, 0x3029], // Chinese and Japanese
  [0x3030, 0x3098],
  [0x309b, 0x9fff],
  [0xac00, 0xd7a3], // Korean
  [0xd83c, 0xd83e], // the first halves of emoji
  [0xdc00, 0xdfff],
  [0xfe00, 0xfe0f], // variation selectors
  [0xff00, 0xffef], // full-width forms
] as const;

/** V8 tests a class of more than 16 ranges by a slow call, so the ranges make two. */
const [EARLY_CLASS, LATE_CLASS] = [INERT_RANGES.slice(0, 10), INERT_RANGES.slice(10)].map((ranges) =>
  ranges.map((range) => range.map((unit) => unicodeEscape(String.fromCharCode(unit))).join("-")).join(""),
);
/** Testing for one takes a fraction of the time that normalising does. */
export const NOT_INERT = new RegExp(`[^${EARLY_CLASS}](?<![${LATE_CLASS}])`);
const HARMLESS_LENGTH = 256;
/** Built on first use, since a pattern with `\p` takes a while to compile. */
let longRunOfMarks: RegExp | undefined;
/** The marks of the lowest and of the highest combining class. */
const LOWEST_MARK = "\u0334";
const HIGHEST_MARK = "\u0345";

/** By way of capitals, so that ß meets SS and both Greek sigmas meet. */
export function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase();
}

/** The same as `text.normalize()`. */
export function normalise(text: string): string {
  if (!NOT_INERT.test(text)) return text;
  if (text.length <= HARMLESS_LENGTH) return text.normalize();
  longRunOfMarks ??= new RegExp(String.raw`\p{M}{${HARMLESS_LENGTH / 4}}`, "u");
  return (longRunOfMarks.test(text) ? inCanonicalOrder(text) : text).normalize();
}

/** Whether normalisation moves `second` in front of `first`. */
function changePlaces(first: string, second: string): boolean {
  return (first + second).normalize("NFD") !== first + second;
}

/** For those of the characters that can be moved, numbers in the order of their combining classes. */
function ranksOf(characters: ReadonlySet<string>): Map<string, number> {
  const marks = [...characters].filter((mark) => changePlaces(HIGHEST_MARK, mark) || changePlaces(mark, LOWEST_MARK));
  const ordered = [...marks.join("").normalize("NFD")];
  let rank = 0;
  return new Map(ordered.map((mark, at) => [mark, at > 0 && changePlaces(mark, ordered[at - 1]) ? ++rank : rank]));
}

/** Decomposes the text and sorts each run of marks, which leaves the built-in nothing to move. */
function inCanonicalOrder(text: string): string {
  const parts = new Map([...new Set(text)].map((character) => [character, [...character.normalize("NFD")]]));
  const ranks = ranksOf(new Set([...parts.values()].flat()));
  let ordered = "";
  let marksByRank: string[] = [];
  for (const character of text) {
    for (const part of parts.get(character) ?? []) {
      const rank = ranks.get(part);
      if (rank !== undefined) marksByRank[rank] = (marksByRank[rank] ?? "") + part;
      else {
        ordered += marksByRank.join("") + part;
        marksByRank = [];
      }
    }
  }
  return ordered + marksByRank.join("");
}
