// Makes the keys of a batch from its values: to look them up, to sort by them, or to write them as rows.

import { Ascii } from "../ascii";
import { KeyForm, KeyRange, KeySource, Rank, SortedNumber, SortOption } from "../batch-layout";
import { Ordering } from "../layout";
import { endIfOneSpelling, writeInOrder } from "./canonical";
import { itemOf, setItem } from "./columns";
import { compact } from "./compact";
import { compareBytes } from "./compare";
import { copy } from "./copy";
import { LARGEST_SAFE_INTEGER } from "./decimals";
import { endOf } from "./navigate";
import { byteAt, leaveCount } from "./state";
import { enclose, isContainer } from "./structure";
import { findUnprintable, writeUnescaped } from "./text";
import { findStringBreak } from "./tokens";

export function setKey(key: i32, start: i32, end: i32, source: KeySource): void {
  store<i32>(key, start, KeyRange.Start);
  store<i32>(key, end - start, KeyRange.Length);
  store<i32>(key, source, KeyRange.Source);
}

/** Gives each value the range of its key, if that is a part of the value itself. Returns how many are odd. */
export function listKeys(values: i32, count: i32, form: KeyForm, keys: i32): i32 {
  const quotes = i32(form === KeyForm.Name);
  let odd = 0;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const key = keys + position * KeyRange.Size;
    if (byteAt(max(value, 0)) === Ascii.Quote) {
      const stringBreak = inline.always(findStringBreak(value + 1));
      if (byteAt(stringBreak) === Ascii.Quote) {
        inline.always(setKey(key, value + quotes, stringBreak + 1 - quotes, KeySource.String));
        continue;
      }
    }
    const end = value > 0 ? endOfOtherKey(value, form) : 0;
    if (end === 0) {
      inline.always(setKey(key, 0, 0, KeySource.Odd));
      odd++;
    } else inline.always(setKey(key, value, end, byteAt(value) === Ascii.Quote ? KeySource.String : KeySource.Bare));
  }
  return odd;
}

/** The end of a value that is not a string without escapes, or 0 if it is odd. */
function endOfOtherKey(value: i32, form: KeyForm): i32 {
  if (form === KeyForm.Spelling) return endOf(value);
  const isString = byteAt(value) === Ascii.Quote;
  if (isString && form === KeyForm.Name) return 0;
  const end = inline.always(endIfOneSpelling(value));
  // Beside an escape, a byte that is not UTF-8 has another spelling too.
  return isString && findUnprintable(value, end) < end ? 0 : end;
}

/**
 * Writes the odd keys of strings, and of containers in the form Identity, as far as it can before `limit`. `work` is an
 * Ordering. The keys are right only if all that it wrote is UTF-8. Returns the end, and leaves in the workspace how many
 * are still odd.
 */
export function rewriteKeys(
  values: i32,
  count: i32,
  form: KeyForm,
  keys: i32,
  work: i32,
  target: i32,
  limit: i32,
): i32 {
  const quotes = i32(form === KeyForm.Name);
  let at = target;
  let odd = 0;
  for (let position = 0; position < count; position++) {
    const key = keys + position * KeyRange.Size;
    if (load<i32>(key, KeyRange.Source) !== KeySource.Odd) continue;
    const end = rewriteKey(itemOf(values, position), form, work, at, limit);
    if (end === 0) odd++;
    else setKey(key, at + quotes, end - quotes, KeySource.Rewritten);
    at = max(at, end);
  }
  leaveCount(odd);
  return at;
}

function rewriteKey(value: i32, form: KeyForm, work: i32, target: i32, limit: i32): i32 {
  if (value <= 0) return 0;
  if (byteAt(value) === Ascii.Quote) {
    return endOf(value) - value > limit - target ? 0 : writeUnescaped(value, target, form === KeyForm.Identity);
  }
  const end = form === KeyForm.Identity && isContainer(value) ? writeInOrder(value, target, limit, work, true) : 0;
  return load<i32>(work, Ordering.Odds) === 0 ? end : 0;
}

/** Makes each item of a list, which has `size` bytes, a key. */
export function listItems(list: i32, size: i32, count: i32, keys: i32): void {
  for (let position = 0; position < count; position++) {
    const item = list + position * size;
    inline.always(setKey(keys + position * KeyRange.Size, item, item + size, KeySource.Bare));
  }
}

/** Makes a key of the bytes at each address, which follow their length. */
export function listCounted(addresses: i32, count: i32, keys: i32): void {
  for (let position = 0; position < count; position++) {
    const start = itemOf(addresses, position);
    const end = start + <i32>bswap<u32>(load<u32>(start - 4));
    inline.always(setKey(keys + position * KeyRange.Size, start, end, KeySource.Bare));
  }
}

/** Whether the keys at these positions all have this source. */
export function haveSource(keys: i32, positions: i32, count: i32, source: KeySource): bool {
  for (let index = 0; index < count; index++) {
    if (load<i32>(keys + itemOf(positions, index) * KeyRange.Size, KeyRange.Source) !== source) return false;
  }
  return true;
}

/** The bytes in all these keys. */
export function measureKeys(keys: i32, count: i32): f64 {
  let total: i64 = 0;
  for (let position = 0; position < count; position++)
    total += load<i32>(keys + position * KeyRange.Size, KeyRange.Length);
  return <f64>total;
}

/** Copies each value whose key is not empty, with a space after it, and gives it its new address. Returns the end. */
export function copyValues(keys: i32, count: i32, target: i32, values: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const start = load<i32>(keys + position * KeyRange.Size, KeyRange.Start);
    const length = load<i32>(keys + position * KeyRange.Size, KeyRange.Length);
    if (length === 0) continue;
    setItem(values, position, at);
    at = inline.always(copy(start, start + length, at));
    store<u8>(at++, Ascii.Space);
  }
  return at;
}

/** Joins the keys of `width` lists, which lie `stride` apart, into one list. A part may be followed by its length. */
export function joinKeys(lists: i32, width: i32, stride: i32, count: i32, hasLengths: bool, target: i32): void {
  let at = target;
  for (let offset = 0; offset < count * KeyRange.Size; offset += KeyRange.Size) {
    const start = at;
    let part = lists + offset;
    for (; part < lists + width * stride; part += stride) {
      const from = load<i32>(part, KeyRange.Start);
      const length = load<i32>(part, KeyRange.Length);
      at = inline.always(copy(from, from + length, at));
      store<u32>(at, bswap<u32>(length));
      at += 4 * i32(hasLengths);
    }
    inline.always(setKey(part, start, at, KeySource.Bare));
  }
}

/**
 * Joins the names in `width` lists into a JSON string for each position. It gives 0 where a part is odd or null, or begins
 * inside a character. Returns the end.
 */
export function joinTexts(lists: i32, width: i32, stride: i32, count: i32, target: i32, values: i32): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    let string = at;
    store<u8>(at++, Ascii.Quote);
    for (let column = 0; column < width; column++) {
      const part = lists + column * stride + position * KeyRange.Size;
      const from = load<i32>(part, KeyRange.Start);
      const source = load<i32>(part, KeyRange.Source);
      const isNull = source === KeySource.Bare && byteAt(from) === Ascii.LowerN;
      if (source === KeySource.Odd || isNull || (byteAt(from) & 0xc0) === 0x80) string = 0;
      at = inline.always(copy(from, from + load<i32>(part, KeyRange.Length), at));
    }
    store<u8>(at++, Ascii.Quote);
    setItem(values, position, string);
  }
  return at;
}

/**
 * Writes a line for each position, and lists where each starts and where the last ends. With an `opener`, a line is an
 * object or array with a child for each list, after its range in `labels`, such as `,"name":`. Missing values are left
 * out. Returns the end.
 */
export function writeRows(
  lists: i32,
  width: i32,
  stride: i32,
  count: i32,
  opener: i32,
  labels: i32,
  target: i32,
  starts: i32,
): i32 {
  let at = target;
  for (let position = 0; position < count; position++) {
    const start = at;
    for (let column = 0; column < width; column++) {
      const part = lists + column * stride + position * KeyRange.Size;
      const value = load<i32>(part, KeyRange.Start);
      const end = value + load<i32>(part, KeyRange.Length);
      if (value === end) continue;
      if (opener !== 0) at = inline.always(copy(itemOf(labels, column), itemOf(labels, column + 1), at));
      at = isContainer(value) ? compact(value, end, at) : inline.always(copy(value, end, at));
    }
    if (opener !== 0) at = inline.always(enclose(start, at, opener));
    store<u8>(at++, Ascii.LineFeed);
    setItem(starts, position, start);
  }
  setItem(starts, count, at);
  return at;
}

/** IEEE 754 bits sort as numbers once the sign is flipped, and for a negative number all the rest too. */
export function writeSortedDouble(rank: Rank, number: f64, target: i32): i32 {
  const bits = reinterpret<i64>(number === 0 ? <f64>0 : number);
  store<u8>(target, rank);
  store<i64>(target, bswap<i64>(bits ^ ((bits >> 63) | i64.MIN_VALUE)), 1);
  return target + 9;
}

export function invert(start: i32, end: i32): void {
  for (let at = start; at < end; at += 8) store<i64>(at, ~load<i64>(at));
}

/**
 * Turns keys that `listKeys` gave as names into sort keys, given the same values as numbers and as times. Each takes at
 * most 16 bytes more than its name. Returns how many are odd.
 */
export function listSortKeys(
  values: i32,
  numbers: i32,
  seconds: i32,
  nanos: i32,
  count: i32,
  options: SortOption,
  keys: i32,
  target: i32,
): i32 {
  let odd = 0;
  let at = target;
  for (let position = 0; position < count; position++) {
    const key = keys + position * KeyRange.Size;
    const value = itemOf(values, position);
    const first = byteAt(max(value, 0));
    const number = load<f64>(numbers + position * 8);
    const time = load<f64>(seconds + position * 8);
    const start = at;
    const isNumeric = (options & SortOption.Numeric) !== 0;
    if (value === 0 || first === Ascii.LowerN) store<u8>(at++, Rank.Last);
    else if (abs(number) <= LARGEST_SAFE_INTEGER && (isNumeric || first !== Ascii.Quote)) {
      at = inline.always(writeSortedDouble(Rank.Number, number, at));
      store<u8>(at++, SortedNumber.OnItsDouble);
    } else if (!Number.isNaN(time)) {
      at = inline.always(writeSortedDouble(Rank.Time, time, at)) + 4;
      store<u32>(at - 4, bswap<u32>(<i32>load<f64>(nanos + position * 8)));
    } else if (load<i32>(key, KeyRange.Source) === KeySource.String && !isNumeric) {
      store<u8>(at, Rank.String);
      at = inline.always(copy(value + 1, value + 1 + load<i32>(key, KeyRange.Length), at + 1));
      store<u8>(at++, 0);
    }
    if (options & SortOption.Descending && byteAt(start) !== Rank.Last) inline.always(invert(start, at));
    inline.always(setKey(key, start, at, at === start ? KeySource.Odd : KeySource.Bare));
    odd += i32(at === start);
  }
  return odd;
}

/** The position of the first of the least keys. */
export function findLeast(keys: i32, count: i32): i32 {
  let least = keys;
  for (let key = keys + KeyRange.Size; key < keys + count * KeyRange.Size; key += KeyRange.Size) {
    const start = load<i32>(least, KeyRange.Start);
    const length = load<i32>(least, KeyRange.Length);
    const order = inline.always(
      compareBytes(load<i32>(key, KeyRange.Start), load<i32>(key, KeyRange.Length), start, length),
    );
    if (order < 0) least = key;
  }
  return (least - keys) / KeyRange.Size;
}

/** Lists the positions of the keys that sort before a bound. Returns how many there are. */
export function findBefore(keys: i32, count: i32, bound: i32, boundLength: i32, positions: i32): i32 {
  let found = 0;
  for (let position = 0; position < count; position++) {
    const key = keys + position * KeyRange.Size;
    const order = inline.always(
      compareBytes(load<i32>(key, KeyRange.Start), load<i32>(key, KeyRange.Length), bound, boundLength),
    );
    setItem(positions, found, position);
    found += i32(order < 0);
  }
  return found;
}
