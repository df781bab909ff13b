// The two engines, V8's and RE2, behind one interface.

import { UsageError } from "../../base/failure";
import { loadRe2 } from "../../base/libraries";
import { type Character, type PatternGroup, type PatternNode, partsOf, type Repeat } from "./syntax";

/** The whole match, and then each group. */
export interface Match extends ArrayLike<string | undefined> {
  readonly index: number;
  readonly groups?: Record<string, string | undefined>;
}

export interface Engine {
  test(text: string): boolean;
  /** Prepares to search one text. The function then finds the first match at or after a position. */
  searchIn(text: string): (from: number) => Match | null;
  /** As JavaScript's `replace`, for the first match or for all. Only V8's engine has it. */
  replace?(text: string, replacement: string, all: boolean): string | undefined;
}

export function nativeRegex(regex: RegExp): Engine {
  const searching = new RegExp(regex, `${regex.flags}g`);
  return {
    test: (text) => regex.test(text),
    searchIn: (text) => (from) => {
      searching.lastIndex = from;
      return searching.exec(text);
    },
    replace: (text, replacement, all) => text.replace(all ? searching : regex, replacement),
  };
}

function compileForRe2(source: string, regex: RegExp) {
  try {
    return loadRe2().RE2JS.compile(source);
  } catch {
    throw new UsageError(`the regular expression ${regex.source} is too large`, "use * or + in place of large counts");
  }
}

function capturesIn(pattern: PatternNode): NonNullable<PatternGroup["capture"]>[] {
  return [...("parts" in pattern && pattern.capture ? [pattern.capture] : []), ...partsOf(pattern).flatMap(capturesIn)];
}

/** For each position in what RE2 sees, the one in the text. Without the flag u, it sees a surrogate as two units. */
function positionsIn(text: string): number[] {
  const positions = text.split("").flatMap((unit, at) => (unit.isWellFormed() ? at : [at, at]));
  return positions.concat(text.length);
}

export function linearRegex(pattern: PatternNode, regex: RegExp): Engine {
  const { source, groups } = toRe2(pattern, regex);
  const compiled = compileForRe2(source, regex);
  const captures = capturesIn(pattern);
  return {
    test: (text) => compiled.test(textForRe2(text, regex)),
    searchIn(text) {
      const seen = textForRe2(text, regex);
      const positions = seen.length === text.length ? undefined : positionsIn(text);
      const inText = (at: number) => positions?.[at] ?? at;
      const matcher = compiled.matcher(seen);
      return (from) => {
        if (from > text.length || !matcher.find(positions?.indexOf(from, from) ?? from)) return null;
        const parts = new Array<string | undefined>(captures.length + 1).fill(undefined);
        for (const [group, number] of groups.entries()) {
          const start = matcher.start(group);
          if (start >= 0) parts[number] = text.slice(inText(start), inText(matcher.end(group)));
        }
        const named = captures.flatMap(({ number, name }) => (name === undefined ? [] : [[name, parts[number]]]));
        const index = inText(matcher.start());
        return Object.assign(parts, { index, groups: named.length > 0 ? Object.fromEntries(named) : undefined });
      };
    },
  };
}

// Writes a JavaScript regular expression again for RE2.

/** RE2 refuses counted repeats that multiply to more than this. */
const RE2_MAX_REPEAT = 1000;
/** RE2 works on code points. Where JavaScript works on UTF-16 units, surrogates are moved this far up. */
const SURROGATE_SHIFT = 0xf0000 - 0xd800;

/** A text as the pattern from `toRe2` must see it. */
function textForRe2(text: string, { unicode, multiline }: RegExp): string {
  const lines = multiline ? text.replace(/[\r\u2028\u2029]/g, "\n") : text;
  return unicode
    ? lines
    : lines.replace(/[\ud800-\udfff]/g, (unit) => String.fromCodePoint(unit.charCodeAt(0) + SURROGATE_SHIFT));
}

/**
 * The same pattern in RE2's syntax, with its flags built in. A repeat may write a group more than once, so `groups`
 * has, for each group of the translation, the number that it has in the pattern.
 */
function toRe2(whole: PatternNode, { unicode, multiline }: RegExp): { source: string; groups: number[] } {
  const classOf = classTranslator(unicode);
  const write = (pattern: PatternNode): string => {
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
export function repeatsIn(pattern: PatternNode): number {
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
