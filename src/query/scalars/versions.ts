// Versions, ordered as SemVer orders them, but with any number of parts.

import { Kind, kindOf, sourceOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes } from "../../kernel/heap";

const VERSION = /^[vV]?(\d+(?:\.\d+)*)(?:-([\dA-Za-z.-]+))?(?:\+[\dA-Za-z.-]+)?$/;
/** A date, or a range such as `10-20`, which would pass for a pre-release. */
const NUMBER_AND_DASH = /^\d+-/;

/** The characters that give a key its structure, in their order. All come before those of an identifier. */
enum Mark {
  End = "!",
  Number = "#",
  Word = "$",
  Release = "%",
}

/** Whether the text can only be meant as a version: it has a leading `v`, or at least two dots. */
export function isMarkedVersion(text: string): boolean {
  return hasVersionMark(text) && versionKey(text) !== undefined;
}

export function hasVersionMark(text: string): boolean {
  return /^(v|\d+\.[^.]+\.)/i.test(text);
}

/** Spares most strings being decoded. */
export function mayBeMarkedVersion(value: Value): boolean {
  if (kindOf(value) !== Kind.String) return false;
  let at = value + 1;
  while (bytes[at] >= Ascii.Zero && bytes[at] <= Ascii.Nine) at++;
  return bytes[at] === Ascii.Dot || bytes[at] === Ascii.Backslash || (bytes[at] | Ascii.CaseBit) === Ascii.LowerV;
}

/** Such as 31.12.2026 or 12/31/2026, perhaps with a time of day. */
export function isDateWithYearLast(text: string): boolean {
  const [, first, , second] = /^(\d\d?)([./-])(\d\d?)\2(?:19|2\d)\d\d(?:$|[ ,T])/.exec(text) ?? [];
  const [lesser, greater] = [Math.min(Number(first), Number(second)), Math.max(Number(first), Number(second))];
  return lesser >= 1 && lesser <= 12 && greater <= 31;
}

/** ASCII text that compares as the version does, and is no prefix of another key. Undefined if it is no version. */
export function versionKey(text: string): string | undefined {
  const [, release, preRelease] = VERSION.exec(text) ?? [];
  if (release === undefined || NUMBER_AND_DASH.test(text)) return undefined;
  const parts = release.split(".");
  const significant = parts.slice(0, parts.findLastIndex((part) => /[1-9]/.test(part)) + 1);
  return listKey(significant) + (preRelease === undefined ? Mark.Release : listKey(preRelease.split(".")));
}

/** A number counts as it was written, so that 1.10 comes after 1.9. */
export function versionKeyOf(value: Value): string | undefined {
  if (kindOf(value) === Kind.Number) return versionKey(sourceOf(value));
  return kindOf(value) === Kind.String ? versionKey(stringOf(value)) : undefined;
}

function listKey(identifiers: readonly string[]): string {
  return identifiers.map(identifierKey).join("") + Mark.End;
}

function identifierKey(identifier: string): string {
  if (!/^\d+$/.test(identifier)) return Mark.Word + identifier + Mark.End;
  // The longer number is the greater, so its length goes first, and before that the length of the length.
  const digits = identifier.replace(/^0+/, "");
  const length = String(digits.length);
  return Mark.Number + length.length + length + digits;
}
