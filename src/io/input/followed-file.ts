import { type BigIntStats, closeSync, fstatSync, openSync, statSync } from "node:fs";
import { errorCode } from "../../base/failure";
import { KIB } from "../../base/units";
import { readAt } from "../descriptors";
import { unreadable } from "./local";

const PIECE_SIZE = 256 * KIB;
/** Enough of the text before the read position to tell that the file was rewritten and has grown past it again. */
const FINGERPRINT = 256;

/** All followed files read into this, so a piece lasts only until the next read of any. */
let buffer: Buffer | undefined;

/** One open file that may grow, be truncated, or be moved away from its name. */
export class FollowedFile {
  private opened: { readonly fd: number; readonly identity: string } | undefined;
  private fingerprint = Buffer.alloc(0);
  private offset = 0;

  constructor(private readonly path: string) {
    this.open();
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
