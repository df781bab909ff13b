import type { Transform } from "node:stream";
import type { Zlib } from "node:zlib";
import { discard, expectTransfers } from "../../base/buffers";
import { causeOf, errorCode } from "../../base/failure";
import { MIB } from "../../base/units";
import type { Cursor } from "./cursor";
import { Doorbell, type Pieces } from "./pieces";

const CHUNK_SIZE = MIB;
/** Node's thread pool inflates this far ahead of the scan. */
const CHUNKS_AHEAD = 3;

export type CreateInflater = (options: { chunkSize: number }) => Transform & Zlib;

/** Runs one stream through a decompressor of node:zlib, and leaves what follows that stream in the cursor. */
export async function* inflate(cursor: Cursor, create: CreateInflater): Pieces {
  expectTransfers();
  const inflater = create({ chunkSize: CHUNK_SIZE });
  const ready: Buffer[] = [];
  const doorbell = new Doorbell();
  const state: { isClosed: boolean; error?: unknown } = { isClosed: false };
  inflater.on("data", (chunk: Buffer) => {
    if (ready.push(chunk) >= CHUNKS_AHEAD) inflater.pause();
    doorbell.ring();
  });
  inflater.on("error", (error) => {
    state.error ??= errorCode(error) === "Z_BUF_ERROR" ? cursor.cutOff() : cursor.damaged(causeOf(error));
  });
  inflater.on("close", () => {
    state.isClosed = true;
    doorbell.ring();
  });
  const feeding = feed(cursor, inflater).catch((error: unknown) => {
    state.error ??= error;
    inflater.destroy();
  });

  let inUse: ArrayBufferLike | undefined;
  try {
    while (true) {
      // A fault closes the stream with what it held while it was paused.
      const chunk: Buffer | null | undefined = ready.shift() ?? (state.isClosed ? inflater.read() : undefined);
      inflater.resume();
      if (chunk) {
        if (isZlibsOwn(inUse) && inUse !== chunk.buffer) discard(inUse);
        inUse = chunk.buffer;
        yield chunk;
      } else if (state.isClosed) break;
      else await doorbell.rung();
    }
    if (state.error) throw state.error;
    await feeding;
  } finally {
    inflater.destroy();
  }
}

/** zlib takes fresh memory for each of these, and has finished with one when it gives a part of the next. */
function isZlibsOwn(buffer: ArrayBufferLike | undefined): buffer is ArrayBuffer {
  return buffer instanceof ArrayBuffer && buffer.byteLength === CHUNK_SIZE;
}

async function feed(cursor: Cursor, inflater: Transform & Zlib): Promise<void> {
  // The decompressor leaves bytes over only once its stream has ended.
  do {
    if (!(await cursor.hasMore()) || inflater.destroyed) break;
    const before = inflater.bytesWritten;
    await write(inflater, cursor.rest);
    cursor.advance(inflater.bytesWritten - before);
  } while (cursor.rest.length === 0 && !inflater.destroyed);
  inflater.end();
}

/** After a fault, zlib never calls back for the write that was under way. */
function write(inflater: Transform, piece: Buffer): Promise<void> {
  return new Promise((resolve) => {
    inflater.once("close", resolve).write(piece, () => {
      inflater.off("close", resolve);
      resolve();
    });
  });
}
