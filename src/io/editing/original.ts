import { closeSync, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { unicodeEscape } from "../../base/wording";
import { readAt } from "../descriptors";
import { firstBytesOf, isCompressed } from "../input/decoding/decoding";
import { transcode, wideEncodingOf } from "../input/decoding/text";
import { unreadable } from "../input/sources/local";
import { changedSinceRead, followLinks, isUnchanged } from "../output/replacement";
import { Tape, Text } from "./storage";

/** A file that is being edited, as it was before it was read. It holds no descriptor, so there can be any number. */
export class Original {
  readonly target: string;
  readonly stats: Stats;
  private readonly head: Buffer = Buffer.alloc(0);
  private readonly encoding: string | undefined;

  constructor(
    readonly path: string,
    askedEncoding: string | undefined,
  ) {
    try {
      this.stats = statSync(path);
      this.target = this.stats.isFile() ? followLinks(path) : path;
      if (!this.stats.isFile()) return;
      const fd = openSync(path, "r");
      try {
        this.head = firstBytesOf({ fd });
      } finally {
        closeSync(fd);
      }
      this.encoding = encodingOf(this.head, askedEncoding);
    } catch (error) {
      throw unreadable(path, error);
    }
  }

  /** Why it cannot be patched, if it cannot. */
  get obstacle(): string | undefined {
    if (!this.stats.isFile()) return "it is not a regular file";
    if (isCompressed(this.head)) return "it is compressed";
    return isReversible(this.encoding) ? undefined : `${this.encoding} cannot be written`;
  }

  /** Lends its contents as UTF-8, with the offsets that the framer saw. */
  async withText<Result>(use: (text: Text) => Result | Promise<Result>): Promise<Result> {
    const fd = this.open();
    const decoded = new Tape();
    try {
      this.verify(fstatSync(fd));
      const read = (target: Buffer, position: number) => {
        if (readAt(fd, target, 0, target.length, position) < target.length) throw changedSinceRead(this.path);
      };
      const raw = new Text({ size: this.stats.size, read });
      if (this.encoding === undefined) return await use(raw);
      for await (const piece of transcode(piecesOf(raw), this.encoding)) decoded.bytes(piece);
      return await use(new Text(decoded));
    } finally {
      decoded.clear();
      closeSync(fd);
    }
  }

  encode(blocks: Iterable<Buffer>): Iterable<Buffer> {
    return this.encoding === undefined ? blocks : encode(blocks, this.encoding, this.head);
  }

  /** Throws if another program has changed or replaced it. */
  verify(now = statSync(this.target, { throwIfNoEntry: false })): void {
    if (!isUnchanged(this.stats, now)) throw changedSinceRead(this.path);
  }

  private open(): number {
    try {
      return openSync(this.target, "r");
    } catch (error) {
      throw unreadable(this.path, error);
    }
  }
}

async function* piecesOf(text: Text): AsyncGenerator<Buffer> {
  yield* text.blocks(0, text.size);
}

// An edit is made on UTF-8 text. A file in another encoding is decoded for it, and the result is encoded again.

const MULTI_BYTE = /^(gbk|gb18030|big5|euc-|iso-2022|shift_jis)/;

/** The encoding in which a file that starts with `head` is read. Undefined for UTF-8. */
function encodingOf(head: Buffer, asked: string | undefined): string | undefined {
  return wideEncodingOf(head) ?? (head.toString("hex", 0, 3) === "efbbbf" ? undefined : asked);
}

/** These have characters with several spellings, so decoding and encoding would not give the same bytes. */
function isReversible(encoding: string | undefined): boolean {
  return !MULTI_BYTE.test(encoding ?? "");
}

/** Encodes UTF-8 blocks as the file that starts with `head` is encoded. */
function* encode(blocks: Iterable<Buffer>, encoding: string, head: Buffer): Generator<Buffer> {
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
