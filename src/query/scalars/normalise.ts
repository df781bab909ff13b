// Unicode normalisation in linear time. The built-in one takes quadratic time to order a long run of accents.

const HARMLESS_LENGTH = 256;
/** Built on first use, since a pattern with `\p` takes a while to compile. */
let longRunOfMarks: RegExp | undefined;
/** The marks of the lowest and of the highest combining class. */
const LOWEST_MARK = "\u0334";
const HIGHEST_MARK = "\u0345";

/** The same as `text.normalize()`. */
export function normalise(text: string): string {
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
