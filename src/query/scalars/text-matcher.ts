import { stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes } from "../../kernel/heap";
import { Candidates } from "./candidates";
import { foldCase, normalise } from "./normalising";

/** Tests a string value, be it a member's name or a field. */
export interface Matcher {
  matches(string: Value): boolean;
}

export type Fold = (text: string) => string;

export const keepCase: Fold = (text) => text;

/** The form in which the values of conditions are compared. */
export function comparableText(ignoreCase: boolean): Fold {
  return ignoreCase ? (text) => normalise(foldCase(text)) : normalise;
}

/** Compares strings with one text. Most are settled on their bytes, without being decoded. */
export class TextMatcher implements Matcher {
  private readonly text: string;
  /** The leading characters that JSON writes as one byte each, then the closing quote if that is all of them. */
  private readonly plainStart: Buffer;
  private readonly isAllPlain: boolean;
  private candidates: Candidates | undefined;

  constructor(
    text: string,
    private readonly ignoreCase: boolean,
    private readonly fold: Fold = ignoreCase ? foldCase : keepCase,
  ) {
    this.text = fold(text);
    const plainLength = this.text.search(/[^ -~]|["\\]/);
    this.isAllPlain = plainLength === -1;
    // An accent may belong to the letter before it.
    this.plainStart = Buffer.from(this.isAllPlain ? `${this.text}"` : this.text.slice(0, Math.max(0, plainLength - 1)));
  }

  matches(string: Value): boolean {
    const { plainStart, ignoreCase } = this;
    for (let offset = 0; offset < plainStart.length; offset++) {
      const byte = bytes[string + 1 + offset];
      if ((ignoreCase ? toLowerAscii(byte) : byte) === plainStart[offset]) continue;
      return (byte === Ascii.Backslash || byte >= Ascii.FirstNonAscii) && this.matchesDecoded(string);
    }
    return this.isAllPlain || this.matchesDecoded(string);
  }

  private matchesDecoded(string: Value): boolean {
    this.candidates ??= new Candidates([this.text]);
    return this.candidates.has(string) && this.fold(stringOf(string)) === this.text;
  }
}

function toLowerAscii(byte: number): number {
  return byte >= Ascii.UpperA && byte <= Ascii.UpperZ ? byte | Ascii.CaseBit : byte;
}

/** Matches names against a pattern in which `*` stands for any text. */
export class PatternMatcher implements Matcher {
  private readonly parts: string[];
  private readonly fold: Fold;

  constructor(pattern: string, ignoreCase: boolean) {
    this.fold = ignoreCase ? foldCase : keepCase;
    this.parts = this.fold(pattern).split("*");
  }

  matches(string: Value): boolean {
    return this.matchesText(stringOf(string));
  }

  matchesText(name: string): boolean {
    const { parts } = this;
    const text = this.fold(name);
    if (!text.startsWith(parts[0])) return false;
    let at = parts[0].length;
    for (let index = 1; index < parts.length - 1; index++) {
      const found = text.indexOf(parts[index], at);
      if (found === -1) return false;
      at = found + parts[index].length;
    }
    const last = parts[parts.length - 1];
    return text.length - last.length >= at && text.endsWith(last);
  }
}
