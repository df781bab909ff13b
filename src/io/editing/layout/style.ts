import { KIB } from "../../../base/units";
import { Ascii, isCloser, isOpener } from "../../../kernel/ascii";
import type { Text } from "../storage";
import {
  commentsIn,
  endsLine,
  type Item,
  isBreak,
  itemsOf,
  skipBreak,
  skipComment,
  skipSpaces,
  skipTrivia,
  startsLine,
  writtenNameOf,
} from "./syntax";

const SAMPLE_SIZE = 4 * KIB;
const STRING_OR_COMMENT = /(")[^"\\]*(?:\\.[^"\\]*)*"?|\/\/[^\r\n]*|\/\*.*?\*\//gs;
/** So many of a container's last children are looked at for one like the value that is added. */
const MOST_MODELS = 32;

/** How a stretch of a document is spaced. What it does not show is taken from the stretch around it. */
export class Style {
  private sample: string | undefined;

  constructor(
    private readonly text: Text,
    private readonly start = 0,
    private readonly end = text.size,
    /** Those that it shows the layout of. */
    private readonly children: readonly Item[] = [],
    private readonly outer?: Style,
  ) {}

  inside({ valueStart, end }: Item, children: readonly Item[]): Style {
    return new Style(this.text, valueStart, end, children, this);
  }

  get newline(): string {
    return this.find(/(\r\n?|\n)/) ?? this.lastLineBreak();
  }

  get colon(): string {
    return this.find(/"( ?: ?)/) ?? (this.find(/(, |[[{,][\r\n])/) ? ": " : ":");
  }

  /** What follows a comma within a line. */
  get gap(): string {
    return this.find(/,( ?)[^\s\]}]/) ?? (this.colon.endsWith(" ") ? " " : "");
  }

  /** One level of indentation. */
  get step(): string {
    return this.find(/^(?=([ \t]*))\1\S.*?(?<=[[{])[ \t]*[\r\n]+\1([ \t]+)[^\s\]}]/m) ?? "  ";
  }

  /** Spaces a compact value as a child here, on a line with this indentation. */
  format(source: Text, value: Item, indent: string, isSpread = this.spreads(source, value)): string {
    const opener = source.at(value.valueStart);
    const children = isOpener(opener) ? itemsOf(source, value.valueStart) : [];
    if (children.length === 0) return source.slice(value.valueStart, value.end);
    const isObject = opener === Ascii.OpenBrace;
    const inner = isSpread ? indent + this.step : indent;
    const parts = children.map(
      (child) =>
        (isObject ? writtenNameOf(source, child) + this.colon : "") + this.format(source, child, inner, isSpread),
    );
    const padding = isSpread ? "" : (this.find(isObject ? /\{( ?)"/ : /\[( ?)[^\s\]]/) ?? "");
    const [first, between, last] = isSpread
      ? [this.newline + inner, this.newline + inner, this.newline + indent]
      : [padding, this.gap, padding];
    return (isObject ? "{" : "[") + first + parts.join(`,${between}`) + last + (isObject ? "}" : "]");
  }

  /** Whether a new container gives its children a line each: as its like among its siblings do, or else its parent. */
  private spreads(source: Text, { valueStart }: Item): boolean {
    const { text, children } = this;
    const opener = source.at(valueStart);
    if (!isOpener(opener)) return false;
    const model = children
      .slice(-MOST_MODELS)
      .findLast((child) => text.at(child.valueStart) === opener && child.end - child.valueStart > 2);
    if (model) return /[\r\n]/.test(text.slice(model.valueStart, Math.min(model.end, model.valueStart + SAMPLE_SIZE)));
    return this.outer !== undefined && children.length > 0 && startsLine(text, children[children.length - 1].start);
  }

  /** The last group of the pattern's first match. */
  private find(pattern: RegExp): string | undefined {
    const { text, start, end } = this;
    this.sample ??=
      indentAt(text, start) + text.slice(start, Math.min(end, start + SAMPLE_SIZE)).replace(STRING_OR_COMMENT, "$1$1");
    return pattern.exec(this.sample)?.at(-1) ?? this.outer?.find(pattern);
  }

  /** For a file whose first line is longer than a sample. */
  private lastLineBreak(): string {
    const { text } = this;
    return /\r\n?$/.exec(text.slice(Math.max(0, text.size - 2), text.size))?.[0] ?? "\n";
  }
}

/** The indentation of the line that holds `offset`. A very long line counts as having none. */
export function indentAt(text: Text, offset: number): string {
  let start = offset;
  while (start > 0 && !isBreak(text.at(start - 1))) if (offset - --start > SAMPLE_SIZE) return "";
  return text.slice(start, skipSpaces(text, start));
}

// What belongs to an item beside its value: the comments above it, its comma, and the comments that end its line.

export interface Punctuation {
  readonly hasCommas: boolean;
  readonly hasComments: boolean;
}

export interface Tail {
  /** The end of the value, or of the comments between it and its comma. */
  readonly bodyEnd: number;
  readonly comma: number | undefined;
  /** The comments after the comma lie from here to `end`. */
  readonly remarkStart: number;
  readonly end: number;
}

/** An item's own comments, for a place in another list. */
export interface Comments {
  readonly above: readonly string[];
  /** Those that end its line, with the spaces before them. */
  readonly remark: string;
}

export const NO_COMMENTS: Comments = { above: [], remark: "" };

/** `opener` is the bracket of the item's list, and is negative at the top of the file. */
export function commentsOf(text: Text, item: Item, opener: number, previous: Item | undefined): Comments {
  const punctuation = { hasCommas: opener >= 0, hasComments: true };
  const from =
    previous && previous.start > opener ? tailOf(text, previous.end, punctuation).end : Math.max(opener + 1, 0);
  const { bodyEnd, remarkStart, end } = tailOf(text, item.end, punctuation);
  const above = [
    ...commentsIn(text, headOf(text, from, item.start), item.valueStart),
    ...commentsIn(text, item.end, bodyEnd),
  ];
  return { above, remark: text.slice(remarkStart, end) };
}

/** Comments on a line each, to stand before an item. */
export function linesOf(comments: readonly string[], lineBreak: string): string {
  return comments.map((comment) => comment + lineBreak).join("");
}

export function tailOf(text: Text, valueEnd: number, { hasCommas, hasComments }: Punctuation): Tail {
  const next = hasCommas ? skipTrivia(text, valueEnd) : undefined;
  const comma = next !== undefined && text.at(next) === Ascii.Comma ? next : undefined;
  const bodyEnd = comma !== undefined && text.slice(valueEnd, comma).includes("/") ? comma : valueEnd;
  const remarkStart = comma === undefined ? valueEnd : comma + 1;
  return { bodyEnd, comma, remarkStart, end: hasComments ? endOfRemark(text, remarkStart) : remarkStart };
}

/** Comments that stand before another item on the line are that item's. */
function endOfRemark(text: Text, start: number): number {
  let end = start;
  for (let at = skipSpaces(text, end); skipComment(text, at) > at; at = skipSpaces(text, end))
    end = skipComment(text, at);
  return endsLine(text, end) || isCloser(text.at(skipSpaces(text, end))) ? end : start;
}

/**
 * The start of an item's own comments, which lie after `from`. A comment that a blank line sets apart is no item's, and
 * nor is one that ends the line of the opening bracket.
 */
export function headOf(text: Text, from: number, itemStart: number): number {
  let head = itemStart;
  let isLineUsed = false;
  for (let at = skipSpaces(text, from), isFirstLine = from > 0; at < itemStart; at = skipSpaces(text, at)) {
    const commentEnd = skipComment(text, at);
    if (commentEnd > at && commentEnd <= itemStart) {
      head = Math.min(head, at);
      isLineUsed = true;
      at = commentEnd;
    } else if (isBreak(text.at(at))) {
      if (isFirstLine || !isLineUsed) head = itemStart;
      isFirstLine = isLineUsed = false;
      at = skipBreak(text, at);
    } else {
      head = itemStart;
      at++;
    }
  }
  return head;
}
