// Text that survives bytes which are not UTF-8: such a byte is read as a lone surrogate, U+DC80 to U+DCFF, and is
// written back as the byte it was.

import { isUtf8 } from "node:buffer";
import { Ascii } from "./ascii";

const STRAY_BASE = 0xdc00;
const STRAY_STAND_IN = /([\udc80-\udcff])/u;

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The length of the well-formed character at `at`, or 0. The ranges are those of RFC 3629, section 4. */
function characterLength(source: Uint8Array, at: number, end: number): number {
  const lead = source[at];
  if (lead < Ascii.FirstNonAscii) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (at + length > end || source[at + 1] < lowest || source[at + 1] > highest) return 0;
  for (let offset = 2; offset < length; offset++) if (!isContinuation(source[at + offset])) return 0;
  return length;
}

/** The first byte from `start` that is not part of a UTF-8 character, or `end`. */
export function findStrayByte(source: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const length = characterLength(source, at, end);
    if (length === 0) return at;
    at += length;
  }
  return end;
}

export function isWellFormed(source: Uint8Array, start: number, end: number): boolean {
  return start >= end || isUtf8(source.subarray(start, end));
}

export function decode(source: Buffer, start: number, end: number): string {
  const decoded = source.toString(undefined, start, end);
  if (!decoded.includes("\ufffd")) return decoded;
  // A string that is joined from many parts would take tens of bytes for each.
  const units = Buffer.allocUnsafe(2 * (end - start));
  let length = 0;
  for (let at = start; at < end; ) {
    const stray = findStrayByte(source, at, end);
    length += units.write(source.toString(undefined, at, stray), length, "utf16le");
    if (stray < end) length = units.writeUInt16LE(STRAY_BASE + source[stray], length);
    at = stray + 1;
  }
  return units.toString("utf16le", 0, length);
}

/** Writes `text` at `start`, where there is room for it. Returns the end. */
export function encode(text: string, target: Buffer, start: number): number {
  if (text.isWellFormed()) return start + target.write(text, start);
  let at = start;
  for (const [index, part] of text.split(STRAY_STAND_IN).entries()) {
    if (index % 2 === 0) at += target.write(part, at);
    else target[at++] = part.charCodeAt(0) - STRAY_BASE;
  }
  return at;
}
