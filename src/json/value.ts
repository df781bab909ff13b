// Reads values where they lie. Nothing here checks syntax: the bytes were validated when they entered the heap.

import { KIB } from "../base/units";
import { Ascii } from "../kernel/ascii";
import { allocateForGood, bytes, kernel } from "../kernel/heap";
import { decode } from "../kernel/utf8";

/** The address of the first byte of a JSON value in the heap, or MISSING. */
export type Value = number;
export const MISSING: Value = 0;

/** Integers too large for a double are BigInts. JavaScript compares the two kinds exactly. */
export type Numeric = number | bigint;

export enum Kind {
  Missing,
  Null,
  Boolean,
  Number,
  String,
  Array,
  Object,
}

const KIND_NAMES = ["missing", "null", "boolean", "number", "string", "array", "object"];

// The byte at MISSING is 0.
const KIND_BY_FIRST_BYTE = new Uint8Array(256).fill(Kind.Number, 1);
KIND_BY_FIRST_BYTE[Ascii.LowerN] = Kind.Null;
KIND_BY_FIRST_BYTE[Ascii.LowerT] = Kind.Boolean;
KIND_BY_FIRST_BYTE[Ascii.LowerF] = Kind.Boolean;
KIND_BY_FIRST_BYTE[Ascii.Quote] = Kind.String;
KIND_BY_FIRST_BYTE[Ascii.OpenBracket] = Kind.Array;
KIND_BY_FIRST_BYTE[Ascii.OpenBrace] = Kind.Object;

export function kindOf(value: Value): Kind {
  return KIND_BY_FIRST_BYTE[bytes[value]];
}

export function kindName(kind: Kind): string {
  return KIND_NAMES[kind];
}

export function isNil(value: Value): boolean {
  return kindOf(value) <= Kind.Null;
}

export function isContainer(value: Value): boolean {
  return kindOf(value) >= Kind.Array;
}

export function isTrue(value: Value): boolean {
  return bytes[value] === Ascii.LowerT;
}

export function endOf(value: Value): number {
  return kernel.endOf(value);
}

export function haveSameBytes(left: Value, right: Value, leftEnd = endOf(left), rightEnd = endOf(right)): boolean {
  return leftEnd - left === rightEnd - right && bytes.compare(bytes, left, leftEnd, right, rightEnd) === 0;
}

/** The value's JSON as it was written. */
export function sourceOf(value: Value): string {
  return decode(bytes, value, endOf(value));
}

/** The room is fixed, so that reading a string never makes the heap grow. */
const LONGEST_DECODED = 128 * KIB;
const decoded = allocateForGood(2 * LONGEST_DECODED);

/** The text of a string, unescaped. */
export function stringOf(value: Value): string {
  const asciiEnd = kernel.endOfAscii(value);
  if (asciiEnd !== 0) return bytes.toString("latin1", value + 1, asciiEnd - 1);
  if (endOf(value) - value > LONGEST_DECODED) return JSON.parse(sourceOf(value));
  const unescapedEnd = kernel.copyIfAscii(value, decoded);
  if (unescapedEnd !== 0) return bytes.toString("latin1", decoded, unescapedEnd);
  const end = kernel.copyAsUtf16(value, decoded);
  return end === 0 ? JSON.parse(sourceOf(value)) : bytes.toString("utf16le", decoded, end);
}

/** Reads a decimal number, NaN or Infinity. */
export function parseNumeric(text: string): Numeric {
  const number = Number(text);
  return Math.abs(number) > Number.MAX_SAFE_INTEGER && /^[+-]?\d+$/.test(text) ? BigInt(text) : number;
}

/** A double holds this many digits exactly, and one division by an exact power of ten rounds correctly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

export function numberOf(value: Value): Numeric {
  const isNegative = bytes[value] === Ascii.Minus;
  const first = isNegative ? value + 1 : value;
  let digits = 0;
  let point = 0;
  let at = first;
  for (; ; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === Ascii.Dot) point = at;
    else break;
  }
  const isSimple = at > first && at - first <= EXACT_DIGITS && (bytes[at] | Ascii.CaseBit) !== Ascii.LowerE;
  if (!isSimple) return parseNumeric(bytes.toString("latin1", value, endOf(value)));
  const magnitude = point === 0 ? digits : digits / POWERS_OF_TEN[at - point - 1];
  return isNegative ? -magnitude : magnitude;
}

export function isTruthy(value: Value): boolean {
  switch (kindOf(value)) {
    case Kind.Missing:
    case Kind.Null:
      return false;
    case Kind.Boolean:
      return isTrue(value);
    case Kind.Number:
      return Boolean(numberOf(value));
    case Kind.String:
      return bytes[value + 1] !== Ascii.Quote;
    default:
      return true;
  }
}
