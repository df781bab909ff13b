// Finds the way around JSON that has been validated already.

import { Ascii } from "../ascii";
import { Listing } from "../batch-layout";
import { itemOf, setItem } from "./columns";
import { copy } from "./copy";
import { byteAt, lastCount, leaveCount } from "./state";
import { endOfContainer, isContainer, isEscaped, listAfter, skipBlanks } from "./structure";
import { findStringBreak, isDigit, skipDigits } from "./tokens";
import { blanks, equalTo, firstLane, LANES } from "./vectors";

function endOfString(quote: i32): i32 {
  const stringBreak = inline.always(findStringBreak(quote + 1));
  return byteAt(stringBreak) === Ascii.Backslash ? endOfEscapedString(stringBreak) : stringBreak + 1;
}

/** Escapes may be dense, so it looks only at the quotes. */
function endOfEscapedString(backslash: i32): i32 {
  let at = backslash;
  while (true) {
    let quotes = i8x16.bitmask(inline.always(equalTo(v128.load(at), Ascii.Quote)));
    for (; quotes !== 0; quotes &= quotes - 1) {
      const quote = at + ctz(quotes);
      if (!inline.always(isEscaped(quote))) return quote + 1;
    }
    at += LANES;
  }
}

/** A number or word runs up to white space, a comma, a bracket or a quote. */
export function endOfBareValue(start: i32): i32 {
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    const punctuation = v128.or(equalTo(bytes, Ascii.Comma), equalTo(bytes, Ascii.Quote));
    const brackets = i8x16.ge_u(v128.or(bytes, i8x16.splat(<i8>Ascii.CaseBit)), i8x16.splat(<i8>Ascii.OpenBrace));
    const lane = firstLane(v128.or(blanks(bytes), v128.or(punctuation, brackets)));
    if (lane < LANES) return at + lane;
    at += LANES;
  }
}

export function endOf(value: i32): i32 {
  const first = byteAt(value);
  if (first === Ascii.Quote) return inline.always(endOfString(value));
  return isContainer(value) ? endOfContainer(value) : endOfBareValue(value);
}

/** The end of a value that has only one spelling: a string without escapes, or digits alone. Otherwise 0. */
export function endOfPlain(value: i32): i32 {
  if (byteAt(value) === Ascii.Quote) {
    const stringBreak = inline.always(findStringBreak(value + 1));
    return byteAt(stringBreak) === Ascii.Quote ? stringBreak + 1 : 0;
  }
  if (!isDigit(byteAt(value))) return 0;
  const end = skipDigits(value);
  return byteAt(end) === Ascii.Dot || (byteAt(end) | Ascii.CaseBit) === Ascii.LowerE ? 0 : end;
}

/**
 * Lists the children of a container into `list`, as pairs of name (0 in an array) and value. `from` is the
 * container, or a value in it to go on after. Returns how many it listed, which is `capacity` if there may be more.
 */
export function listChildren(container: i32, from: i32, list: i32, capacity: i32): i32 {
  const isObject = byteAt(container) === Ascii.OpenBrace;
  let at = from === container ? from + 1 : endOf(from);
  let count = 0;
  for (; count < capacity; count++) {
    at = skipBlanks(at);
    if ((byteAt(at) | Ascii.CaseBit) === Ascii.CloseBrace) break;
    if (byteAt(at) === Ascii.Comma) at = skipBlanks(at + 1);
    store<i32>(list + count * 8, isObject ? at : 0);
    if (isObject) at = skipBlanks(skipBlanks(endOfString(at)) + 1);
    store<i32>(list + count * 8, at, 4);
    at = endOf(at);
  }
  return count;
}

/**
 * Lists the elements of the arrays from `first` on, each with its array's position. `from` is the first array, or an
 * element in it to go on after. It stops at a value that is no array, or when it has `capacity` elements, and returns
 * that position.
 */
export function listElements(
  arrays: i32,
  first: i32,
  count: i32,
  from: i32,
  listing: Listing,
  elements: i32,
  parents: i32,
  capacity: i32,
): i32 {
  let size = 0;
  let position = first;
  for (; position < count && size < capacity; position++) {
    const array = itemOf(arrays, position);
    if (array !== 0 && byteAt(array) !== Ascii.OpenBracket) break;
    const isResumed = position === first && from !== array;
    const at = array === 0 ? 0 : inline.always(skipBlanks(isResumed ? endOf(from) : array + 1));
    if (at === 0 || byteAt(at) === Ascii.CloseBracket) {
      setItem(elements, size, 0);
      setItem(parents, size, position);
      size += i32((listing & (array === 0 ? Listing.KeepsMissing : Listing.KeepsEmpty)) !== 0 && !isResumed);
      continue;
    }
    const isWhole = listAfter(isResumed ? at : array, elements + size * 4, capacity - size);
    for (const end = size + lastCount(); size < end; size++) setItem(parents, size, position);
    if (!isWhole) break;
  }
  leaveCount(size);
  return position;
}

/** The element of an array at an index from 0, or 0 if it has none. */
export function elementAt(array: i32, index: i32): i32 {
  let at = skipBlanks(array + 1);
  for (let left = index; left > 0 && byteAt(at) !== Ascii.CloseBracket; left--) {
    at = skipBlanks(endOf(at));
    if (byteAt(at) === Ascii.Comma) at = skipBlanks(at + 1);
  }
  return byteAt(at) === Ascii.CloseBracket ? 0 : at;
}

/** Puts in the place of each object a copy in which the value of each member is 0. Returns the end of the copies. */
export function dropValues(values: i32, count: i32, target: i32): i32 {
  let written = target;
  for (let position = 0; position < count; position++) {
    const object = itemOf(values, position);
    if (byteAt(object) !== Ascii.OpenBrace) continue;
    setItem(values, position, written);
    store<u8>(written++, Ascii.OpenBrace);
    for (let at = skipBlanks(object + 1); byteAt(at) !== Ascii.CloseBrace; ) {
      const nameEnd = inline.always(endOfString(skipBlanks(at + i32(byteAt(at) === Ascii.Comma))));
      written = inline.always(copy(at, nameEnd, written));
      store<u16>(written, Ascii.Colon | (Ascii.Zero << 8));
      written += 2;
      at = inline.always(skipBlanks(inline.always(endOf(skipBlanks(inline.always(skipBlanks(nameEnd)) + 1)))));
    }
    store<u8>(written++, Ascii.CloseBrace);
  }
  return written;
}

/** The name of the member whose value this is, or 0 for an element. */
export function nameOf(child: i32): i32 {
  const colon = inline.always(previousToken(child));
  if (byteAt(colon) !== Ascii.Colon) return 0;
  let at = inline.always(previousToken(colon)) - 1;
  // Inside a string a quote always follows a backslash, and an opening quote never does.
  while (byteAt(at) !== Ascii.Quote || byteAt(at - 1) === Ascii.Backslash) at--;
  return at;
}

function previousToken(start: i32): i32 {
  let at = start - 1;
  while (byteAt(at) <= Ascii.Space) at--;
  return at;
}
