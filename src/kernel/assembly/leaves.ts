// Lists the leaves of a valid value. Each gets the number of its place, which stands for the names on the way to it,
// so that the caller decodes a name only the first time that it occurs.

import { Ascii } from "../ascii";
import { Leaf, Listing, Place, PlaceTable } from "../layout";
import { endOf, endOfPlain } from "./navigate";
import { byteAt } from "./state";
import { skipBlanks } from "./structure";
import { sameBytes } from "./vectors";

let table = 0;
let nextLeaf = 0;
let leavesEnd = 0;
let entersArrays = false;
let objectsSeen = 0;

/** Returns the number of leaves, or a negative Listing. The value itself is place 0. */
export function listLeaves(value: i32, places: i32, leaves: i32, capacity: i32, withArrays: bool): i32 {
  table = places;
  nextLeaf = leaves;
  leavesEnd = leaves + capacity * Leaf.Size;
  entersArrays = withArrays;
  const end = visit(value, 0);
  return end < 0 ? end : (nextLeaf - leaves) / Leaf.Size;
}

/** Returns the value's end, or a negative Listing. */
function visit(value: i32, place: i32): i32 {
  const first = byteAt(value);
  if (first === Ascii.OpenBrace || (entersArrays && first === Ascii.OpenBracket)) {
    const child = skipBlanks(value + 1);
    const isEmpty = (byteAt(child) | Ascii.CaseBit) === Ascii.CloseBrace;
    if (!isEmpty) return first === Ascii.OpenBrace ? visitMembers(child, place) : visitElements(child, place);
  }
  if (nextLeaf === leavesEnd) return Listing.TooManyLeaves;
  const end = inline.always(endOf(value));
  store<i32>(nextLeaf, place, Leaf.Place);
  store<i32>(nextLeaf, value, Leaf.Start);
  store<i32>(nextLeaf, end, Leaf.End);
  nextLeaf += Leaf.Size;
  return end;
}

function visitElements(first: i32, parent: i32): i32 {
  const place = placeFor(parent, first, 0);
  if (place < 0) return place;
  let at = first;
  while (true) {
    at = visit(at, place);
    if (at < 0) return at;
    at = inline.always(skipBlanks(at));
    if (byteAt(at) !== Ascii.Comma) return at + 1;
    at = inline.always(skipBlanks(at + 1));
  }
}

function visitMembers(first: i32, parent: i32): i32 {
  const object = ++objectsSeen;
  // Records are much alike, so each member is probably the one that stood here last time.
  let guess = inline.always(entryOf(parent)) + Place.LikelyChild;
  let at = first;
  while (true) {
    let place = load<i32>(guess);
    if (place === 0 || !inline.always(hasName(place, at))) {
      if (load<i32>(table, PlaceTable.RefusesEscapes) !== 0 && endOfPlain(at) === 0) return Listing.IrregularNames;
      place = placeFor(parent, at, endOf(at) - at);
      if (place < 0) return place;
      store<i32>(guess, place);
    }
    const entry = inline.always(entryOf(place));
    guess = entry + Place.LikelyNext;
    if (load<i32>(entry, Place.LastObject) === object) return Listing.IrregularNames;
    store<i32>(entry, object, Place.LastObject);

    const colon = inline.always(skipBlanks(at + load<i32>(entry, Place.Length)));
    at = inline.always(visit(inline.always(skipBlanks(colon + 1)), place));
    if (at < 0) return at;
    at = inline.always(skipBlanks(at));
    if (byteAt(at) !== Ascii.Comma) return at + 1;
    at = inline.always(skipBlanks(at + 1));
  }
}

function entryOf(place: i32): i32 {
  return load<i32>(table, PlaceTable.Entries) + place * Place.Size;
}

function hasName(place: i32, name: i32): bool {
  const entry = inline.always(entryOf(place));
  return inline.always(sameBytes(name, load<i32>(entry, Place.Name), load<i32>(entry, Place.Length)));
}

/** Finds or adds the place of a member, whose name has its quotes, or with the length 0 that of the elements. */
function placeFor(parent: i32, name: i32, length: i32): i32 {
  const mask = load<i32>(table, PlaceTable.SlotMask);
  let position = inline.always(hashOf(parent, name, length));
  while (true) {
    const slot = table + PlaceTable.Slots + (position++ & mask) * 4;
    const place = load<i32>(slot);
    if (place === 0) return addPlace(slot, parent, name, length);
    const entry = inline.always(entryOf(place));
    if (load<i32>(entry, Place.Parent) !== parent || load<i32>(entry, Place.Length) !== length) continue;
    if (inline.always(sameBytes(name, load<i32>(entry, Place.Name), length))) return place;
  }
}

function hashOf(parent: i32, name: i32, length: i32): i32 {
  const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;
  let hash = <u64>(parent + 1) * MULTIPLIER;
  for (let left = length; left > 0; left -= 8) {
    const word = load<u64>(name + length - left) << (8 * max(0, 8 - left));
    hash = (rotl<u64>(hash, 29) ^ rotl<u64>(word, 32) ^ word) * MULTIPLIER;
  }
  return <i32>(hash >> 36);
}

function addPlace(slot: i32, parent: i32, name: i32, length: i32): i32 {
  const place = load<i32>(table, PlaceTable.Count);
  const text = load<i32>(table, PlaceTable.NextText);
  const isFull =
    place * 2 > load<i32>(table, PlaceTable.SlotMask) || length > load<i32>(table, PlaceTable.TextEnd) - text;
  if (isFull) return Listing.TooManyPlaces;
  memory.copy(text, name, length);
  const entry = entryOf(place);
  store<i32>(entry, parent, Place.Parent);
  store<i32>(entry, text, Place.Name);
  store<i32>(entry, length, Place.Length);
  store<i32>(entry, 0, Place.LastObject);
  store<i32>(entry, -1, Place.Column);
  store<i32>(entry, 0, Place.LikelyChild);
  store<i32>(entry, 0, Place.LikelyNext);
  store<i32>(table, text + length, PlaceTable.NextText);
  store<i32>(table, place + 1, PlaceTable.Count);
  store<i32>(slot, place);
  return place;
}
