// Walks the frames of RFC 8878, and hands the decoder one whole block at a time. What comes out before a fault
// is therefore the same however the input was cut.

import { zstdBinary } from "#embedded";
import { Failure } from "../../../base/failure";
import { KIB, MIB } from "../../../base/units";
import { ByteCursor } from "../streams/cursor";
import type { Pieces } from "../streams/pieces";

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

// The reference zstd decoder as WebAssembly, driven through its streaming interface (zstd.h).

type Library = {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
};

const LARGEST_BLOCK = 128 * KIB;
/** A block, with the headers before it and the checksum after it. */
const INPUT_SIZE = LARGEST_BLOCK + KIB;
const OUTPUT_SIZE = MIB;
/** ZSTD_inBuffer and ZSTD_outBuffer are three words each: an address, a size and a position. */
const DESCRIPTOR_SIZE = 12;
const POSITION = 8;
/** A WebAssembly memory never shrinks, so one that held a long window is not kept. */
const LARGEST_SPARE = 32 * MIB;

/** From zstd_errors.h. */
const ErrorCode = { WindowTooLarge: 16, ChecksumWrong: 22, DictionaryWrong: 32, MemoryAllocation: 64 } as const;

let compiled: WebAssembly.Module | undefined;
/** Kept for the next input, since making an instance takes longer than decoding a small file. */
let spare: ZstdDecoder | undefined;

/** Each open stream has an instance to itself, because a memory that grows takes away the views on it. */
class ZstdDecoder {
  private readonly library = instantiate();
  private readonly input = this.library.malloc(DESCRIPTOR_SIZE + INPUT_SIZE);
  private readonly output = this.library.malloc(DESCRIPTOR_SIZE + OUTPUT_SIZE);
  private filled = 0;
  private context = this.library.ZSTD_createDCtx();
  private view = Buffer.from(this.library.memory.buffer);

  static open(): ZstdDecoder {
    const decoder = spare ?? new ZstdDecoder();
    spare = undefined;
    return decoder;
  }

  get isFull(): boolean {
    return this.filled + LARGEST_BLOCK > OUTPUT_SIZE;
  }

  /** Takes one whole block, and adds its contents to those that wait. */
  decode(block: Buffer): Failure | undefined {
    const { library, input, output } = this;
    this.describe(input, block.length, 0);
    this.describe(output, OUTPUT_SIZE, this.filled);
    this.view.set(block, input + DESCRIPTOR_SIZE);
    const result = library.ZSTD_decompressStream(this.context, output, input);
    if (this.view.length === 0) this.view = Buffer.from(library.memory.buffer);
    if (result < 0) return failureFor(-result);
    this.filled = this.view.readUInt32LE(output + POSITION);
    return undefined;
  }

  /** They last until the next block is decoded. */
  takeContents(): Buffer {
    const start = this.output + DESCRIPTOR_SIZE;
    const contents = this.view.subarray(start, start + this.filled);
    this.filled = 0;
    return contents;
  }

  close(): void {
    if (this.view.length > LARGEST_SPARE) return;
    // The stream may have been left in the middle of a frame.
    this.library.ZSTD_freeDCtx(this.context);
    this.context = this.library.ZSTD_createDCtx();
    spare = this;
  }

  /** Each buffer lies just after its descriptor. */
  private describe(descriptor: number, size: number, position: number): void {
    this.view.writeUInt32LE(descriptor + DESCRIPTOR_SIZE, descriptor);
    this.view.writeUInt32LE(size, descriptor + 4);
    this.view.writeUInt32LE(position, descriptor + POSITION);
  }
}

function instantiate(): Library {
  compiled ??= new WebAssembly.Module(zstdBinary());
  try {
    return new WebAssembly.Instance(compiled, { env: { emscripten_notify_memory_growth() {} } }).exports as Library;
  } catch (error) {
    throw error instanceof RangeError ? failureFor(ErrorCode.MemoryAllocation) : error;
  }
}

function failureFor(code: number): Failure {
  switch (code) {
    case ErrorCode.WindowTooLarge:
      return new Failure("a zstd window of more than 128 MiB is not supported", {
        hint: "unpack it first: zstd -dc --long=31 FILE | jsontool …",
      });
    case ErrorCode.DictionaryWrong:
      return new Failure("zstd data that needs a dictionary is not supported", {
        hint: "unpack it first: zstd -dc -D DICTIONARY FILE | jsontool …",
      });
    case ErrorCode.MemoryAllocation:
      return new Failure("out of memory: the system will not give enough to decode zstd", {
        hint: "unpack it first: zstd -dc FILE | jsontool …",
      });
    case ErrorCode.ChecksumWrong:
      return new Failure("the zstd data is damaged: its checksum is wrong");
    default:
      // A frame need not say that it was made with a dictionary, and then nothing tells the two apart.
      return new Failure("the zstd data is damaged, or needs a dictionary, which is not supported", {
        hint: "if it has one, unpack it first: zstd -dc -D DICTIONARY FILE | jsontool …",
      });
  }
}
