// Validates one value, and on the way fills a row's slots with the values of the indexed names.

import { Ascii } from "../ascii";
import { Fault, NameEntry, NameNode, Workspace } from "../layout";
import { byteAt, fail, Scan } from "./state";
import { findStringBreak, isDigit, scanNumber, scanStringFrom, scanWord, skipSpace } from "./tokens";
import { LANES, laneBits } from "./vectors";

// The container being read is one of these, or the address of an indexed object's NameNode.
const PLAIN_OBJECT = 0;
const ARRAY = -1;
const OUTSIDE = -2;

/** Returns the address after the value at `start`, or 0 for a fault. */
export function scanValue(start: i32, rootNames: i32, row: i32, maxDepth: i32): i32 {
  let stack = Scan.workspace + Workspace.Stack;
  const stackEnd = stack + maxDepth * 4;
  let container = OUTSIDE;
  let names = rootNames;
  let at = start;

  while (true) {
    const first = byteAt(at);
    let expectsChild = false;
    if (first === Ascii.Quote) {
      at = scanStringFrom(findStringBreak(at + 1));
    } else if (isDigit(first)) {
      at = scanNumber(at);
    } else if ((first | Ascii.CaseBit) === Ascii.OpenBrace) {
      if (stack >= stackEnd) return fail(Fault.TooDeep, at);
      at = skipSpace(at + 1);
      expectsChild = byteAt(at) !== closerOf(first);
      if (expectsChild) {
        store<i32>(stack, container);
        stack += 4;
        container = first === Ascii.OpenBrace ? names : ARRAY;
      } else at++;
    } else {
      at = first === Ascii.Minus && isDigit(byteAt(at + 1)) ? scanNumber(at + 1) : scanWord(at);
    }
    if (at === 0) return 0;

    while (!expectsChild && container !== OUTSIDE) {
      if (byteAt(at) !== Ascii.Comma) at = skipSpace(at);
      if (byteAt(at) === Ascii.Comma) {
        at = skipSpace(at + 1);
        break;
      }
      if (byteAt(at) !== (container === ARRAY ? Ascii.CloseBracket : Ascii.CloseBrace)) {
        return fail(container === ARRAY ? Fault.ExpectedCommaOrBracket : Fault.ExpectedCommaOrBrace, at);
      }
      stack -= 4;
      container = load<i32>(stack);
      at++;
    }

    if (container === OUTSIDE) break;
    names = PLAIN_OBJECT;
    if (container === ARRAY) continue;

    if (byteAt(at) !== Ascii.Quote) return fail(Fault.ExpectedName, at);
    const name = at + 1;
    const nameBreak = findStringBreak(name);
    at = nameBreak + 1;
    if (byteAt(nameBreak) !== Ascii.Quote) {
      if (container !== PLAIN_OBJECT) Scan.hasIrregularNames = true;
      at = scanStringFrom(nameBreak);
      if (at === 0) return 0;
    }
    if (byteAt(at) !== Ascii.Colon) {
      at = skipSpace(at);
      if (byteAt(at) !== Ascii.Colon) return fail(Fault.ExpectedColon, at);
    }
    at = skipSpace(at + 1);
    if (container !== PLAIN_OBJECT) names = indexMember(container, name, nameBreak - name, at, row);
  }
  return at;
}

function closerOf(opener: i32): i32 {
  return opener + (Ascii.CloseBrace - Ascii.OpenBrace);
}

/** Puts `value` into its slot if `node` wants this name. Returns the node for the value's own members. */
function indexMember(node: i32, name: i32, length: i32, value: i32, row: i32): i32 {
  if (((load<i32>(node, NameNode.Lengths) >> length) & 1) === 0) return PLAIN_OBJECT;
  let entry = node + NameNode.Entries;
  for (let left = load<i32>(node, NameNode.Count); left > 0; left--, entry += NameEntry.Size) {
    if (load<i32>(entry, NameEntry.Length) !== length) continue;
    if (!sameBytes(name, load<i32>(entry, NameEntry.Text), length)) continue;
    const slot = row + load<i32>(entry, NameEntry.Slot);
    if (load<i32>(slot) !== 0) Scan.hasIrregularNames = true;
    store<i32>(slot, value);
    return load<i32>(entry, NameEntry.Child);
  }
  return PLAIN_OBJECT;
}

function sameBytes(left: i32, right: i32, length: i32): bool {
  for (let done = 0; done < length; done += LANES) {
    if (laneBits(i8x16.ne(v128.load(left + done), v128.load(right + done)), length - done) !== 0) return false;
  }
  return true;
}
