import type { Palette } from "../../../base/palette";

/** The white space between the tokens of JSON. */
export interface Spacing {
  readonly indent: string;
  /** The levels of nesting whose children get a line each. */
  readonly levels: number;
  readonly newline: string;
}

export interface JsonStyle extends Spacing {
  readonly palette: Palette;
  /** Tokens are painted, and characters that could command a terminal are escaped. */
  readonly isForTerminal: boolean;
  readonly sortsKeys: boolean;
  /** Tabs in a record stand for comments that were blanked out. */
  readonly dropsTabs: boolean;
}

export const COMPACT: Spacing = { indent: "", levels: 0, newline: "\n" };
export const PRETTY: Spacing = { indent: "  ", levels: Infinity, newline: "\n" };

/** The spacing of the JSON that starts with `text`. */
export function spacingOf(text: string): Spacing {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const [, opener, indent, firstLine] = /^\s*([[{])[ \t]*[\r\n]+([ \t]*)(\S.*)/.exec(text) ?? [];
  if (opener === undefined || /^[\]}]/.test(firstLine)) return { ...COMPACT, newline };
  const hasRecordPerLine = opener === "[" && /^[[{]\s*[^\s\]}]/.test(firstLine);
  return { indent, levels: hasRecordPerLine ? 1 : Infinity, newline };
}
