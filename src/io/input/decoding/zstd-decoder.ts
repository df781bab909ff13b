// The reference zstd decoder as WebAssembly, driven through the C interface of compress-utils.

import { zstdBinary } from "#embedded";
import { Failure } from "../../../base/failure";
import { KIB, MIB } from "../../../base/units";

/** The functions of a stream return 0 for success, and give their result at the address in their last argument. */
type Library = {
  memory: WebAssembly.Memory;
  _initialize(): void;
  cu_alloc(size: number): number;
  cu_decompress_stream_create(algorithm: number, stream: number): number;
  cu_decompress_stream_write(stream: number, input: number, size: number, output: number, outputSize: number): number;
  cu_decompress_stream_destroy(stream: number): void;
  cu_last_error(): number;
};

const ZSTD = 0;
export const LARGEST_BLOCK = 128 * KIB;
/** A block, with the headers before it and the checksum after it. */
const INPUT_SIZE = LARGEST_BLOCK + KIB;
const OUTPUT_SIZE = MIB;
/** A WebAssembly memory never shrinks, so one that held a long window is not kept. */
const LARGEST_SPARE = 48 * MIB;

let compiled: WebAssembly.Module | undefined;
/** Kept for the next frame, since making an instance takes longer than decoding a small file. */
let spare: ZstdDecoder | undefined;

/** Each open frame has an instance to itself, because a memory that grows takes away the views on it. */
export class ZstdDecoder {
  private readonly library = instantiate();
  private readonly input = this.library.cu_alloc(INPUT_SIZE);
  private readonly output = this.library.cu_alloc(OUTPUT_SIZE);
  private readonly result = this.library.cu_alloc(Uint32Array.BYTES_PER_ELEMENT);
  private view = Buffer.alloc(0);
  private stream = 0;
  private filled = 0;

  static open(): ZstdDecoder {
    const decoder = spare ?? new ZstdDecoder();
    spare = undefined;
    if (decoder.library.cu_decompress_stream_create(ZSTD, decoder.result) !== 0) throw outOfMemory();
    decoder.stream = decoder.memory.readUInt32LE(decoder.result);
    return decoder;
  }

  /** The library reports a buffer that is filled to its last byte as too small. */
  get isFull(): boolean {
    return this.filled + LARGEST_BLOCK >= OUTPUT_SIZE;
  }

  /** Takes one whole block, and adds its contents to those that wait. */
  decode(block: Buffer): Failure | undefined {
    const { library, stream, input, output, result, filled } = this;
    this.memory.set(block, input);
    this.memory.writeUInt32LE(OUTPUT_SIZE - filled, result);
    if (library.cu_decompress_stream_write(stream, input, block.length, output + filled, result) !== 0) {
      const message = library.cu_last_error();
      return failureFor(this.memory.toString("latin1", message, this.memory.indexOf(0, message)));
    }
    this.filled += this.memory.readUInt32LE(result);
    return undefined;
  }

  /** They last until the next block is decoded. */
  takeContents(): Buffer {
    const contents = this.memory.subarray(this.output, this.output + this.filled);
    this.filled = 0;
    return contents;
  }

  close(): void {
    this.library.cu_decompress_stream_destroy(this.stream);
    if (this.memory.length <= LARGEST_SPARE) spare = this;
  }

  private get memory(): Buffer {
    if (this.view.length === 0) this.view = Buffer.from(this.library.memory.buffer);
    return this.view;
  }
}

function instantiate(): Library {
  compiled ??= new WebAssembly.Module(zstdBinary());
  try {
    const library = new WebAssembly.Instance(compiled).exports as Library;
    library._initialize();
    return library;
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory() : error;
  }
}

function outOfMemory(): Failure {
  return new Failure("out of memory: the system will not give enough to decode zstd", {
    hint: "unpack it first: zstd -dc FILE | jsontool …",
  });
}

/** The library gives no error codes of zstd, but its messages, which are those of `ZSTD_getErrorName`. */
function failureFor(message: string): Failure {
  if (message.includes("Frame requires too much memory")) {
    return new Failure("a zstd window of more than 128 MiB is not supported", {
      hint: "unpack it first: zstd -dc --long=31 FILE | jsontool …",
    });
  }
  if (message.includes("Dictionary mismatch")) {
    return new Failure("zstd data that needs a dictionary is not supported", {
      hint: "unpack it first: zstd -dc -D DICTIONARY FILE | jsontool …",
    });
  }
  if (message.includes("Allocation error")) return outOfMemory();
  if (message.includes("checksum")) return new Failure("the zstd data is damaged: its checksum is wrong");
  // A frame need not say that it was made with a dictionary, and then nothing tells the two apart.
  return new Failure("the zstd data is damaged, or needs a dictionary, which is not supported", {
    hint: "if it has one, unpack it first: zstd -dc -D DICTIONARY FILE | jsontool …",
  });
}
