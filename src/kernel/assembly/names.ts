// Matches members' names against those that the plan reads.

import { Ascii } from "../ascii";
import { Limit, NameEntry, NameNode, Workspace } from "../layout";
import { ALL_LENGTHS, Wanted } from "../letter-case";
import { byteAt, Scan } from "./state";
import { copyUnescaped } from "./text";
import { sameBytes } from "./vectors";

/** The NameEntry for a name, or 0. */
export function lookUp(node: i32, name: i32, length: i32): i32 {
  if (((load<i32>(node, NameNode.Lengths) >> length) & 1) === 0) return 0;
  let entry = node + NameNode.Entries;
  for (let left = load<i32>(node, NameNode.Count); left > 0; left--, entry += NameEntry.Size) {
    if (load<i32>(entry, NameEntry.Length) !== length) continue;
    if (inline.always(sameBytes(name, load<i32>(entry, NameEntry.Text), length))) return entry;
  }
  return load<i32>(node, NameNode.Lengths) === ALL_LENGTHS ? lookUpInAnyCase(node, name, length) : 0;
}

/** The same for a valid name with escapes, which takes at most `size` bytes. Python writes all beyond ASCII so. */
export function lookUpEscaped(node: i32, quote: i32, size: i32): i32 {
  if (node === 0) return 0;
  const name = Scan.workspace + Workspace.Name;

  const end = size > Limit.EscapedName ? 0 : copyUnescaped(quote, name, false);
  const entry = end === 0 ? leaveToWalk() : lookUp(node, name, end - name);
  if (entry !== 0) Scan.hasEscapedNames = true;
  return entry;
}

function lookUpInAnyCase(node: i32, name: i32, length: i32): i32 {
  for (let at = name; at < name + length; at++) if (byteAt(at) >= Ascii.FirstNonAscii) return leaveToWalk();
  let found = 0;
  let entry = node + NameNode.Entries;
  for (let left = load<i32>(node, NameNode.Count); left > 0; left--, entry += NameEntry.Size) {
    const wanted = load<i32>(entry, NameEntry.Length);
    const text = load<i32>(entry, NameEntry.Text);
    if ((wanted & ~(Wanted.Exactly | Wanted.InAnyCase)) !== length) continue;
    if (!sameBytes(name, text, length)) {
      if ((wanted & Wanted.InAnyCase) === 0 || !sameLetters(name, text, length)) continue;
      if (wanted & Wanted.Exactly) return leaveToWalk();
    }
    if (found !== 0) return leaveToWalk();
    found = entry;
  }
  return found;
}

/** For a name that no one slot can stand for. It must not become a guess, which would skip this. */
function leaveToWalk(): i32 {
  Scan.hasIrregularNames = true;
  Scan.isLearning = false;
  return 0;
}

function sameLetters(name: i32, lowerCase: i32, length: i32): bool {
  for (let offset = 0; offset < length; offset++) {
    const byte = byteAt(name + offset);
    const isCapital = byte >= Ascii.UpperA && byte <= Ascii.UpperZ;
    if ((isCapital ? byte | Ascii.CaseBit : byte) !== byteAt(lowerCase + offset)) return false;
  }
  return true;
}

/** Puts a value into its slot. Returns the node for the value's own members. */
export function fillSlot(entry: i32, value: i32): i32 {
  const slot = Scan.row + load<i32>(entry, NameEntry.Slot);
  if (load<i32>(slot) !== 0) Scan.hasIrregularNames = true;
  store<i32>(slot, value);
  return load<i32>(entry, NameEntry.Child);
}
