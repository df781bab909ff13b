// Reads the source of a valid JavaScript regular expression, and writes it again for RE2.

/** Choices multiply, so this many can still be tried one by one. */
const HARMLESS_CHOICES = 8;
/** RE2 refuses counted repeats that multiply to more than this. */
const RE2_MAX_REPEAT = 1000;
const COUNTED_REPEAT = /^\{(\d+)(,?)(\d*)\}\??$/;
/** RE2 works on code points. Where JavaScript works on UTF-16 units, surrogates are moved this far up. */
const SURROGATE_SHIFT = 0xf0000 - 0xd800;

function tokensOf({ source, unicode }: RegExp): string[] {
  const escapes = String.raw`\\(?:[upP]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[0-3][0-7]{0,2}|[4-7][0-7]?|.)`;
  const rest = String.raw`\[(?:\\.|[^\]\\])*\]|\(\?(?:<?[=!]|<[^>]*>|:)|\{\d+(?:,\d*)?\}\??|.`;
  return source.match(new RegExp(`${escapes}|${rest}`, unicode ? "gsu" : "gs")) ?? [];
}

/** Whether backtracking could take more than a small number of tries at each position. */
export function repeatsOrBranches(regex: RegExp): boolean {
  const tokens = tokensOf(regex);
  const choices = tokens.filter((token) => token === "|" || token === "?").length;
  return choices > HARMLESS_CHOICES || tokens.some((token) => /^([*+]$|\{\d)/.test(token));
}

/** Lookaround and back-references, which no linear engine can run. Without such a group, `\1` and `\k` are text. */
export function needsBacktracking(regex: RegExp): boolean {
  const tokens = tokensOf(regex);
  const groups = tokens.filter((token) => /^\((\?<.*>)?$/.test(token));
  const refersBack = (token: string) =>
    token === "\\k"
      ? groups.some((group) => group !== "(")
      : /^\\[1-9]/.test(token) && Number(token.slice(1)) <= groups.length;
  return tokens.some((token) => /^\(\?<?[=!]/.test(token) || refersBack(token));
}

/** A text as the pattern from `toRe2` must see it. */
export function textForRe2(text: string, { unicode }: RegExp): string {
  return unicode
    ? text
    : text.replace(/[\ud800-\udfff]/g, (unit) => String.fromCodePoint(unit.charCodeAt(0) + SURROGATE_SHIFT));
}

/** The same pattern in RE2's syntax, with its flags built in. */
export function toRe2(regex: RegExp): string {
  const classOf = classTranslator(regex);
  /** For each open group, its parts so far, and how far the repeats in each multiply. */
  const open: { text: string; repeats: number }[][] = [[]];
  for (const token of tokensOf(regex)) {
    const parts = open[open.length - 1];
    if (token.startsWith("(")) open.push([]);
    else if (token === ")") {
      open.pop();
      const repeats = Math.max(1, ...parts.map((part) => part.repeats));
      open[open.length - 1].push({ text: `(?:${parts.map(({ text }) => text).join("")})`, repeats });
    } else if (COUNTED_REPEAT.test(token)) parts.push(repeated(parts.splice(-1)[0], token));
    else parts.push({ text: /^([|*+?^$]|\\[bB])$/.test(token) ? token : classOf(token), repeats: 1 });
  }
  return open[0].map(({ text }) => text).join("");
}

/** Splits a repeat that is too long for RE2 into several in a row. */
function repeated({ text, repeats }: { text: string; repeats: number }, token: string) {
  const [, low, comma, high] = COUNTED_REPEAT.exec(token) ?? [];
  const [least, most] = [Number(low), Number(high || low)];
  const step = Math.floor(RE2_MAX_REPEAT / repeats);
  let all = "";
  for (let done = 0; done < most; done += step) {
    const count = Math.min(step, most - done);
    all += `${text}{${Math.max(0, Math.min(count, least - done))},${count}}`;
  }
  const isOpenEnded = comma !== "" && high === "";
  return { text: `(?:${all}${isOpenEnded ? `${text}*` : ""})`, repeats: repeats * Math.max(1, Math.min(step, most)) };
}

/**
 * Writes a token for one character as a class of ranges. JavaScript's own engine is asked which characters the token
 * matches, so the two engines cannot differ on escapes, properties or letter case.
 */
function classTranslator({ flags, unicode }: RegExp): (token: string) => string {
  const planes = [
    { first: 0, last: 0xd7ff, shift: 0 },
    { first: 0xe000, last: 0xffff, shift: 0 },
    unicode ? { first: 0x10000, last: 0x10ffff, shift: 0 } : { first: 0xd800, last: 0xdfff, shift: SURROGATE_SHIFT },
  ].map((plane) => ({ ...plane, text: allCharacters(plane.first, plane.last), width: plane.first > 0xffff ? 2 : 1 }));
  const known = new Map<string, string>();
  return (token) => {
    const ranges = () =>
      planes.flatMap(({ first, shift, text, width }) => {
        const point = (offset: number) => `\\x{${(first + shift + offset / width).toString(16)}}`;
        const runs = text.matchAll(new RegExp(`(?:${token}){1,4096}`, `${flags}g`));
        return [...runs].map(({ 0: run, index }) => `${point(index)}-${point(index + run.length - width)}`);
      });
    const translated = known.get(token) ?? `[${ranges().join("") || "^\\x00-\\x{10ffff}"}]`;
    known.set(token, translated);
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
