import { closeSync, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { readAt } from "../descriptors";
import { isCompressed, signatureOf } from "../input/decoding";
import { unreadable } from "../input/local";
import { transcode } from "../input/text";
import { changedSinceRead, followLinks, isUnchanged } from "../output/replacement";
import { encode, encodingOf, isReversible } from "./encoding";
import { Tape } from "./storage/tape";
import { Text } from "./storage/text";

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
        this.head = signatureOf({ fd });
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
