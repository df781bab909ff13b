// Walks the frames of RFC 8878, and hands the decoder one whole block at a time. What comes out before a fault
// is therefore the same however the input was cut.

import type { Failure } from "../../../base/failure";
import { ByteCursor } from "../streams/cursor";
import type { Pieces } from "../streams/pieces";
import { LARGEST_BLOCK, ZstdDecoder } from "./zstd-decoder";

const FRAME_MAGIC = 0xfd2fb528;
/** Its last four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a5;
const MAGIC_SIZE = 4;
const BLOCK_HEADER_SIZE = 3;
const CHECKSUM_SIZE = 4;
const RLE_BLOCK = 1;
const FrameFlag = { Checksum: 0x04, SingleSegment: 0x20 } as const;

/** Decodes all frames, and verifies their checksums. */
export async function* unzstd(compressed: Pieces): Pieces {
  const cursor = new ByteCursor(compressed, "zstd");
  let decoder: ZstdDecoder | undefined;
  try {
    while (await cursor.hasMoreThanPadding()) {
      const magic = (await cursor.peek(MAGIC_SIZE)).readUInt32LE();
      if (magic === FRAME_MAGIC) {
        decoder ??= ZstdDecoder.open();
        yield* decodeFrame(cursor, decoder);
      } else if (magic >>> 4 === SKIPPABLE_MAGIC) {
        await cursor.skip((await cursor.take(MAGIC_SIZE + 4)).readUInt32LE(MAGIC_SIZE));
      } else throw cursor.trailingData();
    }
  } finally {
    decoder?.close();
    cursor.close();
  }
}

/** A piece costs its readers much the same whatever its size, so the blocks that have arrived are given together. */
async function* decodeFrame(cursor: ByteCursor, decoder: ZstdDecoder): Pieces {
  const flags = (await cursor.peek(MAGIC_SIZE + 1))[MAGIC_SIZE];
  // The frame's header goes with the first block. The checksum goes with the last, which is given only if it is right.
  for (let start = frameHeaderSize(flags), isLast = false; !isLast; start = 0) {
    const first = blockAt(await cursor.peek(start + BLOCK_HEADER_SIZE), start, flags);
    if (!first) throw cursor.damaged("a block is larger than the format allows");
    await cursor.peek(first.end);
    let failure: Failure | undefined;
    for (let block: Block | undefined = first; block && block.end <= cursor.rest.length; ) {
      failure = decoder.decode(cursor.rest.subarray(0, block.end));
      cursor.advance(block.end);
      isLast = block.isLast;
      block = failure || isLast || decoder.isFull ? undefined : blockAt(cursor.rest, 0, flags);
    }
    const contents = decoder.takeContents();
    if (contents.length > 0) yield contents;
    if (failure) throw failure;
  }
}

interface Block {
  readonly end: number;
  readonly isLast: boolean;
}

/** Undefined if its header has not arrived, or states a size that no block can have. */
function blockAt(arrived: Buffer, start: number, flags: number): Block | undefined {
  if (arrived.length < start + BLOCK_HEADER_SIZE) return undefined;
  const header = arrived.readUIntLE(start, BLOCK_HEADER_SIZE);
  const [isLast, type, size] = [(header & 1) === 1, (header >> 1) & 3, header >> 3];
  if (size > LARGEST_BLOCK) return undefined;
  const checksumSize = isLast && flags & FrameFlag.Checksum ? CHECKSUM_SIZE : 0;
  return { end: start + BLOCK_HEADER_SIZE + (type === RLE_BLOCK ? 1 : size) + checksumSize, isLast };
}

function frameHeaderSize(flags: number): number {
  const isSingleSegment = (flags & FrameFlag.SingleSegment) !== 0;
  const windowSize = isSingleSegment ? 0 : 1;
  const dictionaryId = [0, 1, 2, 4][flags & 3];
  const contentSize = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  return MAGIC_SIZE + 1 + windowSize + dictionaryId + contentSize;
}
