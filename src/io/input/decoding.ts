// Turns the bytes of an input into plain UTF-8 JSON. Its first bytes say what must be undone.

import { Failure } from "../../base/failure";
import { readAt } from "../descriptors";
import { gunzip } from "./gzip";
import { blankComments } from "./jsonc";
import { type Pieces, peek } from "./pieces";
import { transcode, wideEncodingOf } from "./text";
import { unzstd } from "./zstd";

const SIGNATURE_LENGTH = 4;

export interface DecodingOptions {
  readonly encoding: string | undefined;
  readonly isJsonc: boolean;
  /** Called for each comment in JSONC. */
  readonly onComment?: () => void;
}

const UNREAD_ARCHIVES = new Map([
  ["504b0304", "a zip archive; unpack it first: unzip -p FILE"],
  ["fd377a58", "compressed with xz; unpack it first: xz -dc FILE"],
  ["425a6839", "compressed with bzip2; unpack it first: bzip2 -dc FILE"],
]);

export function signatureOf({ fd }: { readonly fd: number }): Buffer {
  const head = Buffer.alloc(SIGNATURE_LENGTH);
  return head.subarray(0, readAt(fd, head, 0, head.length, 0));
}

function decompressorFor(head: Buffer): ((pieces: Pieces) => Pieces) | undefined {
  const signature = head.toString("hex", 0, SIGNATURE_LENGTH);
  if (signature.startsWith("1f8b")) return gunzip;
  return /^(28b52ffd|5.2a4d18)/.test(signature) ? unzstd : undefined;
}

export function isCompressed(head: Buffer): boolean {
  return decompressorFor(head) !== undefined;
}

/** Whether an input that starts with `head` can be scanned as it is. */
export function isPlain(head: Buffer, { encoding, isJsonc }: DecodingOptions): boolean {
  const isArchive = isCompressed(head) || UNREAD_ARCHIVES.has(head.toString("hex", 0, SIGNATURE_LENGTH));
  return !isArchive && !isJsonc && encoding === undefined && wideEncodingOf(head) === undefined;
}

/** A line as short as `1` must not wait for a fourth byte, and no signature has a line break so early. */
function hasSignature(head: Buffer): boolean {
  return head.length >= SIGNATURE_LENGTH || (/^[ -~]+[\r\n]/.test(head.toString("latin1")) && !head.includes(0));
}

export async function decode(raw: Pieces, options: DecodingOptions): Promise<{ pieces: Pieces; isPlain: boolean }> {
  const outer = await peek(raw, hasSignature);
  const archive = UNREAD_ARCHIVES.get(outer.head.toString("hex", 0, SIGNATURE_LENGTH));
  if (archive) throw new Failure(`the input is ${archive}`);

  let { head, all } = outer;
  // A server may compress a file that is compressed already.
  for (let layer = 0; layer < 2; layer++) {
    const decompress = decompressorFor(head);
    if (decompress) ({ head, all } = await peek(decompress(all), hasSignature));
  }
  const encoding = wideEncodingOf(head) ?? (head.toString("hex", 0, 3) === "efbbbf" ? undefined : options.encoding);
  const text = encoding === undefined ? all : transcode(all, encoding);
  return {
    pieces: options.isJsonc ? blankComments(text, options.onComment) : text,
    isPlain: isPlain(outer.head, options),
  };
}
