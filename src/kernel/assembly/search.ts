// Searches validated JSON for text, without decoding it.

import { Ascii } from "../ascii";
import { NeedleList, Sighting } from "../needles-layout";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { hexAt } from "./text";
import { LONGEST_ESCAPE } from "./tokens";
import { equalTo, LANES } from "./vectors";

const TWO_ZEROS = 0x3030;

/** Gives the Sighting of a NeedleList in a value. `end` is the value's end, or 0 if the caller does not know it. */
export function search(list: i32, value: i32, end: i32): i32 {
  const stop = end === 0 ? endOf(value) : end;
  const caseBit = load<i32>(list, NeedleList.CaseBit);
  let needle = list + NeedleList.Texts;
  for (let left = load<i32>(list, NeedleList.Count); left > 0; left--) {
    const length = byteAt(needle);
    const found = inline.always(find(needle + 1, length, caseBit, value, stop));
    if (found !== 0) return standsAlone(value, found, found + length) ? found : Sighting.Unsure;
    needle += 1 + length;
  }
  return inline.always(hasDisguise(list, value, stop)) ? Sighting.Unsure : Sighting.Absent;
}

/** The first place of a text, or 0. Only places where its first and last bytes fit are compared in full. */
function find(text: i32, length: i32, caseBit: i32, start: i32, end: i32): i32 {
  const fold = i8x16.splat(<i8>caseBit);
  const first = v128.or(v128.load8_splat(text), fold);
  const last = v128.or(v128.load8_splat(text + length - 1), fold);
  const latest = end - length;
  for (let at = start; at <= latest; at += LANES) {
    const firsts = i8x16.eq(v128.or(v128.load(at), fold), first);
    const lasts = i8x16.eq(v128.or(v128.load(at + length - 1), fold), last);
    for (let places = i8x16.bitmask(v128.and(firsts, lasts)); places !== 0; places &= places - 1) {
      const place = at + ctz(places);
      if (place <= latest && inline.always(isTextAt(place, text, length, caseBit))) return place;
    }
  }
  return 0;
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
function standsAlone(value: i32, start: i32, end: i32): bool {
  for (let at = max(value, start - LONGEST_ESCAPE + 1); at < start; at++) {
    if (byteAt(at) === Ascii.Backslash) return false;
  }
  return byteAt(end) < Ascii.FirstNonAscii && byteAt(end) !== Ascii.Backslash;
}

/** Whether there is an escape or a character that may be another spelling of a part of the texts. */
function hasDisguise(list: i32, start: i32, end: i32): bool {
  const foreignBit = v128.load8_splat(list, NeedleList.ForeignBit);
  const otherEscape = v128.load8_splat(list, NeedleList.Escape);
  for (let at = start; at < end; at += LANES) {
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

/** Whether an escape may stand for a part of the texts. Python escapes all beyond ASCII, and Go `<`, `>` and `&`. */
function mayHide(list: i32, backslash: i32): bool {
  if (byteAt(backslash + 1) !== Ascii.LowerU) return true;
  const isForeignHarmless = load<i32>(list, NeedleList.ForeignBit) === 0;
  if (isForeignHarmless && load<u16>(backslash + 2) !== TWO_ZEROS) return false;
  const code = inline.always(hexAt(backslash + 2));
  if (code >= 0x800) return mayBecomeAscii(0xe080 | ((code >> 12) << 8) | ((code >> 6) & 0x3f));
  if (code >= Ascii.FirstNonAscii) return mayBecomeAscii(0xc080 | ((code >> 6) << 8) | (code & 0x3f));
  // A colour code may stand in the middle of a text.
  return code < Ascii.Space || isInTexts(list, code);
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
