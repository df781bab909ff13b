// Gives a cell of CSV or TSV its type. The cell has just been written as a JSON string, and is written over.

import { Ascii } from "../ascii";
import { CsvJob, CsvOption } from "../csv-layout";
import { commonStart } from "./compare";
import { endOf } from "./navigate";
import { byteAt } from "./state";
import { isDigit, scanNumber, scanWord, skipDigits } from "./tokens";
import { LANES } from "./vectors";

/** `null`, U+00A0 and U+202F as they lie in memory. */
const NULL_TEXT = 0x6c6c756e;
const NO_BREAK_SPACE = 0xa0c2;
const NARROW_SPACE = 0xaf80e2;
const GROUP = 3;

/** Does what --na, --decimal and --infer ask for, in that order. Returns the cell's new end. */
export function retype(job: i32, quote: i32, stringEnd: i32): i32 {
  const options = load<i32>(job, CsvJob.Options);
  if (options & CsvOption.Retypes) {
    if (isNull(job, quote, stringEnd)) return writeNull(quote);
    const mark = load<i32>(job, CsvJob.DecimalMark);
    if (mark !== 0 && isNumberWith(mark, quote + 1)) return writeNumberWith(mark, quote, stringEnd - 1);
    // One column must not be read with two decimal marks.
    if (mark === Ascii.Comma && hasPoint(quote + 1, stringEnd)) return stringEnd;
  }
  return options & CsvOption.Infers ? inline.always(inferType(quote, stringEnd)) : stringEnd;
}

function hasPoint(start: i32, end: i32): bool {
  for (let at = start; at < end; at++) if (byteAt(at) === Ascii.Dot) return true;
  return false;
}

function writeNull(target: i32): i32 {
  store<i32>(target, NULL_TEXT);
  return target + 4;
}

function isNull(job: i32, quote: i32, end: i32): bool {
  for (let text = load<i32>(job, CsvJob.Nulls); text < load<i32>(job, CsvJob.NullsEnd); text = endOf(text)) {
    if (commonStart(text, quote, end - quote) === end - quote) return true;
  }
  return false;
}

/** The length of a space or an apostrophe between groups of digits, or 0. */
function lengthOfGap(at: i32): i32 {
  if (byteAt(at) === Ascii.Space || byteAt(at) === Ascii.Apostrophe) return 1;
  if (load<u16>(at) === NO_BREAK_SPACE) return 2;
  return (load<i32>(at) & 0xffffff) === NARROW_SPACE ? 3 : 0;
}

/** Whether the text is a number with this decimal mark, whose thousands are set apart in one way or not at all. */
function isNumberWith(mark: i32, text: i32): bool {
  const first = text + i32(byteAt(text) === Ascii.Minus);
  let at = skipDigits(first);
  const isZero = byteAt(first) === Ascii.Zero;
  if (at === first || (isZero && at > first + 1)) return false;
  const gap = at;
  const gapLength = byteAt(gap) === Ascii.Comma + Ascii.Dot - mark ? 1 : lengthOfGap(gap);
  while (gapLength > 0 && !isZero && gap - first <= GROUP && commonStart(at, gap, gapLength) === gapLength) {
    const group = at + gapLength;
    at = skipDigits(group);
    if (at - group !== GROUP) return false;
  }
  if (byteAt(at) !== mark || !isDigit(byteAt(at + 1))) return byteAt(at) === Ascii.Quote;
  at = skipDigits(at + 1);
  if ((byteAt(at) | Ascii.CaseBit) !== Ascii.LowerE) return byteAt(at) === Ascii.Quote;
  const exponent = at + 1 + i32(byteAt(at + 1) === Ascii.Plus || byteAt(at + 1) === Ascii.Minus);
  return isDigit(byteAt(exponent)) && byteAt(skipDigits(exponent)) === Ascii.Quote;
}

function writeNumberWith(mark: i32, quote: i32, end: i32): i32 {
  let written = quote;
  let isInFraction = false;
  for (let at = quote + 1; at < end; at++) {
    const byte = byteAt(at);
    if (byte === mark) isInFraction = true;
    if (isInFraction || isDigit(byte) || byte === Ascii.Minus) store<u8>(written++, byte === mark ? Ascii.Dot : byte);
  }
  return written;
}

/** Makes the string a number, a boolean or null, if its text is one. Returns its new end. */
export function inferType(quote: i32, stringEnd: i32): i32 {
  const text = quote + 1;
  const end = stringEnd - 1;
  if (text === end) return writeNull(quote);
  const first = byteAt(text);
  const digits = first === Ascii.Minus ? text + 1 : text;
  const isWord = first === Ascii.LowerT || first === Ascii.LowerF;
  if ((isWord ? scanWord(text) : isDigit(byteAt(digits)) ? scanNumber(digits) : 0) !== end) return stringEnd;
  for (let at = text; at < end; at += LANES) v128.store(at - 1, v128.load(at));
  return end - 1;
}

export function hasUnreadComma(job: i32, quote: i32): bool {
  const mark = load<i32>(job, CsvJob.DecimalMark);
  return hasDecimalComma(quote) && (mark === 0 || !isNumberWith(mark, quote + 1));
}

/** Whether the string at `quote` is digits with one comma among them, and perhaps a sign and marks for thousands. */
function hasDecimalComma(quote: i32): bool {
  let at = byteAt(quote + 1) === Ascii.Minus ? quote + 2 : quote + 1;
  let commas = 0;
  while (isDigit(byteAt(at))) {
    const next = byteAt(++at);
    if (next === Ascii.Quote) return commas === 1;
    if (next === Ascii.Comma) commas++;
    at += next === Ascii.Comma || next === Ascii.Dot ? 1 : lengthOfGap(at);
  }
  return false;
}
