import { Ascii } from "../kernel/ascii";
import { bytes } from "../kernel/heap";
import { stringOf, type Value } from "./value";

const REMEMBERED = 1024;
const LONGEST_REMEMBERED = 64;
const recent = new Array<string>(REMEMBERED).fill("");

/** As `stringOf`. Names repeat, and finding one among the recent ones is much quicker than decoding it. */
export function nameText(name: Value): string {
  let hash = 0;
  let length = 0;
  for (let byte = bytes[name + 1]; byte !== Ascii.Quote; byte = bytes[name + 1 + ++length]) {
    if (byte === Ascii.Backslash || byte >= Ascii.FirstNonAscii || length > LONGEST_REMEMBERED) return stringOf(name);
    hash = (hash * 31 + byte) % REMEMBERED;
  }
  const known = recent[hash];
  let same = 0;
  while (same < known.length && known.charCodeAt(same) === bytes[name + 1 + same]) same++;
  if (same !== length || known.length !== length) recent[hash] = stringOf(name);
  return recent[hash];
}
