import { readFileSync } from "node:fs";
import { causeOf, Failure, UsageError } from "../../base/failure";
import type { Pieces } from "./pieces";

/** UTF-16 or UTF-32, by a byte order mark or by the zero bytes in the ASCII that JSON starts with. */
export function wideEncodingOf(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff|(?!00)..000000|000000(?!00)..)$/.test(start)) return "utf-32";
  if (/^(fffe|(?!00)..00((?!00)..00)?$)/.test(start)) return "utf-16le";
  return /^(feff|00(?!00)..(00(?!00)..)?$)/.test(start) ? "utf-16be" : undefined;
}

/** The standard name of an encoding, or undefined for UTF-8, which needs no decoding. */
export function requireEncoding(label: string): string | undefined {
  try {
    const { encoding } = new TextDecoder(label.replace(/^utf-?16-?/i, "utf-16").replace(/^latin-/i, "latin"));
    return encoding === "utf-8" ? undefined : encoding;
  } catch {
    throw new UsageError(`--encoding ${label} is not known`, "try latin1, windows-1252, utf-16le, shift_jis or gbk");
  }
}

export async function* transcode(pieces: Pieces, encoding: string): Pieces {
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
    const contents = readFileSync(path);
    return new TextDecoder(wideEncodingOf(contents) ?? "utf-8", { fatal: true }).decode(contents);
  } catch (error) {
    throw new Failure(`cannot read ${path}: ${causeOf(error)}`);
  }
}
