// Finding the end of a string is a long chain of instructions that each wait for the last. Records mostly repeat their
// names, so the scanner guesses each name from the one before it. Confirming a guess holds nothing else up.

import { Workspace } from "../layout";
import { copy } from "./copy";
import { Scan } from "./state";
import { equalBits, LANES, sameBytes } from "./vectors";

/** The fields of a guess. A workspace has 256 of them. */
export enum Guess {
  /** A valid name, with its quotes and colon. */
  Text = 0,
  /** A bit for each byte of the text. */
  Mask = 32,
  Length = 36,
  /**
   * The NameNode that it was looked up in, plus one, so that cleared memory holds no guess. For a name with escapes it
   * is the node's complement, and the text lies apart, since those are long.
   */
  Owner = 40,
  /** The NameEntry that was found, or 0. */
  Entry = 44,
  /** The guess for the member after it. */
  Next = 48,
  Size = 64,
}

const ESCAPED_TEXT_SIZE = 128;

function guessFor(key: i32): i32 {
  return Scan.workspace + Workspace.Guesses + (<u32>(key * 0x9e3779b1) >> 24) * Guess.Size;
}

/** The guess for an object's first member. `context` is the guess for the member after the object. */
export function firstGuess(context: i32): i32 {
  return inline.always(guessFor(context + 1));
}

/** The guess for the member after the name that ends at `closingQuote`. */
export function guessAfter(quote: i32, closingQuote: i32, depth: i32): i32 {
  const length = closingQuote - quote;
  const letters = load<i32>(max(quote, closingQuote - 4)) << (8 * max(0, 4 - length));
  return inline.always(guessFor(letters + (length << 11) + depth));
}

export function isRight(guess: i32, quote: i32, names: i32): bool {
  const same =
    inline.always(equalBits(quote, guess)) | (inline.always(equalBits(quote + LANES, guess + LANES)) << LANES);
  return ((~same & load<i32>(guess, Guess.Mask)) | (load<i32>(guess, Guess.Owner) ^ (names + 1))) === 0;
}

export function remember(guess: i32, quote: i32, length: i32, names: i32, entry: i32, next: i32): void {
  if (length >= 2 * LANES) return;
  v128.store(guess, v128.load(quote), Guess.Text);
  v128.store(guess, v128.load(quote, LANES), Guess.Text + LANES);
  store<i32>(guess, (1 << length) - 1, Guess.Mask);
  inline.always(setFields(guess, length, names + 1, entry, next));
}

export function isRightWithEscapes(guess: i32, quote: i32, names: i32): bool {
  if (load<i32>(guess, Guess.Owner) !== ~names) return false;
  return inline.always(sameBytes(quote, inline.always(escapedTextOf(guess)), load<i32>(guess, Guess.Length)));
}

export function rememberWithEscapes(guess: i32, quote: i32, length: i32, names: i32, entry: i32, next: i32): void {
  if (length > ESCAPED_TEXT_SIZE) return;
  copy(quote, quote + length, escapedTextOf(guess));
  setFields(guess, length, ~names, entry, next);
}

function escapedTextOf(guess: i32): i32 {
  const offset = guess - Scan.workspace - Workspace.Guesses;
  return Scan.workspace + Workspace.EscapedTexts + offset * (ESCAPED_TEXT_SIZE / Guess.Size);
}

function setFields(guess: i32, length: i32, owner: i32, entry: i32, next: i32): void {
  store<i32>(guess, length, Guess.Length);
  store<i32>(guess, owner, Guess.Owner);
  store<i32>(guess, entry, Guess.Entry);
  store<i32>(guess, next, Guess.Next);
}
