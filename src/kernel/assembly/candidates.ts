// Finds the few values that may equal what is sought, in any sense. Only the program can tell whether they do.

import { Ascii } from "../ascii";
import { Mapped, Sought } from "../batch-layout";
import { lengthOfCharacter, mappedAt } from "./characters";
import { itemOf, setItem } from "./columns";
import { decode } from "./numbers";
import { byteAt } from "./state";

/** Lists the positions of arrays and computed values, and of the candidates that do not have the result `settled`. */
export function findCandidates(sought: i32, values: i32, count: i32, results: i32, settled: i32, positions: i32): i32 {
  let found = 0;
  for (let position = 0; position < count; position++) {
    const value = itemOf(values, position);
    const isOpen = itemOf(results, position) !== settled;
    setItem(positions, found, position);
    found += i32(
      value < 0 || byteAt(value) === Ascii.OpenBracket || (isOpen && inline.always(isCandidate(sought, value))),
    );
  }
  return found;
}

export function isCandidate(sought: i32, value: i32): bool {
  const first = byteAt(value);
  if (value === 0 || first === Ascii.OpenBrace) return false;
  if (load<i32>(sought, Sought.IsAnything) !== 0) return true;
  const numbers = sought + Sought.Lists;
  const numbersEnd = numbers + 8 * load<i32>(sought, Sought.NumberCount);
  const isWord = first >= Ascii.LowerA;
  if (first !== Ascii.Quote && !isWord) return numbersEnd > numbers && mayBeAmong(decode(value), numbers, numbersEnd);

  let text = numbersEnd;
  for (let left = load<i32>(sought, Sought.TextCount); left > 0; left--) {
    const skeleton = text + 4;
    const end = skeleton + 2 * load<i32>(text);
    if (isWord && load<u16>(skeleton) === first) return true;
    if (!isWord && inline.always(mayHaveSkeleton(value, skeleton, end, load<i32>(sought, Sought.Map)))) return true;
    text = end + 2;
  }
  return false;
}

/** NaN stands for a number that the kernel cannot read. */
function mayBeAmong(number: f64, numbers: i32, end: i32): bool {
  for (let at = numbers; at < end; at += 8) if (load<f64>(at) === number) return true;
  return Number.isNaN(number);
}

/** False only if the string has another skeleton, also without its colour codes and the white space around it. */
function mayHaveSkeleton(quote: i32, skeleton: i32, end: i32, map: i32): bool {
  let wanted = skeleton;
  for (let at = quote + 1; byteAt(at) !== Ascii.Quote; ) {
    let unit = byteAt(at);
    if (unit < Ascii.FirstNonAscii && unit !== Ascii.Backslash) {
      unit |= Ascii.CaseBit * i32(<u32>(unit - Ascii.UpperA) <= <u32>(Ascii.UpperZ - Ascii.UpperA));
      at++;
    } else {
      const length = inline.always(lengthOfCharacter(at));
      unit = inline.always(mappedAt(map, at, length));
      if (unit <= Mapped.Irregular) return true;
      at += length;
    }
    if (unit === load<u16>(wanted)) wanted += 2;
    else if (unit !== Ascii.Space || (wanted > skeleton && wanted < end)) return false;
  }
  return wanted === end;
}
