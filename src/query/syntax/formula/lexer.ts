// Reads the tokens of a formula. The parser says what may come next, since / % * and . each begin two kinds of token.

import { parseDuration } from "../../../base/units";
import { SECONDS_PER_DAY } from "../../time/instant";
import { parseCalendarStep } from "../../time/periods";
import { endOfQuoted, findOutside } from "../quotes";
import { type Form, FormulaError } from "../tree";
import { hintForHabit } from "./habits";

const ESCAPES: Partial<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };
const NAME = String.raw`[\p{L}\p{M}\p{N}_$@]+`;

export class Lexer {
  private readonly name = new RegExp(NAME, "uy");

  constructor(
    readonly text: string,
    /** The end of the last token. */
    public at: number,
  ) {}

  /** The start of the next token. */
  get next(): number {
    let { at } = this;
    while (/\s/.test(this.text.charAt(at))) at++;
    return at;
  }

  /** Takes what a sticky pattern matches at `from`, which is by default after any white space. */
  take(pattern: RegExp, from = this.next): string | undefined {
    pattern.lastIndex = from;
    const token = pattern.exec(this.text)?.[0];
    if (token !== undefined) this.at = from + token.length;
    return token;
  }

  takeSymbol(symbol: string, from = this.next): boolean {
    const isThere = this.text.startsWith(symbol, from);
    if (isThere) this.at = from + symbol.length;
    return isThere;
  }

  takeName(from = this.next): string | undefined {
    return this.take(this.name, from);
  }

  /** Takes a name only if it is one of `words`. */
  takeWord(...words: string[]): string | undefined {
    const { at } = this;
    const name = this.takeName();
    if (name !== undefined && words.includes(name)) return name;
    this.at = at;
    return undefined;
  }

  /** Takes a name and the ( right after it. */
  takeCallee(from = this.next): string | undefined {
    const { at } = this;
    const name = this.takeName(from);
    if (name !== undefined && this.takeSymbol("(", this.at)) return name;
    this.at = at;
    return undefined;
  }

  expect(symbol: string): void {
    if (!this.takeSymbol(symbol)) throw this.unexpected(symbol);
  }

  unexpected(wanted: string): FormulaError {
    const { text, next } = this;
    const hint = hintForHabit(text.slice(next), text.slice(0, next).trimEnd());
    if (next === text.length) return this.error(`${wanted} is missing at the end`, hint);
    const found = this.takeName() ?? String.fromCodePoint(text.codePointAt(next) ?? 0);
    return this.error(`${found} stands where ${wanted} should`, hint, next);
  }

  error(problem: string, hint?: string, at = this.next): FormulaError {
    return new FormulaError(this.text, at, problem, hint);
  }

  /** A number, duration, quoted string, regular expression, true, false or null. */
  takeLiteral(): Form | undefined {
    const word = this.takeWord("true", "false", "null");
    if (word !== undefined) return { kind: "json", json: word };
    const quote = this.take(/["']/y);
    if (quote !== undefined) return { kind: "string", text: this.takeText([quote]).text };
    return this.takeNumber() ?? this.takeRegex();
  }

  /** Takes the inside of a string, and the first of `ends` that follows. */
  takeText(ends: readonly string[]): { text: string; end: string } {
    const opening = this.at - 1;
    for (let text = ""; this.at < this.text.length; ) {
      const end = ends.find((symbol) => this.takeSymbol(symbol, this.at));
      if (end !== undefined) return { text, end };
      text += this.text[this.at] === "\\" ? this.takeEscape() : this.text[this.at++];
    }
    throw this.error(`a string has no closing ${ends[0]}`, undefined, opening);
  }

  private takeEscape(): string {
    const escaped = this.take(/\\(u[\da-fA-F]{4}|[bfnrt"'`$/\\])/y, this.at)?.slice(1);
    if (escaped === undefined) {
      throw this.error("a string has an unknown escape", "double the backslash, or write a /regex/", this.at);
    }
    if (escaped.length > 1) return String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    return ESCAPES[escaped] ?? escaped;
  }

  private takeNumber(): Form | undefined {
    const start = this.next;
    const token = this.take(/\d(?:[eE][+-]\d|\.\d|\w)*/y);
    if (token === undefined) return undefined;
    if (/^(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(token)) return { kind: "json", json: token };
    const step = parseCalendarStep(token);
    if (step) return { kind: "duration", seconds: step.months > 0 ? undefined : step.days * SECONDS_PER_DAY, step };
    const millis = parseDuration(token);
    if (millis !== undefined) return { kind: "duration", seconds: Number((millis / 1000).toPrecision(15)) };
    const hint = `a duration is written as 500ms, 30s, 15m, 2h, 7d, 2w, 1mo or 1y, text in quotes, and a field as .["${token}"]`;
    throw this.error(`${token} is not a number`, hint, start);
  }

  private takeRegex(): Form | undefined {
    const token = this.take(/\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+\/[a-z]*/sy);
    if (token === undefined) return undefined;
    const slash = token.lastIndexOf("/");
    return { kind: "regex", source: token.slice(1, slash), flags: token.slice(slash + 1) };
  }

  /** Finds how far a path reaches. It stops before the name of a method. */
  takePath(): string | undefined {
    const start = this.next;
    if (this.take(/\.\d+(?![\w.[])/y)) {
      throw this.error("a number starts with a dot", "write 0.5 for a number, and .[5] for an element", start);
    }
    if (this.text[start] === ".") this.at = start;
    else if (!this.take(/%(?:index|key|path|file|line|prefix)\b|\*\*?/y) && !this.takeName()) return undefined;
    while (this.takeStep());
    if (this.at > start) return this.text.slice(start, this.at);
    // In `.trim()` the one dot is both the record and the method's.
    if (!this.takeSymbol(".") || this.takeCallee(this.at)) this.at = start;
    return ".";
  }

  private takeStep(): boolean {
    const { text, at } = this;
    const from = text[at] === "." ? at + 1 : at;
    if (text[from] === "[") {
      const closer = findOutside(text, (position) => text[position] === "]", from + 1);
      if (closer === -1) throw this.error("a [ has no ]", undefined, from);
      this.at = closer + 1;
    } else if (from > at) {
      if (this.takeCallee(from)) this.at = at;
      else if (!this.takeName(from) && !this.take(/\*\*?/y, from)) this.at = endOfQuoted(text, from) ?? at;
    }
    return this.at > at;
  }
}
