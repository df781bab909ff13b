// Makes the keys of a batch from its values.
import { Ascii } from "../ascii";
import { KeyForm, KeyRange } from "../group-layout";
import { hasOneSpelling } from "./canonical";
import { copy } from "./copy";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { findStringBreak } from "./tokens";

/** Gives each value the range of its key, if that is a part of the value itself. Returns how many are odd. */
export function listKeys(values: i32, count: i32, form: KeyForm, keys: i32): i32 {
  let odd = 0;
  for (let index = 0; index < count; index++) {
    const value = load<i32>(values + index * 4);
    const end = inline.always(endOfKey(value, form));
    const quotes = i32(form === KeyForm.Name && byteAt(value) === Ascii.Quote);
    const key = keys + index * KeyRange.Size;
    store<i32>(key, value + quotes, KeyRange.Start);
    store<i32>(key, end - value - 2 * quotes, KeyRange.Length);
    store<i32>(key, i32(end === 0), KeyRange.IsOdd);
    odd += i32(end === 0);
  }
  return odd;
}

/** The value's end, or 0 if it is odd. */
function endOfKey(value: i32, form: KeyForm): i32 {
  if (byteAt(value) === Ascii.Quote) {
    const stringBreak = inline.always(findStringBreak(value + 1));
    if (byteAt(stringBreak) === Ascii.Quote) return stringBreak + 1;
    return form === KeyForm.Spelling ? endOf(value) : 0;
  }
  if (value === 0) return 0;
  if (form === KeyForm.Spelling) return endOf(value);
  if ((byteAt(value) | Ascii.CaseBit) === Ascii.OpenBrace) return 0;
  const end = endOf(value);
  return hasOneSpelling(value, end) ? end : 0;
}

/** The bytes in all these keys. */
export function measureKeys(keys: i32, count: i32): f64 {
  let total: i64 = 0;
  for (let index = 0; index < count; index++) total += load<i32>(keys + index * KeyRange.Size, KeyRange.Length);
  return <f64>total;
}

/** Joins the keys of `width` lists, which lie `stride` apart, into one list. Each part is followed by its length. */
export function joinKeys(lists: i32, width: i32, stride: i32, count: i32, target: i32, joined: i32): void {
  let at = target;
  for (let offset = 0; offset < count * KeyRange.Size; offset += KeyRange.Size) {
    const start = at;
    for (let part = lists + offset; part < lists + width * stride; part += stride) {
      const from = load<i32>(part, KeyRange.Start);
      const length = load<i32>(part, KeyRange.Length);
      at = inline.always(copy(from, from + length, at));
      store<u32>(at, bswap<u32>(length));
      at += 4;
    }
    store<i32>(joined + offset, start, KeyRange.Start);
    store<i32>(joined + offset, at - start, KeyRange.Length);
  }
}
