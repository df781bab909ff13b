// Looks up the characters of a valid string that are escaped or beyond ASCII, of which the kernel knows nothing itself.

import { Ascii, LONGEST_ESCAPE } from "../ascii";
import { CharacterMap, Mapped } from "../batch-layout";
import { byteAt } from "./state";
import { codePointAt, hexAt } from "./text";

/** In bytes. It means nothing for a byte that is not UTF-8. */
export function lengthOfCharacter(start: i32): i32 {
  const first = byteAt(start);
  // With a branch, the next character need not wait for this one.
  if ((first & 0xe0) === 0xc0) return 2;
  if (first !== Ascii.Backslash) return clz(~(first << 24));
  return byteAt(start + 1) === Ascii.LowerU ? LONGEST_ESCAPE : 2;
}

/** The unit that a character of this length turns into, or a Mapped. */
export function mappedAt(map: i32, start: i32, length: i32): i32 {
  const isEscape = byteAt(start) === Ascii.Backslash;
  if (isEscape ? length === 2 : length > 3) return Mapped.Irregular;
  const code = isEscape ? inline.always(hexAt(start + 2)) : inline.always(codePointAt(start, length));
  if (code === 0) return Mapped.Irregular;
  const unit = load<u16>(map + 2 * code, CharacterMap.Units);
  if (unit === Mapped.Unknown) listAsNew(map, code);
  return unit;
}

function listAsNew(map: i32, code: i32): void {
  const count = load<i32>(map, CharacterMap.NewCount);
  if (count === CharacterMap.MostNew) return;
  store<u16>(map + 2 * count, code, CharacterMap.New);
  store<i32>(map, count + 1, CharacterMap.NewCount);
}
