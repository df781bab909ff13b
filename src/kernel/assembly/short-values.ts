// A small table of values whose spellings fit one vector each, so that one pass without any lists finds them.

import { Ascii } from "../ascii";
import { ShortValue } from "../batch-layout";
import { itemOf, setItem } from "./columns";
import { endOfBareValue } from "./navigate";
import { byteAt } from "./state";
import { isContainer } from "./structure";
import { equalTo, firstLane, LANES } from "./vectors";

const ODD_FACTOR: u64 = 0x2545f4914f6cdd1d;

/** Gives each value the number that was remembered for it, and lists the positions of the others. Returns how many those are. */
export function recallAll(table: i32, values: i32, count: i32, numbers: i32, unknown: i32): i32 {
  let left = 0;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const known = load<i32>(inline.always(slotOf(table, inline.always(spellingOf(value)))), ShortValue.Next);
    setItem(numbers, position, known - 1);
    if (known === 0) setItem(unknown, left++, position);
  }
  return left;
}

/** Remembers up to `room` new values, of those that fit. Returns how much room is left. */
export function rememberAll(table: i32, values: i32, count: i32, numbers: i32, room: i32): i32 {
  let left = room;
  for (let position = 0; position < count && left > 0; position++) {
    const value = itemOf(values, position);
    const spelling = spellingOf(value);
    const slot = slotOf(table, spelling);
    const fits = lengthOf(value) < LANES && !isContainer(value) && !v128.any_true(equalTo(spelling, Ascii.Backslash));
    if (!fits || load<i32>(slot, ShortValue.Next) !== 0) continue;
    v128.store(slot, spelling);
    store<i32>(slot, itemOf(numbers, position) + 1, ShortValue.Next);
    left--;
  }
  return left;
}

/** Right for a short scalar without escapes. For any other value it covers bytes that no such scalar has. */
function lengthOf(value: i32): i32 {
  if (byteAt(value) === Ascii.Quote) return 2 + firstLane(inline.always(equalTo(v128.load(value, 1), Ascii.Quote)));
  return max(endOfBareValue(value) - value, 1);
}

function spellingOf(value: i32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(value), i8x16.gt_s(i8x16.splat(<i8>min(inline.always(lengthOf(value)), LANES)), lanes));
}

/** The slot of a spelling, or the free one where it belongs. */
function slotOf(table: i32, spelling: v128): i32 {
  const hash = (<u64>i64x2.extract_lane(spelling, 0) + <u64>i64x2.extract_lane(spelling, 1) * 3) * ODD_FACTOR;
  let position = <i32>(hash >> 55);
  while (true) {
    const slot = table + (position++ & (ShortValue.Count - 1)) * ShortValue.Size;
    if (!v128.any_true(v128.xor(v128.load(slot), spelling))) return slot;
    if (load<i32>(slot, ShortValue.Next) === 0) return slot;
  }
}
