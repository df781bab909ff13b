// Finds the way through JSON that has been validated, and that may have comments and trailing commas.

import { Ascii, isCloser, isOpener } from "../../../kernel/ascii";
import { OUTSIDE, type Text } from "../storage";

const BYTE_ORDER_MARK = "\xef\xbb\xbf";

/** A record, a member or an element. Before its value there may be a name and a colon, or a log line's prefix. */
export interface Item {
  readonly start: number;
  readonly valueStart: number;
  readonly end: number;
}

export function isBreak(byte: number): boolean {
  return byte === Ascii.LineFeed || byte === Ascii.CarriageReturn;
}

function isSpace(byte: number): boolean {
  return byte === Ascii.Space || byte === Ascii.Tab;
}

export function skipSpaces(text: Text, start: number): number {
  let at = start;
  while (isSpace(text.at(at))) at++;
  return at;
}

export function skipSpacesBack(text: Text, end: number): number {
  let at = end;
  while (isSpace(text.at(at - 1))) at--;
  return at;
}

/** Moves past one line break, if one stands here. */
export function skipBreak(text: Text, at: number): number {
  if (text.at(at) === Ascii.CarriageReturn && text.at(at + 1) === Ascii.LineFeed) return at + 2;
  return isBreak(text.at(at)) ? at + 1 : at;
}

export function skipWhitespace(text: Text, start: number): number {
  let at = start;
  for (let byte = text.at(at); isSpace(byte) || isBreak(byte); byte = text.at(at)) at++;
  return at;
}

/** Moves past one comment, if one stands here, but not past the line break that ends it. */
export function skipComment(text: Text, start: number): number {
  if (text.at(start) !== Ascii.Slash) return start;
  let at = start + 2;
  if (text.at(start + 1) === Ascii.Slash) {
    while (at < text.size && !isBreak(text.at(at))) at++;
    return at;
  }
  if (text.at(start + 1) !== Ascii.Star) return start;
  while (at < text.size && !(text.at(at) === Ascii.Star && text.at(at + 1) === Ascii.Slash)) at++;
  return at + 2;
}

/** Moves past white space and comments. */
export function skipTrivia(text: Text, start: number): number {
  let at = skipWhitespace(text, start);
  for (let end = skipComment(text, at); end > at; end = skipComment(text, at)) at = skipWhitespace(text, end);
  return at;
}

export function startsLine(text: Text, offset: number): boolean {
  const start = skipSpacesBack(text, offset);
  if (start === 0 || isBreak(text.at(start - 1))) return true;
  return start === BYTE_ORDER_MARK.length && text.slice(0, start) === BYTE_ORDER_MARK;
}

export function endsLine(text: Text, offset: number): boolean {
  const next = text.at(skipSpaces(text, offset));
  return next === OUTSIDE || isBreak(next);
}

function endOfString(text: Text, start: number): number {
  let at = start + 1;
  for (let byte = text.at(at); byte !== Ascii.Quote && byte !== OUTSIDE; byte = text.at(at)) {
    at += byte === Ascii.Backslash ? 2 : 1;
  }
  return at + 1;
}

/** Whether the byte can be part of a number or of a word such as `true`. */
export function isBare(byte: number): boolean {
  const letter = byte | Ascii.CaseBit;
  const isAlphanumeric = (byte >= Ascii.Zero && byte <= Ascii.Zero + 9) || (letter >= 0x61 && letter <= 0x7a);
  return isAlphanumeric || byte === Ascii.Minus || byte === Ascii.Dot || byte === 0x2b;
}

function endOfValue(text: Text, start: number): number {
  let at = start;
  while (isBare(text.at(at))) at++;
  if (at > start) return at;
  let depth = 0;
  do {
    const byte = text.at(at);
    if (isOpener(byte)) depth++;
    else if (isCloser(byte)) depth--;
    at =
      byte === Ascii.Quote
        ? endOfString(text, at)
        : byte === Ascii.Slash
          ? Math.max(skipComment(text, at), at + 1)
          : at + 1;
  } while (depth > 0 && at < text.size);
  return at;
}

export function itemsOf(text: Text, container: number): Item[] {
  const isObject = text.at(container) === Ascii.OpenBrace;
  const children: Item[] = [];
  for (let start = skipTrivia(text, container + 1); start < text.size && !isCloser(text.at(start)); ) {
    const valueStart = isObject ? skipTrivia(text, skipTrivia(text, endOfString(text, start)) + 1) : start;
    const end = endOfValue(text, valueStart);
    children.push({ start, valueStart, end });
    start = skipTrivia(text, end);
    if (text.at(start) === Ascii.Comma) start = skipTrivia(text, start + 1);
  }
  return children;
}

/** A member's name as it is written, with its quotes. */
export function writtenNameOf(text: Text, { start }: Item): string {
  return text.slice(start, endOfString(text, start));
}

/** The value's tokens, with nothing between them. */
export function compactValueOf(text: Text, { valueStart, end }: Item): string {
  const parts: string[] = [];
  let kept = valueStart;
  for (let at = valueStart; at < end; ) {
    const next = text.at(at) === Ascii.Quote ? at : skipIgnored(text, at);
    if (next > at) {
      parts.push(text.slice(kept, at));
      kept = at = next;
    } else at = text.at(at) === Ascii.Quote ? endOfString(text, at) : at + 1;
  }
  return parts.join("") + text.slice(kept, end);
}

export function hasComment(text: Text, start: number, end: number): boolean {
  for (let at = start; at < end; at = text.at(at) === Ascii.Quote ? endOfString(text, at) : at + 1) {
    if (skipComment(text, at) > at) return true;
  }
  return false;
}

export function commentsIn(text: Text, start: number, end: number): string[] {
  const comments: string[] = [];
  for (let at = start; at < end; ) {
    const commentEnd = skipComment(text, at);
    if (commentEnd > at) comments.push(text.slice(at, commentEnd));
    at = text.at(at) === Ascii.Quote ? endOfString(text, at) : Math.max(commentEnd, at + 1);
  }
  return comments;
}

/** Moves past white space, comments and a trailing comma. */
function skipIgnored(text: Text, start: number): number {
  const at = skipTrivia(text, start);
  if (text.at(at) !== Ascii.Comma) return at;
  const next = skipTrivia(text, at + 1);
  return isCloser(text.at(next)) ? next : at;
}

/** Whether an item has the same name and value as one that is compact. */
export function isSameItem(text: Text, item: Item, compactText: Text, compact: Item): boolean {
  return endOfSameTokens(text, item.start, compactText, compact.start, compact.end) === item.end;
}

/** Whether an item has the same value as one that is compact. */
export function hasSameValue(text: Text, item: Item, compactText: Text, compact: Item): boolean {
  return endOfSameTokens(text, item.valueStart, compactText, compact.valueStart, compact.end) === item.end;
}

/** Where the compact tokens end in `text`, if they stand there from `start`. */
function endOfSameTokens(text: Text, start: number, compact: Text, from: number, to: number): number | undefined {
  let at = start;
  let isInString = false;
  let isEscaped = false;
  for (let other = from; other < to; other++, at++) {
    const byte = compact.at(other);
    if (text.at(at) !== byte) {
      if (isInString) return undefined;
      at = skipIgnored(text, at);
      if (text.at(at) !== byte) return undefined;
    }
    if (byte === Ascii.Quote && !isEscaped) isInString = !isInString;
    isEscaped = byte === Ascii.Backslash && !isEscaped;
  }
  return at;
}
