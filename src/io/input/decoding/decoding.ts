// Turns the bytes of an input into plain UTF-8 JSON. Its first bytes say what must be undone.

import { Failure } from "../../../base/failure";
import { isOpener } from "../../../kernel/ascii";
import { readAt } from "../../descriptors";
import { type Pieces, peek } from "../streams/pieces";
import { gunzip, isGzip } from "./gzip";
import { transcode, wideEncodingOf } from "./text";
import { unzstd } from "./zstd";

const SIGNATURE_LENGTH = 4;

export interface DecodingOptions {
  readonly encoding: string | undefined;
  /** Makes JSON of the text, if it is in another format. */
  readonly convert?: (text: Pieces) => Pieces;
}

const UNREAD_ARCHIVES: readonly (readonly [signature: RegExp, description: string])[] = [
  [/^504b0304/, "a zip archive; unpack it first: unzip -p FILE"],
  [/^fd377a58/, "compressed with xz; unpack it first: xz -dc FILE"],
  [/^425a683[1-9]/, "compressed with bzip2; unpack it first: bzip2 -dc FILE"],
];

function unreadArchiveOf(head: Buffer): string | undefined {
  const signature = head.toString("hex", 0, SIGNATURE_LENGTH);
  return UNREAD_ARCHIVES.find(([pattern]) => pattern.test(signature))?.[1];
}

export function firstBytesOf({ fd }: { readonly fd: number }): Buffer {
  const head = Buffer.alloc(SIGNATURE_LENGTH);
  return head.subarray(0, readAt(fd, head, 0, head.length, 0));
}

export function decompressorFor(head: Buffer): ((pieces: Pieces) => Pieces) | undefined {
  const signature = head.toString("hex", 0, SIGNATURE_LENGTH);
  if (isGzip(head)) return gunzip;
  return /^(28b52ffd|5.2a4d18)/.test(signature) ? unzstd : undefined;
}

export function isCompressed(head: Buffer): boolean {
  return decompressorFor(head) !== undefined;
}

/** Whether an input that starts with `head` can be scanned as it is. */
export function isPlain(head: Buffer, { encoding, convert }: DecodingOptions): boolean {
  if (convert || encoding !== undefined) return false;
  // Nearly every input starts so, and with many small files the tests below would add up.
  if (isOpener(head[0]) && head[1] > 0) return true;
  return !isCompressed(head) && unreadArchiveOf(head) === undefined && wideEncodingOf(head) === undefined;
}

/** A line as short as `1` must not wait for a fourth byte, and no signature has a line break so early. */
function hasSignature(head: Buffer): boolean {
  return head.length >= SIGNATURE_LENGTH || (/^[ -~]+[\r\n]/.test(head.toString("latin1")) && !head.includes(0));
}

export async function decodeStream(raw: Pieces, options: DecodingOptions): Promise<Pieces> {
  let { head, all } = await peek(raw, hasSignature);
  // A server may compress a file that is compressed already.
  for (let layer = 0; layer < 2; layer++) {
    const decompress = decompressorFor(head);
    if (decompress) ({ head, all } = await peek(decompress(all), hasSignature));
  }
  const archive = unreadArchiveOf(head);
  if (archive) throw new Failure(`the input is ${archive}`);
  const encoding = wideEncodingOf(head) ?? (head.toString("hex", 0, 3) === "efbbbf" ? undefined : options.encoding);
  const text = encoding === undefined ? all : transcode(all, encoding);
  return options.convert?.(text) ?? text;
}
