// Writes a JavaScript regular expression again for RE2.

import type { Character, Pattern, Repeat } from "./syntax";

/** RE2 refuses counted repeats that multiply to more than this. */
const RE2_MAX_REPEAT = 1000;
/** RE2 works on code points. Where JavaScript works on UTF-16 units, surrogates are moved this far up. */
const SURROGATE_SHIFT = 0xf0000 - 0xd800;

/** A text as the pattern from `toRe2` must see it. */
export function textForRe2(text: string, { unicode, multiline }: RegExp): string {
  const lines = multiline ? text.replace(/[\r\u2028\u2029]/g, "\n") : text;
  return unicode
    ? lines
    : lines.replace(/[\ud800-\udfff]/g, (unit) => String.fromCodePoint(unit.charCodeAt(0) + SURROGATE_SHIFT));
}

/**
 * The same pattern in RE2's syntax, with its flags built in. A repeat may write a group more than once, so `groups`
 * has, for each group of the translation, the number that it has in the pattern.
 */
export function toRe2(whole: Pattern, { unicode, multiline }: RegExp): { source: string; groups: number[] } {
  const classOf = classTranslator(unicode);
  const write = (pattern: Pattern): string => {
    switch (pattern.kind) {
      case "character":
        return classOf(pattern);
      case "assertion":
        return pattern.token;
      case "repeat":
        return repeated(write(pattern.body), pattern);
      default:
        return `(${pattern.capture ? `<${pattern.capture.number}>` : "?:"}${pattern.parts.map(write).join(pattern.kind === "choice" ? "|" : "")})`;
    }
  };
  const groups = [0];
  const source = write(whole).replace(/<(\d+)>/g, (_, number) => {
    groups.push(Number(number));
    return "";
  });
  return { source: multiline ? `(?m)${source}` : source, groups };
}

/** How far the counted repeats in a pattern multiply, once those that are too long have been split. */
export function repeatsIn(pattern: Pattern): number {
  if (pattern.kind !== "repeat") return "parts" in pattern ? Math.max(1, ...pattern.parts.map(repeatsIn)) : 1;
  const inner = repeatsIn(pattern.body);
  return inner * Math.max(1, Math.min(Math.floor(RE2_MAX_REPEAT / inner), countedRounds(pattern)));
}

function countedRounds({ least, most }: Repeat): number {
  return most === Infinity ? least : most;
}

/** Splits a repeat that is too long for RE2 into several in a row. */
function repeated(text: string, repeat: Repeat): string {
  const { body, least, most } = repeat;
  const lazy = repeat.isLazy ? "?" : "";
  if (most === Infinity && least === 1) return `(?:${text}+${lazy})`;
  const rounds = countedRounds(repeat);
  const step = Math.floor(RE2_MAX_REPEAT / repeatsIn(body));
  let all = "";
  for (let done = 0; done < rounds; done += step) {
    const count = Math.min(step, rounds - done);
    all += `${text}{${Math.max(0, Math.min(count, least - done))},${count}}${lazy}`;
  }
  return `(?:${all}${most === Infinity ? `${text}*${lazy}` : ""})`;
}

/**
 * Writes a token for one character as a class of ranges. JavaScript's own engine is asked which characters the token
 * matches, so the two engines cannot differ on escapes, properties or letter case.
 */
function classTranslator(unicode: boolean): (character: Character) => string {
  const planes = [
    { first: 0, last: 0xd7ff, shift: 0 },
    { first: 0xe000, last: 0xffff, shift: 0 },
    unicode ? { first: 0x10000, last: 0x10ffff, shift: 0 } : { first: 0xd800, last: 0xdfff, shift: SURROGATE_SHIFT },
  ].map((plane) => ({ ...plane, text: allCharacters(plane.first, plane.last), width: plane.first > 0xffff ? 2 : 1 }));
  const known = new Map<string, string>();
  return ({ token, flags }) => {
    const ranges = () =>
      planes.flatMap(({ first, shift, text, width }) => {
        const point = (offset: number) => `\\x{${(first + shift + offset / width).toString(16)}}`;
        const runs = text.matchAll(new RegExp(`(?:${token}){1,4096}`, `${flags}g`));
        return [...runs].map(({ 0: run, index }) => `${point(index)}-${point(index + run.length - width)}`);
      });
    const translated = known.get(`${flags}/${token}`) ?? `[${ranges().join("") || "^\\x00-\\x{10ffff}"}]`;
    known.set(`${flags}/${token}`, translated);
    return translated;
  };
}

function allCharacters(first: number, last: number): string {
  const units = Buffer.alloc((last - first + 1) * (first > 0xffff ? 4 : 2));
  for (let point = first, at = 0; point <= last; point++) {
    if (point > 0xffff) at = units.writeUInt16LE(0xd7c0 + (point >> 10), at);
    at = units.writeUInt16LE(point > 0xffff ? 0xdc00 + (point & 0x3ff) : point, at);
  }
  return units.toString("utf16le");
}
