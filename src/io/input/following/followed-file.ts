import { type BigIntStats, closeSync, fstatSync, openSync, statSync } from "node:fs";
import { errorCode } from "../../../base/failure";
import { KIB } from "../../../base/units";
import { readAt } from "../../descriptors";
import { startOfLast } from "../last-lines";
import { unreadable } from "../local";

const PIECE_SIZE = 256 * KIB;
/** Enough of the text before the read position to tell that the file was rewritten and has grown past it again. */
const FINGERPRINT = 256;

/** All followed files read into this, so a piece lasts only until the next read of any. */
let buffer: Buffer | undefined;

/** One open file that may grow, be truncated, or be moved away from its name. */
export class FollowedFile {
  private opened: { readonly fd: number; readonly identity: string } | undefined;
  private fingerprint: Buffer = Buffer.alloc(0);
  private offset = 0;

  constructor(private readonly path: string) {
    this.open();
  }

  get size(): number {
    return this.opened ? fstatSync(this.opened.fd).size : 0;
  }

  /** Moves to the start of its last lines, and returns that offset. A line that is being written is never cut. */
  skipToLast(lines: number): number {
    const { opened, size } = this;
    if (!opened) return 0;
    const bytesBefore = (offset: number) => {
      const before = Buffer.alloc(Math.min(offset, FINGERPRINT));
      return before.subarray(0, readAt(opened.fd, before, 0, before.length, offset - before.length));
    };
    const isInMidLine = /[^\r\n]$/.test(bytesBefore(size).toString("latin1"));
    this.offset = startOfLast(isInMidLine ? Math.max(lines, 1) : lines, opened.fd, size);
    this.fingerprint = bytesBefore(this.offset);
    return this.offset;
  }

  /** The next bytes, none if there are none yet. After "truncated", reading starts again from the top. */
  read(): Buffer | "truncated" {
    if (!this.opened) this.open();
    const { fingerprint, opened } = this;
    if (!opened) return Buffer.alloc(0);
    buffer ??= Buffer.allocUnsafeSlow(FINGERPRINT + PIECE_SIZE);
    const count = readAt(opened.fd, buffer, 0, fingerprint.length + PIECE_SIZE, this.offset - fingerprint.length);
    if (count < fingerprint.length || !fingerprint.equals(buffer.subarray(0, fingerprint.length))) {
      this.offset = 0;
      this.fingerprint = Buffer.alloc(0);
      return "truncated";
    }
    // A writer that does not append goes on at its old offset after a truncation, which leaves zeros before it.
    const isAtTop = fingerprint.every((byte) => byte === 0);
    this.offset += count - fingerprint.length;
    this.fingerprint = Buffer.from(buffer.subarray(Math.max(0, count - FINGERPRINT), count));
    let start = fingerprint.length;
    while (isAtTop && start < count && buffer[start] === 0) start++;
    return buffer.subarray(start, count);
  }

  /** Whether its name now leads to another file. */
  get isReplaced(): boolean {
    if (!this.opened) return false;
    const stats = statSync(this.path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() === true && identityOf(stats) !== this.opened.identity;
  }

  close(): void {
    if (this.opened) closeSync(this.opened.fd);
  }

  /** A rotation may take the name away just after it was seen. The file is then empty until the name is back. */
  private open(): void {
    try {
      const fd = openSync(this.path, "r");
      this.opened = { fd, identity: identityOf(fstatSync(fd, { bigint: true })) };
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw unreadable(this.path, error);
    }
  }
}

function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}
