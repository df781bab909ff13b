// Passes over a valid container a block at a time, with a bit for each byte. No step waits for the end of a string.

import { Ascii, LONGEST_ESCAPE } from "../ascii";
import { itemOf, setItem } from "./columns";
import { byteAt, leaveCount } from "./state";
import { bitsOf, blanks, equalTo, LANES } from "./vectors";

const BLOCK = 2 * LANES;

export function skipBlanks(start: i32): i32 {
  let at = start;
  while (byteAt(at) <= Ascii.Space) at++;
  return at;
}

/** One that follows an odd number of backslashes is text. */
export function isEscaped(quote: i32): bool {
  let backslashes = 0;
  while (byteAt(quote - 1 - backslashes) === Ascii.Backslash) backslashes++;
  return backslashes % 2 === 1;
}

function bytesEqual(block: i32, byte: i32): i32 {
  return bitsOf(equalTo(v128.load(block), byte), equalTo(v128.load(block, LANES), byte));
}

/** The quotes that open or close a string. */
function quotesIn(block: i32): i32 {
  let quotes = inline.always(bytesEqual(block, Ascii.Quote));
  for (let rest = quotes & inline.always(bytesEqual(block - 1, Ascii.Backslash)); rest !== 0; rest &= rest - 1) {
    if (isEscaped(block + ctz(rest))) quotes ^= rest & -rest;
  }
  return quotes;
}

/** The bytes from each opening quote up to its closing one, given those of the block before. */
function stringsIn(quotes: i32, before: i32): i32 {
  let inside = quotes ^ (quotes << 1);
  inside ^= inside << 2;
  inside ^= inside << 4;
  inside ^= inside << 8;
  inside ^= inside << 16;
  return inside ^ (before >> 31);
}

function withCaseBit(bytes: v128): v128 {
  return v128.or(bytes, i8x16.splat(<i8>Ascii.CaseBit));
}

function brackets(bytes: v128): v128 {
  const asBraces = withCaseBit(bytes);
  return v128.or(equalTo(asBraces, Ascii.OpenBrace), equalTo(asBraces, Ascii.CloseBrace));
}

function bracketsIn(block: i32): i32 {
  return bitsOf(inline.always(brackets(v128.load(block))), inline.always(brackets(v128.load(block, LANES))));
}

export function isContainer(value: i32): bool {
  return (byteAt(value) | Ascii.CaseBit) === Ascii.OpenBrace;
}

/** Makes a container of children that each follow a comma. The first comma gives way. Returns the end. */
export function enclose(start: i32, end: i32, opener: i32): i32 {
  const closer = max(end, start + 1);
  store<u8>(start, opener);
  store<u8>(closer, opener === Ascii.OpenBrace ? Ascii.CloseBrace : Ascii.CloseBracket);
  return closer + 1;
}

export function endOfContainer(opener: i32): i32 {
  let depth = 1;
  let strings = 0;
  let block = opener + 1;
  while (true) {
    strings = inline.always(stringsIn(inline.always(quotesIn(block)), strings));
    for (let rest = inline.always(bracketsIn(block)) & ~strings; rest !== 0; rest &= rest - 1) {
      depth += isContainer(block + ctz(rest)) ? 1 : -1;
      if (depth === 0) return block + ctz(rest) + 1;
    }
    block += BLOCK;
  }
}

/**
 * Lists up to `capacity` elements, from the one after an opening bracket or a comma. Returns whether that was the rest of
 * their array, and leaves in the workspace how many there are.
 */
export function listAfter(separator: i32, list: i32, capacity: i32): bool {
  let count = 1;
  let depth = 0;
  let strings = 0;
  setItem(list, 0, inline.always(skipBlanks(separator + 1)));
  let block = separator + 1;
  while (true) {
    strings = inline.always(stringsIn(inline.always(quotesIn(block)), strings));
    const marks = inline.always(bracketsIn(block)) | inline.always(bytesEqual(block, Ascii.Comma));
    for (let rest = marks & ~strings; rest !== 0; rest &= rest - 1) {
      const at = block + ctz(rest);
      if (byteAt(at) !== Ascii.Comma) depth += isContainer(at) ? 1 : -1;
      else if (depth === 0 && count < capacity) setItem(list, count++, inline.always(skipBlanks(at + 1)));
      else if (depth === 0) {
        leaveCount(count);
        return false;
      }
      if (depth < 0) {
        leaveCount(count);
        return true;
      }
    }
    block += BLOCK;
  }
}

/** The places with a colon or a blank after them, and before them a letter, an escape or a byte that is not ASCII. */
function mayEndName(at: i32, letter: i32): v128 {
  const last = v128.load(at - 1);
  const next = v128.load(at, 1);
  const endsInEscape = equalTo(v128.load(at - LONGEST_ESCAPE), Ascii.Backslash);
  // A byte that is not ASCII has the high bit of its lane already.
  const mayFit = v128.or(v128.or(equalTo(withCaseBit(last), letter), endsInEscape), last);
  return v128.and(mayFit, v128.or(equalTo(next, Ascii.Colon), blanks(next)));
}

/** The opening quote of the string that ends at `closer` if it is a name, and otherwise 0. */
function nameEndingAt(closer: i32): i32 {
  if (byteAt(skipBlanks(closer + 1)) !== Ascii.Colon) return 0;
  let at = closer - 1;
  while (byteAt(at) !== Ascii.Quote || byteAt(at - 1) === Ascii.Backslash) at--;
  return at;
}

/**
 * Lists the names at any depth in a container that may end in a letter, in either case, each with an address that
 * stands for its object. `open` has a word for each of `levels`, and deeper objects share the last. Returns how many
 * names there are, of which it lists `capacity` at most.
 */
export function findNames(container: i32, lastLetter: i32, open: i32, levels: i32, list: i32, capacity: i32): i32 {
  let count = 0;
  let depth = 1;
  let strings = 0;
  setItem(open, depth, container);
  let block = container + 1;
  while (true) {
    const quotes = inline.always(quotesIn(block));
    strings = inline.always(stringsIn(quotes, strings));
    const ends = bitsOf(
      inline.always(mayEndName(block, lastLetter)),
      inline.always(mayEndName(block + LANES, lastLetter)),
    );
    for (let rest = (inline.always(bracketsIn(block)) | (quotes & ends)) & ~strings; rest !== 0; rest &= rest - 1) {
      const at = block + ctz(rest);
      if (byteAt(at) === Ascii.Quote) {
        const name = inline.always(nameEndingAt(at));
        if (name === 0 || count++ >= capacity) continue;
        setItem(list, 2 * count - 2, name);
        setItem(list, 2 * count - 1, itemOf(open, min(depth, levels - 1)));
      } else if (isContainer(at)) {
        if (++depth < levels) setItem(open, depth, at);
      } else if (--depth === 0) return count;
    }
    block += BLOCK;
  }
}
