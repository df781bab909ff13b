// Values and names as text.

import { escapeControls } from "../base/wording";
import { Ascii, LONGEST_ESCAPE } from "../kernel/ascii";
import { Left } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { bytes, kernel, wordAt, words } from "../kernel/heap";
import { decode, isWellFormed } from "../kernel/utf8";
import { kernelValues } from "./lists";
import { endOf, isContainer, Kind, kindOf, MISSING, sourceOf, stringOf, type Value } from "./value";

const scratch = new Builder();
/** As a `byteSet` for printable text, which has no zeros. */
const NO_BYTES = 0;

export function appendRawText(builder: Builder, value: Value, end = value && endOf(value)): void {
  const kind = kindOf(value);
  if (kind >= Kind.Array) builder.compact(value, end);
  else if (kind !== Kind.String) builder.copy(value, end);
  else if (!appendUnescaped(builder, value, end, false)) builder.text(stringOf(value));
}

/**
 * Appends the inside of a string without its escapes, or `asJson` with just those that JavaScript would write. Returns
 * false, having appended nothing, if it has a lone surrogate.
 */
function appendUnescaped(builder: Builder, string: Value, end: number, asJson: boolean): boolean {
  builder.reserve(end - string);
  const textEnd = kernel.copyUnescaped(string, builder.end, asJson);
  if (textEnd !== 0) builder.end = textEnd;
  return textEnd !== 0;
}

/** As `appendUnescaped`, and false also for a byte that is not UTF-8, which decoding turns into a lone surrogate. */
export function appendIfWellFormed(builder: Builder, string: Value, asJson: boolean): boolean {
  const end = endOf(string);
  const hasNoStrayByte = kernel.findUnprintable(string, end) === end || isWellFormed(bytes, string, end);
  return hasNoStrayByte && appendUnescaped(builder, string, end, asJson);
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

// Decoding a string costs much the same however short it is, so the short ones of a batch are decoded as one.

const LONGEST_JOINED = 200;
const joined = new Builder();

/**
 * Puts the text of each short string into `texts`, and undefined for any other value, also for an address below 0. Long
 * texts that were kept for a whole batch would outlive a garbage collection, which costs more than decoding them.
 */
export function decodeStrings(values: Int32Array, size: number, texts: (string | undefined)[]): void {
  joined.reserve(2 * LONGEST_JOINED * size);
  const end = kernel.decodeStrings(kernelValues.put(values, size), size, LONGEST_JOINED, joined.start);
  const all = bytes.toString("utf16le", joined.start, end);
  for (let position = 0, start = 0; position < size; position++) {
    const textEnd = wordAt(kernelValues.address + 4 * position);
    texts[position] = textEnd === Left.ToProgram ? undefined : all.slice(start, textEnd);
    start = Math.max(start, textEnd);
  }
}

/**
 * Appends each text as a JSON string, and puts its address among the kernel's values. One with a lone surrogate is left
 * to the program.
 */
export function encodeStrings(texts: readonly string[], target: Builder): void {
  const all = texts.join("");
  joined.reserve(2 * all.length);
  target.reserve(LONGEST_ESCAPE * all.length + texts.length * '""'.length);
  bytes.write(all, joined.start, "utf16le");
  for (let index = 0; index < texts.length; index++) words[(kernelValues.address >> 2) + index] = texts[index].length;
  target.end = kernel.encodeStrings(kernelValues.address, texts.length, joined.start, target.end);
}
