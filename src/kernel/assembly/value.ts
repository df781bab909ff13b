// Validates one value, and on the way fills a row's slots with the values of the indexed names.
// Each function returns the address after what it scanned, or 0 for a fault.
// Node 20 does not inline WebAssembly, so the common paths ask for it here, and the rare ones stay calls.

import { Ascii } from "../ascii";
import { Fault } from "../layout";
import { firstGuess, Guess, guessAfter, isRight, isRightWithEscapes, remember, rememberWithEscapes } from "./guesses";
import { fillSlot, lookUp, lookUpEscaped } from "./names";
import { byteAt, fail, Scan } from "./state";
import { findStringBreak, isDigit, scanNumber, scanStringFrom, scanWord, skipSpace } from "./tokens";

// Pairs of bytes as a little-endian load sees them.
const COMMA_AND_QUOTE = 0x222c;
const QUOTE_AND_COLON = 0x3a22;

/**
 * `names` is the NameNode for the value's members, or 0. `depth` is how many more containers may open. `context`
 * tells objects in different places apart, for guessing their names.
 */
export function scanValue(start: i32, names: i32, depth: i32, context: i32): i32 {
  const first = byteAt(start);
  if (first === Ascii.Quote) {
    const stringBreak = inline.always(findStringBreak(start + 1));
    if (byteAt(stringBreak) === Ascii.Quote) return stringBreak + 1;
    return scanStringFrom(stringBreak);
  }
  if (isDigit(first)) return inline.always(scanNumber(start));
  if (first === Ascii.Minus && isDigit(byteAt(start + 1))) return scanNumber(start + 1);
  if (first === Ascii.OpenBrace) return scanObject(start, names, depth, context);
  if (first === Ascii.OpenBracket) return scanArray(start, depth, context);
  return scanWord(start);
}

function scanArray(opener: i32, depth: i32, context: i32): i32 {
  if (depth === 0) return fail(Fault.TooDeep, opener);
  let at = inline.always(skipSpace(opener + 1));
  if (byteAt(at) === Ascii.CloseBracket) return at + 1;
  while (true) {
    at = inline.always(scanValue(at, 0, depth - 1, context));
    if (byteAt(at) !== Ascii.Comma) {
      if (at === 0) return 0;
      at = inline.always(skipSpace(at));
      if (byteAt(at) !== Ascii.Comma) break;
    }
    at = inline.always(skipSpace(at + 1));
  }
  return byteAt(at) === Ascii.CloseBracket ? at + 1 : fail(Fault.ExpectedCommaOrBracket, at);
}

export function scanObject(opener: i32, names: i32, depth: i32, context: i32): i32 {
  if (depth === 0) return fail(Fault.TooDeep, opener);
  let at = inline.always(skipSpace(opener + 1));
  if (byteAt(at) === Ascii.CloseBrace) return at + 1;
  let guess = inline.always(firstGuess(context));
  while (true) {
    let entry: i32;
    if (inline.always(isRight(guess, at, names))) {
      at += load<i32>(guess, Guess.Length);
      entry = load<i32>(guess, Guess.Entry);
      guess = load<i32>(guess, Guess.Next);
    } else if (inline.always(isRightWithEscapes(guess, at, names))) {
      at += load<i32>(guess, Guess.Length);
      entry = load<i32>(guess, Guess.Entry);
      guess = load<i32>(guess, Guess.Next);
      if (entry !== 0) Scan.hasEscapedNames = true;
    } else {
      if (byteAt(at) !== Ascii.Quote) return fail(Fault.ExpectedName, at);
      const quote = at;
      const nameBreak = inline.always(findStringBreak(quote + 1));
      entry = inline.always(lookUp(names, quote + 1, nameBreak - quote - 1));
      let next = inline.always(guessAfter(quote, nameBreak, depth));
      if (load<u16>(nameBreak) === QUOTE_AND_COLON) {
        at = nameBreak + 2;
        if (Scan.isLearning) inline.always(remember(guess, quote, at - quote, names, entry, next));
      } else {
        at = scanUnusualName(nameBreak);
        if (at === 0) return 0;
        if (byteAt(nameBreak) === Ascii.Backslash) {
          entry = lookUpEscaped(names, quote, at - quote);
          next = guessAfter(quote, at - 2, depth);
          // A guess would not note white space.
          if (Scan.isLearning && load<u16>(at - 2) === QUOTE_AND_COLON)
            rememberWithEscapes(guess, quote, at - quote, names, entry, next);
        }
      }
      guess = next;
    }
    at = inline.always(skipSpace(at));
    const childNames = entry === 0 ? 0 : inline.always(fillSlot(entry, at));
    at = inline.always(scanValue(at, childNames, depth - 1, guess));
    if (load<u16>(at) === COMMA_AND_QUOTE) {
      at++;
      continue;
    }
    if (byteAt(at) === Ascii.CloseBrace) return at + 1;
    if (byteAt(at) !== Ascii.Comma) {
      if (at === 0) return 0;
      at = inline.always(skipSpace(at));
      if (byteAt(at) !== Ascii.Comma) break;
    }
    at = inline.always(skipSpace(at + 1));
  }
  return byteAt(at) === Ascii.CloseBrace ? at + 1 : fail(Fault.ExpectedCommaOrBrace, at);
}

/** Scans the rest of a name that has an escape, or white space before its colon, and then the colon. */
function scanUnusualName(nameBreak: i32): i32 {
  const nameEnd = scanStringFrom(nameBreak);
  if (nameEnd === 0) return 0;
  const colon = skipSpace(nameEnd);
  return byteAt(colon) === Ascii.Colon ? colon + 1 : fail(Fault.ExpectedColon, colon);
}
