// Walks the frames of RFC 8878. fzstd decodes the blocks, but it checks no checksum and knows no padding.

import { CUT_OFF_HINT, causeOf, Failure } from "../../base/failure";
import { loadFzstd } from "../../base/libraries";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import type { Pieces } from "./pieces";

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const RLE_BLOCK = 1;
const SKIP_STEP = 65536;

/** Hands out an exact number of bytes at a time. */
class Cursor {
  private rest = Buffer.alloc(0);

  constructor(private readonly pieces: Pieces) {}

  async hasMore(length = 1): Promise<boolean> {
    while (this.rest.length < length) {
      const next = await this.pieces.next();
      if (next.done) return false;
      this.rest = Buffer.concat([this.rest, next.value]);
    }
    return true;
  }

  async take(length: number): Promise<Buffer> {
    if (!(await this.hasMore(length))) {
      throw new Failure("the zstd data is cut off", { hint: CUT_OFF_HINT });
    }
    const taken = this.rest.subarray(0, length);
    this.rest = this.rest.subarray(length);
    return taken;
  }

  /** Takes the rest, if it starts with a zero. Only zeros may follow. */
  async takePadding(): Promise<void> {
    if (this.rest[0] !== 0) return;
    while (await this.hasMore()) {
      const padding = await this.take(this.rest.length);
      if (padding.some((byte) => byte !== 0)) throw damaged("there is more data after its padding");
    }
  }
}

const STATE_SIZE = 32;
const scratch = new Builder();

/** Its state is kept outside the heap, because a stream may be left half read when its run ends. */
class Checksum {
  /** The kernel's state, then the bytes that did not fill a stripe. */
  private carried: Buffer;
  private total = 0;

  constructor() {
    kernel.checksumStart(scratch.start);
    this.carried = Buffer.from(bytes.subarray(scratch.start, scratch.start + STATE_SIZE));
  }

  add(data: Buffer): void {
    const { start, end } = scratch.clear().import(this.carried).import(data);
    const rest = kernel.checksumBlock(start, start + STATE_SIZE, end);
    this.carried = Buffer.concat([bytes.subarray(start, start + STATE_SIZE), bytes.subarray(rest, end)]);
    this.total += data.length;
  }

  /** `expected` is empty for a frame that has no checksum. */
  verify(expected: Buffer): void {
    const { start, end } = scratch.clear().import(this.carried);
    const checksum = kernel.checksumFinish(start, start + STATE_SIZE, end, this.total);
    if (expected.length > 0 && checksum !== expected.readInt32LE()) throw damaged("its checksum is wrong");
  }
}

function damaged(cause: string): Failure {
  return new Failure(`the zstd data is damaged: ${cause}`);
}

export async function* unzstd(compressed: Pieces): Pieces {
  const cursor = new Cursor(compressed);
  try {
    while (await cursor.hasMore()) {
      const magic = await cursor.take(4);
      if (magic.readUInt32LE() === FRAME_MAGIC) yield* decodeFrame(cursor, magic);
      else if (magic.readUInt32LE() >>> 4 !== SKIPPABLE_MAGIC) throw damaged("what follows a frame is not one");
      else {
        const size = (await cursor.take(4)).readUInt32LE();
        for (let left = size; left > 0; left -= SKIP_STEP) await cursor.take(Math.min(left, SKIP_STEP));
      }
      if (await cursor.hasMore()) await cursor.takePadding();
    }
  } finally {
    await compressed.return?.();
  }
}

async function* decodeFrame(cursor: Cursor, magic: Buffer): Pieces {
  const descriptor = await cursor.take(1);
  const [flags] = descriptor;
  const isSingleSegment = (flags & 0x20) !== 0;
  const contentSizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const header = await cursor.take((isSingleSegment ? 0 : 1) + [0, 1, 2, 4][flags & 3] + contentSizeBytes);

  const decoded: Buffer[] = [];
  const decoder = new (loadFzstd().Decompress)((data) =>
    decoded.push(Buffer.from(data.buffer, data.byteOffset, data.length)),
  );
  const checksum = new Checksum();
  let expected: Buffer = Buffer.alloc(0);
  for (let parts = [magic, descriptor, header], isLast = false; !isLast; parts = []) {
    const blockHeader = await cursor.take(3);
    const bits = blockHeader.readUIntLE(0, 3);
    const block = await cursor.take(((bits >> 1) & 3) === RLE_BLOCK ? 1 : bits >> 3);
    isLast = (bits & 1) === 1;
    if (isLast && flags & 4) expected = await cursor.take(4);
    try {
      decoder.push(Buffer.concat([...parts, blockHeader, block, expected]), isLast);
    } catch (error) {
      throw damaged(causeOf(error));
    }
    for (const data of decoded) checksum.add(data);
    if (isLast) checksum.verify(expected);
    yield* decoded.splice(0);
  }
}
