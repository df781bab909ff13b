import { firstWhere } from "../../../base/bisection";
import { loadLetterCases } from "../../../base/libraries";
import { countChildren } from "../../../json/children";
import { Kind, kindOf } from "../../../json/value";
import type { Match } from "../../regex/engines";
import { comparableText } from "../../scalars/text-matcher";
import type { FormulaSettings } from "../contract";
import { areSame } from "../values/comparing";
import { type Datum, kindOfDatum, plainOf, Raw, Wrong } from "../values/datum";
import { Pattern } from "../values/pattern";
import { limitText, MAX_TEXT, textOf } from "../values/writing";
import {
  anything,
  type FunctionEntry,
  integer,
  optional,
  regex,
  scalar,
  text,
  textOrArray,
  textOrRegex,
  word,
} from "./entry";
import { changingCase, measuring, searching, slicing, splitting, testingEnd } from "./vectorized";

function folded(s: string, { ignoreCase }: FormulaSettings): string {
  return comparableText(ignoreCase)(s);
}

function includes(whole: string | Datum[], part: Datum, surroundings: FormulaSettings): boolean | Wrong {
  if (typeof whole === "string" && kindOfDatum(part) < Kind.Array)
    return folded(whole, surroundings).includes(folded(textOf(part), surroundings));
  const index = indexOf(whole, part, surroundings);
  return index instanceof Wrong ? index : index !== -1;
}

function indexOf(whole: string | Datum[], part: Datum, surroundings: FormulaSettings, start = 0): number | Wrong {
  if (typeof whole === "string") {
    if (kindOfDatum(part) >= Kind.Array) return new Wrong(part, "a string can include only text");
    const text = folded(whole, surroundings);
    const wanted = folded(textOf(part), surroundings);
    if (text.length === whole.length) return text.indexOf(wanted, start);
    // The position is for `slice`, so it must be one in the text as it was.
    const foldedLength = (length: number) => folded(whole.slice(0, length), surroundings).length;
    const found = text.indexOf(wanted, foldedLength(Math.max(start, 0)));
    return found === -1 ? found : firstWhere(whole.length, (index) => foldedLength(index + 1) > found);
  }
  const wanted = kindOfDatum(part) === Kind.String ? folded(textOf(part), surroundings) : undefined;
  const isWanted = (item: Datum) =>
    wanted === undefined
      ? areSame(item ?? null, part)
      : kindOfDatum(item) === Kind.String && folded(textOf(item), surroundings) === wanted;
  const first = start < 0 ? whole.length + start : start;
  return whole.findIndex((item, index) => index >= first && isWanted(item));
}

/** `Array.from` takes several times as long. */
function groupsOf(match: Match): (string | null)[] {
  const groups: (string | null)[] = [];
  for (let group = 0; group < match.length; group++) groups.push(match[group] ?? null);
  return groups;
}

/** A cut between the two halves of a character moves to its end. */
function cutIn(text: string, position: number): number {
  const cut = position < 0 ? Math.max(0, text.length + position) : position;
  return cut > 0 && cut < text.length && (text.codePointAt(cut - 1) ?? 0) > 0xffff ? cut + 1 : cut;
}

export function textFunctions(): FunctionEntry[] {
  return [
    scalar({
      name: "toLower",
      aliases: ["lower", "toLowerCase"],
      help: "the text in small letters",
      parameters: [text("s")],
      apply: ([s]) => s.toLowerCase(),
      vectorize: () => changingCase("A"),
    }),
    scalar({
      name: "toUpper",
      aliases: ["upper", "toUpperCase"],
      help: "the text in capitals",
      parameters: [text("s")],
      apply: ([s]) => s.toUpperCase(),
      vectorize: () => changingCase("a"),
    }),
    ...(["camelCase", "snakeCase", "kebabCase"] as const).map((name) =>
      scalar({
        name,
        help: `the words of the text, written as ${{ camelCase: "userId", snakeCase: "user_id", kebabCase: "user-id" }[name]}`,
        parameters: [text("s")],
        apply: ([s]) => loadLetterCases()[name](s),
      }),
    ),
    scalar({
      name: "trim",
      help: "the text without white space at its ends",
      parameters: [text("s")],
      apply: ([s]) => s.trim(),
    }),
    scalar({
      name: "split",
      help: "the parts between the separators, which are a string or a /regex/; a limit drops the rest",
      parameters: [text("s"), textOrRegex("separator"), optional(integer("limit"))],
      apply: ([s, separator, limit = -1]) =>
        (typeof separator === "string" ? s.split(separator) : separator.split(s)).slice(0, limit >>> 0),
      vectorize: ([separator, limit]) =>
        typeof separator === "string" && limit === undefined ? splitting(separator) : undefined,
    }),
    scalar({
      name: "replace",
      help: "the text with the first match replaced, or each for a /regex/g; $1 is a group",
      parameters: [text("s"), textOrRegex("old"), word("new")],
      apply: ([s, old, replacement]) => replaceIn(s, old, replacement, false),
    }),
    scalar({
      name: "replaceAll",
      help: "the text with every match replaced",
      parameters: [text("s"), textOrRegex("old"), word("new")],
      apply: ([s, old, replacement]) => replaceIn(s, old, replacement, true),
    }),
    scalar({
      name: "slice",
      help: "a part of a string or array; negative positions count from the end",
      parameters: [textOrArray("s"), integer("start"), optional(integer("end"))],
      apply: ([s, start, end = s.length]) =>
        typeof s === "string" ? s.slice(cutIn(s, start), cutIn(s, end)) : s.slice(start, end),
      vectorize: ([start, end]) => slicing(start, end),
    }),
    scalar({
      name: "includes",
      help: "whether a string has this part, or an array this element",
      parameters: [textOrArray("s"), anything("part")],
      apply: ([s, part], surroundings) => includes(s, part, surroundings),
      vectorize: ([part], surroundings) =>
        typeof part === "string" ? searching(folded(part, surroundings), surroundings.ignoreCase) : undefined,
    }),
    scalar({
      name: "indexOf",
      help: "where a string first has this part, or an array this element; else -1",
      parameters: [textOrArray("s"), anything("part"), optional(integer("start"))],
      apply: ([s, part, start], surroundings) => indexOf(s, part, surroundings, start),
    }),
    scalar({
      name: "startsWith",
      help: "whether the text starts with this part",
      parameters: [text("s"), word("part")],
      apply: ([s, part], surroundings) => folded(s, surroundings).startsWith(folded(part, surroundings)),
      vectorize: ([part], { ignoreCase }) => testingEnd("start", part, ignoreCase),
    }),
    scalar({
      name: "endsWith",
      help: "whether the text ends with this part",
      parameters: [text("s"), word("part")],
      apply: ([s, part], surroundings) => folded(s, surroundings).endsWith(folded(part, surroundings)),
      vectorize: ([part], { ignoreCase }) => testingEnd("end", part, ignoreCase),
    }),
    scalar({
      name: "padStart",
      help: "the text or number, filled at its start to this length",
      parameters: [word("s"), integer("length"), optional(word("filling"))],
      apply([s, length, filling]) {
        limitText(length);
        return s.padStart(length, filling);
      },
    }),
    scalar({
      name: "length",
      help: "the length of a string or array, or how many members an object has",
      parameters: [anything("x")],
      apply([x]) {
        if (x instanceof Raw && kindOf(x.value) === Kind.Array) return countChildren(x.value);
        const plain = plainOf(x);
        if (plain instanceof Map) return plain.size;
        const hasLength = typeof plain === "string" || Array.isArray(plain);
        return hasLength ? plain.length : new Wrong(x, "x must be a string, an array or an object");
      },
      vectorize: measuring,
    }),
    scalar({
      name: "toString",
      help: "the value as text; an array or object as JSON",
      parameters: [anything("x")],
      apply: ([x]) => textOf(x),
    }),
    scalar({
      name: "extract",
      help: "the first group of the first match, else the whole match",
      parameters: [word("s"), regex("regex")],
      noteOn: ([, pattern]) =>
        pattern.kind === "regex" && pattern.flags.includes("g")
          ? {
              text: "extract gives only the first match, also with the flag g",
              hint: "for all matches, write match(s, /regex/g)",
            }
          : undefined,
      apply([s, pattern]) {
        const match = pattern.first(s);
        return match?.[match.length > 1 ? 1 : 0];
      },
    }),
    scalar({
      name: "match",
      help: "the first match and its groups, or null; with the flag g, all matches",
      parameters: [word("s"), regex("regex")],
      apply([s, pattern]) {
        if (pattern.isGlobal) return Array.from(pattern.matches(s), (match) => match[0]);
        const match = pattern.first(s);
        return match && groupsOf(match);
      },
    }),
    scalar({
      name: "capture",
      help: "an object of the named groups of the first match",
      parameters: [word("s"), regex("regex")],
      noteOn: ([, pattern]) =>
        pattern.kind === "regex" && !/\(\?P?<[^=!]/.test(pattern.source)
          ? { text: "capture gives only the groups that have a name", hint: "name one as in /(?<id>\\d+)/" }
          : undefined,
      apply([s, pattern]) {
        const match = pattern.first(s);
        return match
          ? new Map(Object.entries(match.groups ?? {}).map(([name, group]) => [name, group ?? null]))
          : undefined;
      },
    }),
    scalar({
      name: "mask",
      help: "the message with <*> for numbers, hex ids, UUIDs, addresses and quoted parts",
      parameters: [text("s")],
      apply: ([s]) => mask(s),
    }),
  ];
}

// Every repeat here is bounded or cannot be entered twice, so a search takes linear time.

const QUOTED = /"(?:[^"\\]|\\.){0,1000}"|(?<!\w)'[^']{0,1000}'(?!\w)/;
const URL_ADDRESS = /\b[a-z][a-z\d+]{1,15}:\/\/[^\s"'<>)]*[^\s"'<>).,;:]/;
const EMAIL_ADDRESS = /(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}/;
const UUID = /(?<![a-z\d])[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}(?![a-z\d])/;
/** IPv6 and hardware addresses. One digit is asked for, so that `Face::add` stays. */
const COLON_ADDRESS =
  /(?<![\w:])(?=[a-f:]{0,39}\d)[\da-f]{0,4}(?::[\da-f]{0,4}){1,6}:[\da-f]{1,4}(?:\.\d{1,3}){0,3}(?!\w)/;
const HEX_ID = /(?<![a-z\d])(?:0x[\da-f]+|(?=[a-f]{0,64}\d)[\da-f]{6,})(?![a-z\d])/;
/** With its fraction, and so also an IPv4 address and its port. Digits that end a word, as in `utf8`, stay. */
const NUMBER = /(?:(?<!\S)-)?(?<![a-z\d])\d+(?:[.:]\d+){0,8}/;

let varying: RegExp | undefined;

/** Writes `<*>` for what varies between messages of one kind. */
function mask(message: string): string {
  varying ??= new RegExp(
    [QUOTED, URL_ADDRESS, EMAIL_ADDRESS, UUID, COLON_ADDRESS, HEX_ID, NUMBER].map(({ source }) => source).join("|"),
    "gi",
  );
  return message.replace(varying, "<*>");
}

function* occurrences(text: string, part: string): Generator<Match> {
  for (let index = text.indexOf(part); index !== -1; index = text.indexOf(part, index + (part.length || 1))) {
    yield { 0: part, length: 1, index };
    if (index === text.length) return;
  }
}

/** What `$&`, `$1` and the like stand for in JavaScript. */
function expand(reference: string, match: Match, text: string): string {
  const whole = match[0] ?? "";
  switch (reference[1]) {
    case "$":
      return "$";
    case "&":
      return whole;
    case "`":
      return text.slice(0, match.index);
    case "'":
      return text.slice(match.index + whole.length);
    case "<":
      return new Map(Object.entries(match.groups ?? {})).get(reference.slice(2, -1)) ?? "";
    default: {
      const digits = Number(reference.slice(1)) < match.length ? reference.slice(1) : reference[1];
      const group = Number(digits);
      return group >= 1 && group < match.length ? (match[group] ?? "") + reference.slice(1 + digits.length) : reference;
    }
  }
}

/** As JavaScript's `replace` and `replaceAll`, but it refuses a text past the limit before it has built it. */
function replaceIn(text: string, wanted: string | Pattern, replacement: string, all: boolean): string {
  // There may be a match at each position, and each $ may stand for the whole text.
  const longest = (text.length + 1) * replacement.length * (replacement.includes("$") ? text.length + 1 : 1);
  const replaced = longest <= MAX_TEXT ? replaceNatively(text, wanted, replacement, all) : undefined;
  return replaced ?? replaceByMatches(text, wanted, replacement, all);
}

function replaceNatively(
  text: string,
  wanted: string | Pattern,
  replacement: string,
  all: boolean,
): string | undefined {
  if (wanted instanceof Pattern) return wanted.replace(text, replacement, all);
  if (!all) return text.replace(wanted, replacement);
  // V8's replaceAll builds a tree of strings, which is slow to write.
  const isPlain = wanted !== "" && !replacement.includes("$");
  return isPlain ? text.split(wanted).join(replacement) : text.replaceAll(wanted, replacement);
}

function replaceByMatches(text: string, wanted: string | Pattern, replacement: string, all: boolean): string {
  const isPattern = wanted instanceof Pattern;
  let pieces: string[] | undefined;
  let result = "";
  let done = 0;
  for (const match of isPattern ? wanted.matches(text) : occurrences(text, wanted)) {
    // `$<` begins a reference only if the pattern has named groups.
    pieces ??= replacement.split(match.groups ? /(\$(?:[$&`']|\d\d?|<[^>]*>))/ : /(\$(?:[$&`']|\d\d?))/);
    result += text.slice(done, match.index);
    for (let index = 0; index < pieces.length; index++) {
      result += index % 2 === 0 ? pieces[index] : expand(pieces[index], match, text);
      limitText(result.length);
    }
    done = match.index + (match[0]?.length ?? 0);
    if (!all && !(isPattern && wanted.isGlobal)) break;
  }
  return result + text.slice(done);
}
