// Regular expressions that capture, replace and split, and that cannot hang a run any more than `~` can.

import { UsageError } from "../../../base/failure";
import type { Match } from "../../regex/engines";
import { compileRegex, type Regex } from "../../regex/regex";

export class Pattern {
  readonly isGlobal: boolean;
  private readonly regex: Regex;

  constructor(source: string, flags: string) {
    const unknown = /[^gimsu]/.exec(flags)?.[0];
    if (unknown)
      throw new UsageError(`${unknown} is not a flag of a regular expression`, "the flags are g, i, m, s, u");
    this.isGlobal = flags.includes("g");
    this.regex = compileRegex(source, false, flags.replaceAll("g", ""));
  }

  test(text: string): boolean {
    return this.regex.test(text);
  }

  first(text: string): Match | null {
    return this.regex.searchIn(text)(0);
  }

  /** Undefined if the text must be gone through by its `matches`. */
  replace(text: string, replacement: string, all: boolean): string | undefined {
    return this.regex.replace?.(text, replacement, all || this.isGlobal);
  }

  *matches(text: string): Generator<Match> {
    const find = this.regex.searchIn(text);
    for (let match = find(0); match; ) {
      yield match;
      const { index } = match;
      match = find(
        index + (match[0]?.length || (this.regex.isUnicode && (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1)),
      );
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
