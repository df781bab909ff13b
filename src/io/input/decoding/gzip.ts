// Walks the members of RFC 1952, and leaves only their deflate streams to zlib. Node's own gunzip loses the end of a
// member that junk follows, and drops without a word whatever follows a zero.

import type { Transform } from "node:stream";
import type { Zlib } from "node:zlib";
import { causeOf, errorCode } from "../../../base/failure";
import { loadZlib } from "../../../base/libraries";
import { KIB, MIB } from "../../../base/units";
import { discard, expectTransfers } from "../../../merging/transfer-buffers";
import { ByteCursor } from "../streams/cursor";
import { Notifier, type Pieces } from "../streams/pieces";

const MAGIC = [0x1f, 0x8b];
const DEFLATE = 8;
const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
const Flag = { HeaderChecksum: 0x02, Extra: 0x04, Name: 0x08, Comment: 0x10, Reserved: 0xe0 } as const;
/** Up to these sizes a member is inflated in one call, which is far cheaper to start than a stream. */
const SMALL_MEMBER = { compressed: 64 * KIB, inflated: MIB };

export function isGzip(head: Buffer): boolean {
  return MAGIC.every((byte, at) => head[at] === byte);
}

/** Inflates all members, and verifies their checksums. */
export async function* gunzip(compressed: Pieces): Pieces {
  const { createInflateRaw, crc32 } = loadZlib();
  const cursor = new ByteCursor(compressed, "gzip");
  let followsSmall = false;
  try {
    while (await cursor.hasMoreThanPadding()) {
      await skipHeader(cursor);
      const mayBeSmall = followsSmall || cursor.rest.length <= SMALL_MEMBER.compressed;
      const whole = mayBeSmall ? takeSmallMember(cursor) : undefined;
      if (whole) {
        await verify(cursor, crc32(whole), whole.length);
        yield whole;
        continue;
      }
      let [checksum, size] = [0, 0];
      for await (const piece of inflate(cursor, createInflateRaw)) {
        checksum = crc32(piece, checksum);
        size += piece.length;
        yield piece;
      }
      await verify(cursor, checksum, size);
      followsSmall = size <= SMALL_MEMBER.inflated;
    }
  } finally {
    cursor.close();
  }
}

async function skipHeader(cursor: ByteCursor): Promise<void> {
  for (const [at, byte] of MAGIC.entries()) {
    if ((await cursor.peek(at + 1))[at] !== byte) throw cursor.trailingData();
  }
  let checksum = 0;
  const take = async (length: number) => {
    const field = await cursor.take(length);
    if (length > 0) checksum = loadZlib().crc32(field, checksum);
    return field;
  };
  const [, , method, flags] = await take(HEADER_SIZE);
  if (method !== DEFLATE || flags & Flag.Reserved) throw cursor.damaged("its header is not valid");
  if (flags & Flag.Extra) await take((await take(2)).readUInt16LE());
  for (const text of [Flag.Name, Flag.Comment]) {
    // Each ends with a zero.
    for (let hasEnded = (flags & text) === 0; !hasEnded; ) {
      hasEnded = (await take(cursor.rest.indexOf(0) + 1 || cursor.rest.length || 1)).at(-1) === 0;
    }
  }
  if (flags & Flag.HeaderChecksum && (await cursor.take(2)).readUInt16LE() !== (checksum & 0xffff)) {
    throw cursor.damaged("the checksum of its header is wrong");
  }
}

/** The contents of a member that is small, and has arrived with its trailer. */
function takeSmallMember(cursor: ByteCursor): Buffer | undefined {
  const arrived = cursor.rest.subarray(0, -TRAILER_SIZE).subarray(0, SMALL_MEMBER.compressed);
  if (arrived.length === 0) return undefined;
  try {
    const result: unknown = loadZlib().inflateRawSync(arrived, { info: true, maxOutputLength: SMALL_MEMBER.inflated });
    // Node's types do not know what `info` does.
    const { buffer, engine } = result as { buffer: Buffer; engine: Zlib };
    cursor.advance(engine.bytesWritten);
    return buffer;
  } catch {
    // It is larger, or has a fault, which the stream will meet too.
    return undefined;
  }
}

async function verify(cursor: ByteCursor, checksum: number, size: number): Promise<void> {
  const trailer = await cursor.take(TRAILER_SIZE);
  if (trailer.readUInt32LE(0) !== checksum) throw cursor.damaged("its checksum is wrong");
  if (trailer.readUInt32LE(4) !== size % 2 ** 32) throw cursor.damaged("its length is wrong");
}

const CHUNK_SIZE = MIB;
/** Node's thread pool inflates this far ahead of the scan. */
const CHUNKS_AHEAD = 3;

export type CreateInflater = (options: { chunkSize: number }) => Transform & Zlib;

/** Runs one stream through a decompressor of node:zlib, and leaves what follows that stream in the cursor. */
export async function* inflate(cursor: ByteCursor, create: CreateInflater): Pieces {
  expectTransfers();
  const inflater = create({ chunkSize: CHUNK_SIZE });
  const ready: Buffer[] = [];
  const notifier = new Notifier();
  const state: { isClosed: boolean; error?: unknown } = { isClosed: false };
  inflater.on("data", (chunk: Buffer) => {
    if (ready.push(chunk) >= CHUNKS_AHEAD) inflater.pause();
    notifier.notify();
  });
  inflater.on("error", (error) => {
    state.error ??= errorCode(error) === "Z_BUF_ERROR" ? cursor.cutOff() : cursor.damaged(causeOf(error));
  });
  inflater.on("close", () => {
    state.isClosed = true;
    notifier.notify();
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
      else await notifier.notified();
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

async function feed(cursor: ByteCursor, inflater: Transform & Zlib): Promise<void> {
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
