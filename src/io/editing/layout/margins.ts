// What belongs to an item beside its value: the comments above it, its comma, and the comments that end its line.

import { Ascii, isCloser } from "../../../kernel/ascii";
import type { Text } from "../storage/text";
import { commentsIn, endsLine, type Item, isBreak, skipBreak, skipComment, skipSpaces, skipTrivia } from "./syntax";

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
