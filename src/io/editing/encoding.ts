// An edit is made on UTF-8 text. A file in another encoding is decoded for it, and the result is encoded again.

import { unicodeEscape } from "../../base/wording";
import { wideEncodingOf } from "../input/text";

const MULTI_BYTE = /^(gbk|gb18030|big5|euc-|iso-2022|shift_jis)/;

/** The encoding in which a file that starts with `head` is read. Undefined for UTF-8. */
export function encodingOf(head: Buffer, asked: string | undefined): string | undefined {
  return wideEncodingOf(head) ?? (head.toString("hex", 0, 3) === "efbbbf" ? undefined : asked);
}

/** These have characters with several spellings, so decoding and encoding would not give the same bytes. */
export function isReversible(encoding: string | undefined): boolean {
  return !MULTI_BYTE.test(encoding ?? "");
}

/** Encodes UTF-8 blocks as the file that starts with `head` is encoded. */
export function* encode(blocks: Iterable<Buffer>, encoding: string, head: Buffer): Generator<Buffer> {
  const isWide = encoding.startsWith("utf-16");
  const encodeText = isWide ? wideEncoder(encoding) : singleByteEncoder(encoding);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const mark = encodeText("\ufeff");
  if (isWide && mark.equals(head.subarray(0, mark.length))) yield mark;
  for (const block of blocks) yield encodeText(decoder.decode(block, { stream: true }));
}

function wideEncoder(encoding: string): (text: string) => Buffer {
  return (text) => (encoding === "utf-16be" ? Buffer.from(text, "utf16le").swap16() : Buffer.from(text, "utf16le"));
}

/** A character that the encoding lacks is new, and so in a string, where it can be escaped. */
function singleByteEncoder(encoding: string): (text: string) => Buffer {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const characters = [...new TextDecoder(encoding).decode(everyByte, { stream: true })];
  const bytes = new Map(characters.map((character, byte) => [character, String.fromCharCode(byte)]));
  bytes.delete("\ufffd");
  return (text) =>
    Buffer.from(
      text.replace(/[^ -~]/g, (character) => bytes.get(character) ?? unicodeEscape(character)),
      "latin1",
    );
}
