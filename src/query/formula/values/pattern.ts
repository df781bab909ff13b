// Regular expressions that capture, replace and split, and that cannot hang a run any more than `~` can.

import { causeOf, UsageError } from "../../../base/failure";
import { loadRe2 } from "../../../base/libraries";
import { textForRe2, toRe2 } from "../../regex/re2";
import { compileRegex, type TextTest } from "../../regex/regex";

/** V8's fallback stops exponential backtracking but not quadratic, which is harmless only in a text this short. */
const SHORT_TEXT = 1000;
const CLASS_ESCAPE_OR_GROUP = /\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?<([^=!>][^>]*)>|(?!\?))/gs;
/** `toRe2` makes every group non-capturing, but leaves these anchors at its start, by which it is found again. */
const GROUP_MARK = "$^$^$^";

/** The whole match, and then each group. */
export interface Match extends ArrayLike<string | undefined> {
  readonly index: number;
  readonly groups?: Record<string, string | undefined>;
}

/** Prepares to search one text, and then finds the first match at or after a position. */
type Engine = (text: string) => (from: number) => Match | null;

function nativeEngine(source: string, flags: string): Engine {
  const regex = new RegExp(source, `${flags}g`);
  return (text) => (from) => {
    regex.lastIndex = from;
    return regex.exec(text);
  };
}

/** V8 can fall back on a linear engine when a match backtracks too much, but only for patterns that engine takes. */
function nativeEngineWithFallback({ source, flags }: RegExp): Engine | undefined {
  if (flags !== "") return undefined;
  loadV8().setFlagsFromString("--enable-experimental-regexp-engine");
  loadV8().setFlagsFromString("--enable-experimental-regexp-engine-on-excessive-backtracks");
  try {
    new RegExp(source, "l");
  } catch {
    return undefined;
  }
  // The group keeps V8 from reusing what it compiled for this source before the flags were set.
  return nativeEngine(`(?:${source})`, flags);
}

function compileForRe2(regex: RegExp) {
  const names: (string | undefined)[] = [];
  const marked = regex.source.replace(CLASS_ESCAPE_OR_GROUP, (token, name: string | undefined) => {
    if (!token.startsWith("(")) return token;
    names.push(name);
    return `(${GROUP_MARK}`;
  });
  const source = toRe2(new RegExp(marked, regex.flags)).replaceAll(`(?:${GROUP_MARK}`, "(");
  try {
    const compiled = loadRe2().RE2JS.compile((regex.multiline ? "(?m)" : "") + source);
    if (compiled.groupCount() === names.length) return { compiled, names };
  } catch {
    // RE2 has refused it for its size.
  }
  throw new UsageError(`the regular expression ${regex.source} is too large`, "use * or + in place of large counts");
}

/** For each position in what RE2 sees, the one in the text. Without the flag u, it sees a surrogate as two units. */
function positionsIn(text: string): number[] {
  const positions = text.split("").flatMap((unit, at) => (unit.isWellFormed() ? at : [at, at]));
  return positions.concat(text.length);
}

function linearEngine(regex: RegExp): Engine {
  const { compiled, names } = compileForRe2(regex);
  return (text) => {
    const seen = textForRe2(text, regex);
    const positions = seen.length === text.length ? undefined : positionsIn(text);
    const inText = (at: number) => positions?.[at] ?? at;
    const matcher = compiled.matcher(seen);
    const group = (index: number) =>
      matcher.start(index) < 0 ? undefined : text.slice(inText(matcher.start(index)), inText(matcher.end(index)));
    return (from) => {
      if (from > text.length || !matcher.find(positions?.indexOf(from, from) ?? from)) return null;
      const captures = names.map((_, index) => group(index + 1));
      const named = names.flatMap((name, index) => (name === undefined ? [] : [[name, captures[index]]]));
      const groups = named.length > 0 ? Object.fromEntries(named) : undefined;
      return Object.assign([group(0), ...captures], { index: inText(matcher.start()), groups });
    };
  };
}

function guardedEngine(regex: RegExp): Engine {
  if (!repeatsOrBranches(regex) || needsBacktracking(regex)) return nativeEngine(regex.source, regex.flags);
  const quick = nativeEngineWithFallback(regex);
  if (!quick) return linearEngine(regex);
  let linear: Engine | undefined;
  return (text) => {
    if (text.length <= SHORT_TEXT) return quick(text);
    linear ??= linearEngine(regex);
    return linear(text);
  };
}

function compile(source: string, flags: string): RegExp {
  const unknown = /[^gimsu]/.exec(flags)?.[0];
  if (unknown) throw new UsageError(`${unknown} is not a flag of a regular expression`, "the flags are g, i, m, s, u");
  const needsUnicode = /\\[pPu]\{|[\u{10000}-\u{10ffff}]/u.test(source);
  try {
    return new RegExp(source, [...new Set(flags.replaceAll("g", "") + (needsUnicode ? "u" : ""))].join(""));
  } catch (error) {
    const cause = causeOf(error).replace(/^.*: /s, "").toLowerCase();
    throw new UsageError(
      `${source} is not a regular expression: ${cause}`,
      "escape ( ) [ ] { } * + ? with a backslash",
    );
  }
}

/** For `~`, which needs no groups and so can use a quicker engine. */
export function patternTest(source: string, flags: string): TextTest {
  const regex = compile(source, flags);
  if (!regex.multiline && !regex.dotAll) return compileRegex(source, regex.ignoreCase, regex.unicode);
  const engine = guardedEngine(regex);
  return { test: (text) => engine(text)(0) !== null };
}

export class Pattern {
  readonly isGlobal: boolean;
  private readonly isUnicode: boolean;
  private readonly engine: Engine;

  constructor(source: string, flags: string) {
    const regex = compile(source, flags);
    this.isGlobal = flags.includes("g");
    this.isUnicode = regex.unicode;
    this.engine = guardedEngine(regex);
  }

  first(text: string): Match | null {
    return this.engine(text)(0);
  }

  *matches(text: string): Generator<Match> {
    const find = this.engine(text);
    for (let match = find(0); match; ) {
      yield match;
      const { index } = match;
      match = find(index + (match[0]?.length || (this.isUnicode && (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1)));
    }
  }

  /** As JavaScript splits: the groups of each separator are among the parts. */
  split(text: string): (string | undefined)[] {
    if (text === "") return this.first(text) ? [] : [text];
    const parts: (string | undefined)[] = [];
    let start = 0;
    for (const match of this.matches(text)) {
      const end = match.index + (match[0]?.length ?? 0);
      if (end === start || match.index === text.length) continue;
      parts.push(text.slice(start, match.index), ...Array.from(match).slice(1));
      start = end;
    }
    return [...parts, text.slice(start)];
  }
}
