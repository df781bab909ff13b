// A value as plain text: a string without its quotes and escapes, anything else as compact JSON.

import { escapeControls } from "../base/wording";
import { Builder } from "../kernel/builder";
import { bytes, kernel } from "../kernel/heap";
import { decode } from "../kernel/utf8";
import { endOf, isContainer, Kind, kindOf, MISSING, sourceOf, stringOf, type Value } from "./value";

const scratch = new Builder();
/** As a `byteSet` for printable text, which has no zeros. */
const NO_BYTES = 0;

export function appendRawText(builder: Builder, value: Value, end = value && endOf(value)): void {
  const kind = kindOf(value);
  if (kind >= Kind.Array) builder.compact(value, end);
  else if (kind !== Kind.String) builder.copy(value, end);
  else {
    builder.reserve(end - value);
    const textEnd = kernel.copyUnescaped(value, builder.end);
    if (textEnd === 0) builder.text(stringOf(value));
    else builder.end = textEnd;
  }
}

/**
 * The quick way for the commonest values: scalars whose text is printable ASCII, not empty, and without the bytes of a
 * `byteSet`. Returns false, having appended nothing, for any other.
 */
export function appendIfPlain(builder: Builder, value: Value, end: number, unwanted: number): boolean {
  if (isContainer(value)) return false;
  builder.reserve(end - value);
  const textEnd = kernel.copyIfPlain(value, end, builder.end, unwanted);
  if (textEnd <= builder.end) return false;
  builder.end = textEnd;
  return true;
}

/** As `appendRawText`, with control characters escaped. Returns whether all of it is ASCII. */
export function appendPrintableText(builder: Builder, value: Value, end = value && endOf(value)): boolean {
  if (appendIfPlain(builder, value, end, NO_BYTES)) return true;
  const before = builder.length;
  appendRawText(builder, value, end);
  if (kernel.findUnprintable(builder.start + before, builder.end) === builder.end) return true;
  builder.truncate(before).text(escapeControls(rawTextOf(value)));
  return false;
}

/** The text that a builder holds from `offset`. */
export function textIn(builder: Builder, offset = 0): string {
  return decode(bytes, builder.start + offset, builder.end);
}

/** Up to four bytes, packed for `holdsAnyOf`. */
export function byteSet(characters: string): number {
  return Buffer.from(characters.padEnd(4, characters), "latin1").readInt32LE();
}

export function holdsAnyOf(start: number, end: number, set: number): boolean {
  return kernel.findAnyOf(start, end, set) < end;
}

export function rawTextOf(value: Value): string {
  if (value === MISSING) return "";
  return kindOf(value) === Kind.String ? stringOf(value) : compactJsonOf(value);
}

export function compactJsonOf(value: Value): string {
  if (!isContainer(value)) return sourceOf(value);
  return textIn(scratch.clear().value(value));
}
