// Reads the source of a valid JavaScript regular expression into a tree.

export interface Character {
  readonly kind: "character";
  /** A letter, an escape or a class. */
  readonly token: string;
  /** The flags that hold here, which a group such as `(?i:…)` can change. */
  readonly flags: string;
}

export interface Repeat {
  readonly kind: "repeat";
  readonly body: PatternNode;
  readonly least: number;
  readonly most: number;
  readonly isLazy: boolean;
}

/** A group that captures has a number, from 1. */
export interface PatternGroup {
  readonly kind: "sequence" | "choice";
  readonly parts: readonly PatternNode[];
  readonly capture?: { readonly number: number; readonly name: string | undefined };
}

export type PatternNode = Character | Repeat | { readonly kind: "assertion"; readonly token: string } | PatternGroup;

const ESCAPE = String.raw`\\(?:[upP]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[0-3][0-7]{0,2}|[4-7][0-7]?|.)`;
const ESCAPED_PAIR = String.raw`\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}`;
const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`;
const GROUP_START = String.raw`\(\?(?:<?[=!]|<[^>]*>|[a-z-]*:)`;
const QUANTIFIER = String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})\??`;
const CAPTURING = /^\((?:\?<(.*)>)?$/;
const LONG_QUANTIFIERS: Readonly<Record<string, string>> = { "*": "{0,}", "+": "{1,}", "?": "{0,1}" };

function tokensOf({ source, unicode }: RegExp): string[] {
  const forms = [...(unicode ? [ESCAPED_PAIR] : []), ESCAPE, CLASS, GROUP_START, QUANTIFIER, "."];
  return source.match(new RegExp(forms.join("|"), unicode ? "gsu" : "gs")) ?? [];
}

/**
 * Lookaround and back-references, which no linear engine can run. Without such a group, `\1` and `\k` are text.
 * The line anchors of `(?m:…)` are lookaround too, since RE2 knows only one of JavaScript's four line ends.
 */
function needsBacktracking(tokens: readonly string[]): boolean {
  const groups = tokens.filter((token) => CAPTURING.test(token));
  const refersBack = (token: string) =>
    token === "\\k"
      ? groups.some((group) => group !== "(")
      : /^\\[1-9]/.test(token) && Number(token.slice(1)) <= groups.length;
  return tokens.some((token) => /^\(\?(<?[=!]|[is]*m)/.test(token) || refersBack(token));
}

/** Undefined for a pattern that only a backtracking engine can run. */
export function parsePattern(regex: RegExp): PatternNode | undefined {
  const tokens = tokensOf(regex);
  if (needsBacktracking(tokens)) return undefined;
  let [next, captures] = [0, 0];
  const captureOf = (token: string) =>
    CAPTURING.test(token) ? { number: ++captures, name: CAPTURING.exec(token)?.[1] } : undefined;
  const group = (flags: string, capture?: PatternGroup["capture"]): PatternNode => {
    const branches: PatternNode[][] = [[]];
    for (let token = tokens[next++]; token !== undefined && token !== ")"; token = tokens[next++]) {
      const parts = branches[branches.length - 1];
      const counts = countsOf(token);
      if (counts) parts.push({ kind: "repeat", body: parts.splice(-1)[0], ...counts });
      else if (token === "|") branches.push([]);
      else if (token.startsWith("(")) parts.push(group(flagsInside(token, flags), captureOf(token)));
      else
        parts.push(/^([$^]|\\[bB])$/.test(token) ? { kind: "assertion", token } : { kind: "character", token, flags });
    }
    const sequences = branches.map((parts): PatternGroup => ({ kind: "sequence", parts }));
    return sequences.length === 1 ? { ...sequences[0], capture } : { kind: "choice", parts: sequences, capture };
  };
  const whole = group(regex.flags);
  return regex.multiline && tellsLineEndsApart(whole) ? undefined : whole;
}

/** Under the flag m, RE2 is shown every line end as a line feed. */
function tellsLineEndsApart(pattern: PatternNode): boolean {
  if (pattern.kind !== "character") return partsOf(pattern).some(tellsLineEndsApart);
  const matched = "\n\r\u2028\u2029".match(new RegExp(pattern.token, `${pattern.flags}g`));
  return matched !== null && matched.length < 4;
}

export function partsOf(pattern: PatternNode): readonly PatternNode[] {
  return pattern.kind === "repeat" ? [pattern.body] : "parts" in pattern ? pattern.parts : [];
}

function countsOf(token: string): Omit<Repeat, "kind" | "body"> | undefined {
  const [, low, comma, high] = /^\{(\d+)(,?)(\d*)\}/.exec(LONG_QUANTIFIERS[token[0]] ?? token) ?? [];
  if (low === undefined) return undefined;
  return {
    least: Number(low),
    most: comma === "" ? Number(low) : high === "" ? Infinity : Number(high),
    isLazy: token.length > 1 && token.endsWith("?"),
  };
}

function flagsInside(groupStart: string, flags: string): string {
  const [, added = "", removed = ""] = /^\(\?([a-z]*)-?([a-z]*):/.exec(groupStart) ?? [];
  return [...new Set(flags + added)].filter((flag) => !removed.includes(flag)).join("");
}

/** The one character that a token spells out, if it does so plainly. */
export function literalOf({ token }: Character): string | undefined {
  return /^(?:[^.\\]|\\[^\w])$/su.test(token) ? token.replace(/^\\/, "") : undefined;
}
