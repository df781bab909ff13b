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
  readonly body: Pattern;
  readonly least: number;
  readonly most: number;
}

export type Pattern =
  | Character
  | Repeat
  | { readonly kind: "assertion"; readonly token: string }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Pattern[] };

const ESCAPE = String.raw`\\(?:[upP]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[0-3][0-7]{0,2}|[4-7][0-7]?|.)`;
const ESCAPED_PAIR = String.raw`\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}`;
const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`;
const GROUP_START = String.raw`\(\?(?:<?[=!]|<[^>]*>|[a-z-]*:)`;
const QUANTIFIER = String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})\??`;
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
  const groups = tokens.filter((token) => /^\((\?<.*>)?$/.test(token));
  const refersBack = (token: string) =>
    token === "\\k"
      ? groups.some((group) => group !== "(")
      : /^\\[1-9]/.test(token) && Number(token.slice(1)) <= groups.length;
  return tokens.some((token) => /^\(\?(<?[=!]|[is]*m)/.test(token) || refersBack(token));
}

/** Undefined for a pattern that only a backtracking engine can run. */
export function parsePattern(regex: RegExp): Pattern | undefined {
  const tokens = tokensOf(regex);
  if (needsBacktracking(tokens)) return undefined;
  let next = 0;
  const group = (flags: string): Pattern => {
    const branches: Pattern[][] = [[]];
    for (let token = tokens[next++]; token !== undefined && token !== ")"; token = tokens[next++]) {
      const parts = branches[branches.length - 1];
      const counts = countsOf(token);
      if (counts) parts.push({ kind: "repeat", body: parts.splice(-1)[0], ...counts });
      else if (token === "|") branches.push([]);
      else if (token.startsWith("(")) parts.push(group(flagsInside(token, flags)));
      else
        parts.push(/^([$^]|\\[bB])$/.test(token) ? { kind: "assertion", token } : { kind: "character", token, flags });
    }
    const sequences = branches.map((parts): Pattern => ({ kind: "sequence", parts }));
    return sequences.length === 1 ? sequences[0] : { kind: "choice", parts: sequences };
  };
  return group(regex.flags);
}

/** Whether a repeat is lazy changes which match is found, but not whether there is one. */
function countsOf(token: string): { least: number; most: number } | undefined {
  const [, low, comma, high] = /^\{(\d+)(,?)(\d*)\}/.exec(LONG_QUANTIFIERS[token[0]] ?? token) ?? [];
  if (low === undefined) return undefined;
  return { least: Number(low), most: comma === "" ? Number(low) : high === "" ? Infinity : Number(high) };
}

function flagsInside(groupStart: string, flags: string): string {
  const [, added = "", removed = ""] = /^\(\?([a-z]*)-?([a-z]*):/.exec(groupStart) ?? [];
  return [...new Set(flags + added)].filter((flag) => !removed.includes(flag)).join("");
}

/** The one character that a token spells out, if it does so plainly. */
export function literalOf({ token }: Character): string | undefined {
  return /^(?:[^.\\]|\\[^\w])$/su.test(token) ? token.replace(/^\\/, "") : undefined;
}
