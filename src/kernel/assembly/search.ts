// Searches validated JSON for text, without decoding it.

import { Ascii, LONGEST_ESCAPE } from "../ascii";
import { Left } from "../batch-layout";
import { Row } from "../layout";
import { Inert, NeedleList, Sighting } from "../needles-layout";
import { itemOf, setItem } from "./columns";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { isContainer, skipBlanks } from "./structure";
import { codePointAt, hexAt } from "./text";
import { bitsOf, equalTo, LANES, laneBits } from "./vectors";

const TWO_ZEROS = 0x3030;

/** Gives the Sighting of a NeedleList in a value. `end` is the value's end, or 0 if the caller does not know it. */
export function search(list: i32, value: i32, end: i32): i32 {
  const stop = end === 0 ? endOf(value) : end;
  const caseBit = load<i32>(list, NeedleList.CaseBit);
  let needle = list + NeedleList.Texts;
  for (let left = load<i32>(list, NeedleList.Count); left > 0; left--) {
    const length = byteAt(needle);
    const found = inline.always(find(needle + 1, length, caseBit, value, stop));
    if (found !== 0) return standsAlone(list, value, found, found + length) ? found : Sighting.Unsure;
    needle += 1 + length;
  }
  const isAscii = load<i32>(list, NeedleList.Inert) === 0;
  const isUnsure = isAscii ? inline.always(hasDisguise(list, value, stop)) : hasForeignDisguise(list, value, stop);
  return isUnsure ? Sighting.Unsure : Sighting.Absent;
}

/** Gives each record its Sighting. One whose row does not say where it lies is left to the program. */
export function searchRows(list: i32, rows: i32, count: i32, sightings: i32): void {
  for (let position = 0; position < count; position++) {
    const row = itemOf(rows, position);
    const start = row === 0 ? 0 : load<i32>(row, Row.Start);
    setItem(sightings, position, start > 0 ? search(list, start, load<i32>(row, Row.End)) : Left.ToProgram);
  }
}

/** The last scalar inside `top` that starts by `address`. 0 if there is none, or a repeated name may hide it. */
export function scalarAround(address: i32, top: i32): i32 {
  let value = top;
  while (isContainer(value)) value = childAround(address, value);
  return value === top ? 0 : value;
}

function childAround(address: i32, container: i32): i32 {
  const isObject = byteAt(container) === Ascii.OpenBrace;
  let child = 0;
  let childName = 0;
  let at = skipBlanks(container + 1);
  while ((byteAt(at) | Ascii.CaseBit) !== Ascii.CloseBrace) {
    const name = at;
    if (isObject) at = inline.always(skipBlanks(inline.always(skipBlanks(inline.always(endOf(name)))) + 1));
    if (at <= address) {
      child = at;
      childName = name;
    } else if (child === 0 || !isObject) break;
    else if (mayBeSameName(childName, name)) return 0;
    at = inline.always(skipBlanks(inline.always(endOf(at))));
    if (byteAt(at) === Ascii.Comma) at = inline.always(skipBlanks(at + 1));
  }
  return child;
}

/** Only up to an escape do their bytes tell. */
function mayBeSameName(left: i32, right: i32): bool {
  let offset = 1;
  while (byteAt(left + offset) !== Ascii.Backslash && byteAt(right + offset) !== Ascii.Backslash) {
    if (byteAt(left + offset) !== byteAt(right + offset)) return false;
    if (byteAt(left + offset++) === Ascii.Quote) break;
  }
  return true;
}

/** The first place of a text, or 0. Only places where its first and last bytes fit are compared in full. */
function find(text: i32, length: i32, caseBit: i32, start: i32, end: i32): i32 {
  const fold = i8x16.splat(<i8>caseBit);
  const first = v128.or(v128.load8_splat(text), fold);
  const last = v128.or(v128.load8_splat(text + length - 1), fold);
  const latest = end - length;
  for (let at = start; at <= latest; at += 2 * LANES) {
    const early = inline.always(candidates(at, length, fold, first, last));
    const late = inline.always(candidates(at + LANES, length, fold, first, last));
    if (!v128.any_true(v128.or(early, late))) continue;
    for (let places = inline.always(bitsOf(early, late)); places !== 0; places &= places - 1) {
      const place = at + ctz(places);
      if (place <= latest && inline.always(isTextAt(place, text, length, caseBit))) return place;
    }
  }
  return 0;
}

function candidates(at: i32, length: i32, fold: v128, first: v128, last: v128): v128 {
  const firsts = i8x16.eq(v128.or(v128.load(at), fold), first);
  return v128.and(firsts, i8x16.eq(v128.or(v128.load(at + length - 1), fold), last));
}

function isTextAt(place: i32, text: i32, length: i32, caseBit: i32): bool {
  for (let offset = 0; offset < length; offset++) {
    const byte = byteAt(place + offset);
    const isCapital = byte >= Ascii.UpperA && byte <= Ascii.UpperZ;
    if ((isCapital ? byte | caseBit : byte) !== byteAt(text + offset)) return false;
  }
  return true;
}

/** Whether the bytes surely neither begin inside an escape nor have an accent after them. */
function standsAlone(list: i32, value: i32, start: i32, end: i32): bool {
  for (let at = max(value, start - LONGEST_ESCAPE + 1); at < start; at++) {
    if (byteAt(at) === Ascii.Backslash) return false;
  }
  const inert = load<i32>(list, NeedleList.Inert);
  if (byteAt(end) >= Ascii.FirstNonAscii) return inert !== 0 && isInert(inert, unitAt(end));
  if (byteAt(end) !== Ascii.Backslash) return true;
  return inert !== 0 && (byteAt(end + 1) !== Ascii.LowerU || isInert(inert, hexAt(end + 2)));
}

function isInert(inert: i32, unit: i32): bool {
  return load<u8>(inert + unit, Inert.Units) !== 0;
}

/** The first UTF-16 unit of a character beyond ASCII, or 0 if the bytes are not UTF-8. */
function unitAt(start: i32): i32 {
  const code = inline.always(codePointAt(start, clz(~(byteAt(start) << 24))));
  return code < 0x10000 ? code : 0xd800 + ((code - 0x10000) >> 10);
}

/** Whether there is an escape or a character that may be another spelling of a part of the texts. */
function hasDisguise(list: i32, start: i32, end: i32): bool {
  const foreignBit = v128.load8_splat(list, NeedleList.ForeignBit);
  const otherEscape = v128.load8_splat(list, NeedleList.Escape);
  for (let at = start; at < end; at += LANES) {
    while (at + 4 * LANES <= end && inline.always(isPlainRun(at, foreignBit))) at += 4 * LANES;
    const bytes = v128.load(at);
    const next = v128.load(at, 1);
    const letters = v128.or(equalTo(next, Ascii.LowerU), i8x16.eq(next, otherEscape));
    const escapes = v128.and(equalTo(bytes, Ascii.Backslash), letters);
    const leadBytes = v128.and(v128.and(bytes, i8x16.add(bytes, bytes)), foreignBit);
    for (let places = i8x16.bitmask(v128.or(escapes, leadBytes)); places !== 0; places &= places - 1) {
      const place = at + ctz(places);
      if (place >= end) break;
      const isEscape = byteAt(place) === Ascii.Backslash;
      if (isEscape ? inline.always(mayHide(list, place)) : mayBecomeAscii(bswap<u16>(load<u16>(place)))) return true;
    }
  }
  return false;
}

/**
 * As `hasDisguise`, for texts beyond ASCII. They have no third spelling where all characters are inert, and those beyond
 * ASCII are either all in UTF-8 or all escaped in small letters.
 */
function hasForeignDisguise(list: i32, start: i32, end: i32): bool {
  const inert = load<i32>(list, NeedleList.Inert);
  const doubtfulLeads = v128.load(inert, Inert.DoubtfulLeads);
  let unescaped = 0;
  let hasEscaped = false;
  for (let at = start; at < end; at += LANES) {
    const bytes = v128.load(at);
    const doubts = v128.or(
      inline.always(equalTo(bytes, Ascii.Backslash)),
      inline.always(leadsAmong(bytes, doubtfulLeads)),
    );
    unescaped |= inline.always(laneBits(bytes, end - at));
    for (let places = inline.always(laneBits(doubts, end - at)); places !== 0; places &= places - 1) {
      const place = at + ctz(places);
      if (byteAt(place) !== Ascii.Backslash) {
        if (!inline.always(isInert(inert, inline.always(unitAt(place))))) return true;
      } else if (byteAt(place + 1) === Ascii.LowerU) {
        const unit = inline.always(hexAt(place + 2));
        if (unit < Ascii.FirstNonAscii && mayHide(list, place)) return true;
        if (unit < Ascii.FirstNonAscii) continue;
        if (!inline.always(isInert(inert, unit)) || inline.always(hasCapital(load<i32>(place + 2)))) return true;
        hasEscaped = true;
      } else if (byteAt(place + 1) === load<i32>(list, NeedleList.Escape)) return true;
    }
  }
  return hasEscaped && unescaped !== 0;
}

/** The lanes with a byte from 0xc0 whose bit is set. An index past a vector's end selects 0. */
function leadsAmong(bytes: v128, bits: v128): v128 {
  const eighths = i8x16.swizzle(bits, i8x16.shr_u(i8x16.sub(bytes, i8x16.splat(<i8>0xc0)), 3));
  const bit = i8x16.swizzle(i64x2.splat(0x8040201008040201), v128.and(bytes, i8x16.splat(7)));
  return i8x16.eq(v128.and(eighths, bit), bit);
}

/** For four hexadecimal digits. A letter has bit 6, and a small one bit 5 too. */
function hasCapital(digits: i32): bool {
  return (digits & ~(digits << 1) & 0x40404040) !== 0;
}

/** Whether four vectors have no backslash, and no byte with the bit. */
function isPlainRun(at: i32, foreignBit: v128): bool {
  const first = v128.load(at);
  const second = v128.load(at, 16);
  const third = v128.load(at, 32);
  const fourth = v128.load(at, 48);
  const early = v128.or(
    inline.always(equalTo(first, Ascii.Backslash)),
    inline.always(equalTo(second, Ascii.Backslash)),
  );
  const late = v128.or(inline.always(equalTo(third, Ascii.Backslash)), inline.always(equalTo(fourth, Ascii.Backslash)));
  const foreign = v128.and(v128.or(v128.or(first, second), v128.or(third, fourth)), foreignBit);
  return !v128.any_true(v128.or(v128.or(early, late), foreign));
}

/** Whether an escape may stand for a part of the texts. Python escapes all beyond ASCII, and Go `<`, `>` and `&`. */
function mayHide(list: i32, backslash: i32): bool {
  if (byteAt(backslash + 1) !== Ascii.LowerU) return true;
  const isForeignHarmless = load<i32>(list, NeedleList.ForeignBit) === 0;
  if (isForeignHarmless && load<u16>(backslash + 2) !== TWO_ZEROS) return false;
  const code = inline.always(hexAt(backslash + 2));
  if (code >= 0x800) return mayBecomeAscii(0xe080 | ((code >> 12) << 8) | ((code >> 6) & 0x3f));
  if (code >= Ascii.FirstNonAscii) return mayBecomeAscii(0xc080 | ((code >> 6) << 8) | (code & 0x3f));
  return code < Ascii.Space ? load<i32>(list, NeedleList.SeesThroughColours) !== 0 : isInTexts(list, code);
}

function isInTexts(list: i32, character: i32): bool {
  let at = list + NeedleList.Texts;
  for (let left = load<i32>(list, NeedleList.Count); left > 0; left--) {
    const end = at + 1 + byteAt(at);
    while (++at < end) if ((byteAt(at) | Ascii.CaseBit) === (character | Ascii.CaseBit)) return true;
  }
  return false;
}

/** Whether case folding or normalisation may make ASCII out of a character, going by its first two bytes in UTF-8. */
function mayBecomeAscii(firstBytes: i32): bool {
  switch (firstBytes) {
    case 0xc39f: // sharp s
    case 0xc4b0: // capital I with a dot
    case 0xc4b1: // i without a dot
    case 0xc589: // n after an apostrophe
    case 0xc5bf: // long s
    case 0xcdbe: // Greek question mark
    case 0xe1ba: // capital sharp s, and a with a half ring
    case 0xe1bf: // Greek varia
    case 0xe284: // kelvin sign
    case 0xefac: // ligatures such as fi
      return true;
    default:
      return false;
  }
}
