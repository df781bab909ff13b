// Writes a valid value without white space and with the members of its objects in the order of their names.

import { Ascii } from "../ascii";
import { Member, Ordering } from "../layout";
import { copy } from "./copy";
import { endOf, endOfBareValue } from "./navigate";
import { byteAt } from "./state";
import { isContainer, skipBlanks } from "./structure";
import { writeUnescaped } from "./text";
import { findStringBreak, isDigit, skipDigits } from "./tokens";

/** Members are sorted by insertion, and each level is passed over once for every level above it. */
const MOST_MEMBERS = 128;
const MOST_LEVELS = 24;
/** Two decimals of up to this length are the same double only if they have the same digits. */
const LONGEST_EXACT = 16;

let written = 0;
let writtenLimit = 0;
let nextOdd = 0;
let oddsEnd = 0;
let unescapes = false;

/**
 * `work` is an Ordering. Returns the end of the copy, or 0 if a name is escaped or repeated, or the value is too wide, too
 * deep or too long. It lists where in the copy the scalars are that may have another spelling, and ends that list with 0.
 */
export function writeInOrder(value: i32, target: i32, limit: i32, work: i32, withFewestEscapes: bool): i32 {
  written = target;
  writtenLimit = limit;
  unescapes = withFewestEscapes;
  nextOdd = work + Ordering.Odds;
  oddsEnd = work + Ordering.Members - 4;
  const end = write(value, work + Ordering.Members, work + Ordering.Size, MOST_LEVELS);
  store<i32>(nextOdd, 0);
  return end === 0 || written > limit ? 0 : written;
}

/** Returns the value's end, or 0. `members` is free room, up to `roomEnd`. */
function write(value: i32, members: i32, roomEnd: i32, levels: i32): i32 {
  const first = byteAt(value);
  if ((first | Ascii.CaseBit) !== Ascii.OpenBrace) return inline.always(writeScalar(value));
  if (levels === 0 || written > writtenLimit) return 0;
  store<u8>(written++, first);
  const child = skipBlanks(value + 1);
  let closer = child;
  if ((byteAt(child) | Ascii.CaseBit) !== Ascii.CloseBrace) {
    closer =
      first === Ascii.OpenBrace
        ? writeMembers(child, members, roomEnd, levels - 1)
        : writeElements(child, members, roomEnd, levels - 1);
    if (closer === 0) return 0;
    // The last comma gives way.
    written--;
  }
  store<u8>(written++, byteAt(closer));
  return closer + 1;
}

function writeScalar(value: i32): i32 {
  const plainEnd = inline.always(endIfOneSpelling(value));
  const end = plainEnd === 0 ? endOf(value) : plainEnd;
  if (end - value > writtenLimit - written) return 0;
  if (plainEnd === 0) {
    const stringEnd = unescapes && byteAt(value) === Ascii.Quote ? writeUnescaped(value, written, true) : 0;
    if (stringEnd !== 0) {
      written = stringEnd;
      return end;
    }
    if (nextOdd === oddsEnd) return 0;
    store<i32>(nextOdd, written);
    nextOdd += 4;
  }
  written = inline.always(copy(value, end, written));
  return end;
}

/** The end of a scalar that is spelled as JavaScript would write it. When in doubt, it gives 0. */
export function endIfOneSpelling(value: i32): i32 {
  if (byteAt(value) === Ascii.Quote) {
    let at = inline.always(findStringBreak(value + 1));
    for (; byteAt(at) === Ascii.Backslash; at = findStringBreak(at + 2)) {
      if (byteAt(at + 1) === Ascii.LowerU || byteAt(at + 1) === Ascii.Slash) return 0;
    }
    return at + 1;
  }
  if (isContainer(value)) return 0;
  const end = inline.always(endOfBareValue(value));
  return inline.always(hasOneSpelling(value, end)) ? end : 0;
}

export function hasOneSpelling(bare: i32, end: i32): bool {
  const digits = bare + i32(byteAt(bare) === Ascii.Minus);
  if (!isDigit(byteAt(digits))) return true;
  const point = skipDigits(digits);
  const startsWithZero = byteAt(digits) === Ascii.Zero;
  if (point === end) return !startsWithZero || digits === bare;
  if (byteAt(point) !== Ascii.Dot || skipDigits(point + 1) !== end) return false;
  const isTiny = startsWithZero && load<u32>(point + 1) === 0x30303030;
  return byteAt(end - 1) !== Ascii.Zero && end - digits <= LONGEST_EXACT && !isTiny;
}

/** Writes each with a comma after it. Returns where the closing bracket is, or 0. */
function writeElements(first: i32, members: i32, roomEnd: i32, levels: i32): i32 {
  let at = first;
  while (true) {
    at = write(at, members, roomEnd, levels);
    if (at === 0) return 0;
    store<u8>(written++, Ascii.Comma);
    at = skipBlanks(at);
    if (byteAt(at) !== Ascii.Comma) return at;
    at = skipBlanks(at + 1);
  }
}

function writeMembers(first: i32, members: i32, roomEnd: i32, levels: i32): i32 {
  let listEnd = members;
  let at = first;
  while (true) {
    const closingQuote = inline.always(findStringBreak(at + 1));
    const isFull = listEnd === roomEnd || listEnd - members === MOST_MEMBERS * Member.Size;
    if (isFull || byteAt(closingQuote) !== Ascii.Quote) return 0;
    const value = inline.always(skipBlanks(inline.always(skipBlanks(closingQuote + 1)) + 1));
    const plainEnd = value === closingQuote + 2 ? inline.always(endIfOneSpelling(value)) : 0;
    const rest = plainEnd === 0 ? -value : plainEnd;
    if (!inline.always(insert(members, listEnd, at + 1, closingQuote - at - 1, rest))) return 0;
    listEnd += Member.Size;
    at = inline.always(skipBlanks(plainEnd === 0 ? endOf(value) : plainEnd));
    if (byteAt(at) !== Ascii.Comma) break;
    at = inline.always(skipBlanks(at + 1));
  }
  for (let member = members; member < listEnd; member += Member.Size) {
    const name = load<i32>(member, Member.Name);
    const rest = load<i32>(member, Member.Rest);
    const end = rest > 0 ? rest : name + load<i32>(member, Member.Length) + 1;
    if (end - (name - 1) > writtenLimit - written) return 0;
    written = inline.always(copy(name - 1, end, written));
    if (rest < 0) {
      store<u8>(written++, Ascii.Colon);
      if (write(-rest, listEnd, roomEnd, levels) === 0) return 0;
    }
    store<u8>(written++, Ascii.Comma);
  }
  return at;
}

/** Returns false if the name is in the list already. */
function insert(list: i32, listEnd: i32, name: i32, length: i32, rest: i32): bool {
  const start = bswap<u32>(load<u32>(name)) & (length < 4 ? ~(<u32>-1 >> (8 * length)) : -1);
  let place = listEnd;
  for (; place > list; place -= Member.Size) {
    const before = place - Member.Size;
    const otherStart = load<u32>(before, Member.Start);
    if (otherStart < start) break;
    if (otherStart === start) {
      const order = compareNames(load<i32>(before, Member.Name), load<i32>(before, Member.Length), name, length);
      if (order === 0) return false;
      if (order < 0) break;
    }
    v128.store(place, v128.load(before));
  }
  store<u32>(place, start, Member.Start);
  store<i32>(place, name, Member.Name);
  store<i32>(place, length, Member.Length);
  store<i32>(place, rest, Member.Rest);
  return true;
}

function compareNames(left: i32, leftLength: i32, right: i32, rightLength: i32): i32 {
  const order = memory.compare(left, right, min(leftLength, rightLength));
  return order === 0 ? leftLength - rightLength : order;
}
