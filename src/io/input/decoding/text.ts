import { isAscii, isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { causeOf, Failure, UsageError } from "../../../base/failure";
import { loadZlib } from "../../../base/libraries";
import { Limit } from "../../../kernel/layout";
import { descriptorNamed } from "../../descriptors";
import { ByteCursor } from "../streams/cursor";
import type { Pieces } from "../streams/pieces";
import { isGzip } from "./gzip";

/** UTF-16 or UTF-32, by a byte order mark or by the zero bytes in the ASCII that JSON starts with. */
export function wideEncodingOf(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff|(?!00)..000000|000000(?!00)..)$/.test(start)) return "utf-32";
  if (/^(fffe|(?!00)..00((?!00)..00)?$)/.test(start)) return "utf-16le";
  return /^(feff|00(?!00)..(00(?!00)..)?$)/.test(start) ? "utf-16be" : undefined;
}

/** The standard name of an encoding, or undefined for UTF-8, which needs no decoding. */
export function requireEncoding(label: string): string | undefined {
  const encoding = standardName(label);
  if (encoding !== undefined) return encoding === "utf-8" ? undefined : encoding;
  throw new UsageError(`--encoding ${label} is not known`, "try latin1, windows-1252, utf-16le, shift_jis or gbk");
}

/** Many servers call any text Latin-1 or ASCII, so with that label the text itself decides. */
const UTF8_OR_LATIN = "utf-8 or windows-1252";

/** What `transcode` needs for the charset that a server names. Undefined for UTF-8, and for one that is not known. */
export function declaredEncoding(label: string): string | undefined {
  const encoding = standardName(label);
  if (encoding === "windows-1252") return UTF8_OR_LATIN;
  return encoding === "utf-8" ? undefined : encoding;
}

function standardName(label: string): string | undefined {
  try {
    return new TextDecoder(label.replace(/^utf-?16-?/i, "utf-16").replace(/^latin-/i, "latin")).encoding;
  } catch {
    return undefined;
  }
}

export function transcode(pieces: Pieces, encoding: string): Pieces {
  return encoding === UTF8_OR_LATIN ? fromUtf8OrLatin(pieces) : fromEncoding(pieces, encoding);
}

/** The first character beyond ASCII decides. In real Latin-1 text, it is next to never valid UTF-8 as well. */
async function* fromUtf8OrLatin(pieces: Pieces): Pieces {
  const cursor = new ByteCursor(pieces, "text");
  try {
    while (await cursor.hasMore()) {
      const ascii = isAscii(cursor.rest) ? cursor.rest.length : cursor.rest.findIndex((byte) => byte >= 0x80);
      if (ascii === 0) break;
      yield await cursor.take(ascii);
    }
    if (cursor.rest.length === 0) return;
    // In UTF-8, the leading ones of a character's first byte count its bytes.
    const length = Math.clz32(~cursor.rest[0] << 24);
    const isUnicode = (await cursor.hasMore(length)) && isUtf8(cursor.rest.subarray(0, length));
    yield* isUnicode ? cursor.remainder() : fromEncoding(cursor.remainder(), "windows-1252");
  } finally {
    cursor.close();
  }
}

async function* fromEncoding(pieces: Pieces, encoding: string): Pieces {
  if (encoding === "utf-32")
    throw new Failure("the input is UTF-32", { hint: "convert it first: iconv -f UTF-32 -t UTF-8" });
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decodePiece = (piece: Buffer | undefined) => {
    try {
      // Without `stream`, some releases of Node read windows-1252 as Latin-1.
      return Buffer.from(decoder.decode(piece, { stream: piece !== undefined }));
    } catch {
      throw new Failure(
        piece ? `the input is not valid ${encoding}` : `the input is cut off inside a ${encoding} character`,
      );
    }
  };
  for await (const piece of pieces) yield decodePiece(piece);
  yield decodePiece(undefined);
}

/** A small file such as a schema, without its byte order mark. */
export function readText(path: string): string {
  try {
    const raw = readWhole(path);
    const contents = isGzip(raw) ? loadZlib().gunzipSync(raw, { maxOutputLength: Limit.RecordBytes }) : raw;
    return new TextDecoder(wideEncodingOf(contents) ?? "utf-8", { fatal: true }).decode(contents);
  } catch (error) {
    throw new Failure(`cannot read ${path}: ${causeOf(error)}`);
  }
}

function readWhole(path: string): Buffer {
  const inherited = descriptorNamed(path);
  return readFileSync(inherited !== undefined && statSync(path).isSocket() ? inherited : path);
}
