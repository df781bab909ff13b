// What tables hold where a column of numbers has no value.

import { nameText } from "../../json/text";
import { endOf, Kind, kindOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes } from "../../kernel/heap";

/** The empty string, and then the placeholders. They stand in the order of text. */
export const BLANKS = ["", "-", "N/A", "NA", "null"];
export const NOT_BLANK = -1;
const LONGEST = String.raw`"N\/A"`.length;

/** Its position in BLANKS, or NOT_BLANK. */
export function blankOf(value: Value): number {
  if (kindOf(value) !== Kind.String) return NOT_BLANK;
  const first = bytes[value + 1];
  const mayBe = first === Ascii.Quote || first === Ascii.Minus || (first | Ascii.CaseBit) === Ascii.LowerN;
  return mayBe && endOf(value) - value <= LONGEST ? BLANKS.indexOf(nameText(value)) : NOT_BLANK;
}

export function isBlank(value: Value): boolean {
  return blankOf(value) !== NOT_BLANK;
}
