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
const ALLOCATION_ERROR = "Allocation error";
export const LARGEST_BLOCK = 128 * KIB;
/** A block, with the headers before it and the checksum after it. */
const INPUT_SIZE = LARGEST_BLOCK + KIB;
const OUTPUT_SIZE = MIB;
/** A WebAssembly memory never shrinks, so one that held a long window is not kept. */
const LARGEST_SPARE = 48 * MIB;

let compiled: WebAssembly.Module | undefined;
/** Kept for the next input, since making an instance takes longer than decoding a small file. */
let spare: Instance | undefined;

/** An instance of the library, with the addresses of its buffers. */
class Instance {
  readonly library = instantiate();
  readonly input = this.library.cu_alloc(INPUT_SIZE);
  readonly output = this.library.cu_alloc(OUTPUT_SIZE);
  readonly result = this.library.cu_alloc(Uint32Array.BYTES_PER_ELEMENT);
  /** It has decoded something, and so has given out room for a window. */
  isUsed = false;
  private view = Buffer.alloc(0);

  get memory(): Buffer {
    if (this.view.length === 0) this.view = Buffer.from(this.library.memory.buffer);
    return this.view;
  }

  createStream(): number {
    if (this.library.cu_decompress_stream_create(ZSTD, this.result) !== 0) throw outOfMemory();
    return this.memory.readUInt32LE(this.result);
  }

  lastError(): string {
    const message = this.library.cu_last_error();
    return this.memory.toString("latin1", message, this.memory.indexOf(0, message));
  }
}

/** Each open stream has an instance to itself, because a memory that grows takes away the views on it. */
export class ZstdDecoder {
  private stream: number;
  private filled = 0;

  private constructor(private instance: Instance) {
    this.stream = instance.createStream();
  }

  static open(): ZstdDecoder {
    const instance = spare ?? new Instance();
    spare = undefined;
    return new ZstdDecoder(instance);
  }

  /** The library reports a buffer that is filled to its last byte as too small. */
  get isFull(): boolean {
    return this.filled + LARGEST_BLOCK >= OUTPUT_SIZE;
  }

  /** Takes one whole block, and adds its contents to those that wait. None may wait when a frame begins. */
  decode(block: Buffer): Failure | undefined {
    const { instance, stream, filled } = this;
    const { library, input, output, result } = instance;
    instance.memory.set(block, input);
    instance.memory.writeUInt32LE(OUTPUT_SIZE - filled, result);
    if (library.cu_decompress_stream_write(stream, input, block.length, output + filled, result) === 0) {
      this.filled += instance.memory.readUInt32LE(result);
      instance.isUsed = true;
      return undefined;
    }
    const message = instance.lastError();
    if (!message.includes(ALLOCATION_ERROR) || !instance.isUsed) return failureFor(message);
    // This frame has a longer window than those before it, whose room the library cannot use for that.
    this.instance = new Instance();
    this.stream = this.instance.createStream();
    return this.decode(block);
  }

  /** They last until the next block is decoded. */
  takeContents(): Buffer {
    const { memory, output } = this.instance;
    const contents = memory.subarray(output, output + this.filled);
    this.filled = 0;
    return contents;
  }

  close(): void {
    const { instance } = this;
    instance.library.cu_decompress_stream_destroy(this.stream);
    if (instance.memory.length <= LARGEST_SPARE) spare = instance;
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
  if (message.includes(ALLOCATION_ERROR)) return outOfMemory();
  if (message.includes("checksum")) return new Failure("the zstd data is damaged: its checksum is wrong");
  // A frame need not say that it was made with a dictionary, and then nothing tells the two apart.
  return new Failure("the zstd data is damaged, or needs a dictionary, which is not supported", {
    hint: "if it has one, unpack it first: zstd -dc -D DICTIONARY FILE | jsontool …",
  });
}
