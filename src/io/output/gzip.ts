import { loadZlib } from "../../base/libraries";
import type { Sink } from "./outlet";

/** RFC 1952: the magic number, deflate, no flags, no time, and an unknown system. */
const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
/** RFC 1951: an empty block that is marked as the last. */
const LAST_BLOCK = Buffer.from([0x03, 0x00]);

/** On logs, zlib's usual level takes nearly twice as long, for a file that is an eighth smaller. */
const LEVEL = 3;

const GZIP_EXTENSION = /\.gz$/i;

export function isGzipName(path: string): boolean {
  return GZIP_EXTENSION.test(path);
}

export function withoutGzip(path: string): string {
  return path.replace(GZIP_EXTENSION, "");
}

/**
 * Writes gzip with blocking calls, which zlib's streams do not offer. As in pigz, each piece is deflated by itself and
 * ends on a whole byte, so together they are one member, which every reader takes.
 */
export class GzipWriter {
  private hasBegun = false;
  private checksum = 0;
  private size = 0;

  constructor(private readonly target: Sink) {}

  readonly sink: Sink = (data) => {
    const { constants, crc32, deflateRawSync } = loadZlib();
    this.checksum = crc32(data, this.checksum);
    this.size += data.length;
    return this.write(deflateRawSync(data, { level: LEVEL, finishFlush: constants.Z_SYNC_FLUSH }));
  };

  /** What is written after this begins another member. */
  end(): void {
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE(this.checksum, 0);
    trailer.writeUInt32LE(this.size % 2 ** 32, 4);
    this.write(Buffer.concat([LAST_BLOCK, trailer]));
    this.hasBegun = false;
    this.checksum = this.size = 0;
  }

  private write(data: Buffer): boolean {
    if (!this.hasBegun) this.target(HEADER);
    this.hasBegun = true;
    return this.target(data);
  }
}
