import { KIB, MIB } from "../base/units";
import type { Builder } from "../kernel/builder";

/** Bytes outside the heap, in a buffer that can move to another thread without being copied. */
export type TransferBuffer = Uint8Array<ArrayBuffer>;

const LARGEST_TRANSFER = 8 * MIB;
export interface TransferList {
  readonly buffers: ArrayBuffer[];
  /** The bytes in them that are used. */
  size: number;
}

const MOST_SPARES = 256;
/** Spare buffers beyond this size in all are left to the garbage collector. */
const MOST_SPARE_BYTES = 128 * MIB;
/** A new buffer has room to spare, so that it also fits the next transfer buffer, which will be about as large. */
const HEADROOM = 1.25;
/** Readers may look this far past a transfer buffer's end. */
const PADDING = 8;

/** Ends a worker's work on a segment. The main thread then reads that segment itself. */
export class LeftToMainThread extends Error {}

/** A segment can give far more bytes than it has, and its transfer buffers are held whole. */
export function requireRoom({ length }: { readonly length: number }): void {
  if (length > LARGEST_TRANSFER) throw new LeftToMainThread();
}

/** Makes transfer buffers. It uses their buffers again, because the first write to fresh memory costs more than a copy does. */
export class BufferPool {
  private readonly spares: ArrayBuffer[] = [];
  private spareBytes = 0;
  private made: TransferList = { buffers: [], size: 0 };

  /** `areSent` is for a worker, whose transfer buffers all go to the main thread. */
  constructor(private readonly areSent = false) {}

  /** A transfer buffer whose bytes are not cleared. */
  create(size: number): TransferBuffer {
    const buffer =
      this.takeSpare(size + PADDING) ?? Buffer.allocUnsafeSlow(Math.ceil(size * HEADROOM) + PADDING).buffer;
    if (this.areSent) {
      this.made.buffers.push(buffer);
      this.made.size += size;
    }
    return new Uint8Array(buffer, 0, size);
  }

  /** Moves a builder's bytes into a transfer buffer. */
  takeFrom(builder: Builder): TransferBuffer {
    if (builder.length === 0) return new Uint8Array();
    const transferred = this.create(builder.length);
    transferred.set(builder.view());
    builder.clear();
    return transferred;
  }

  /** Lets the large lists of a state move to the main thread without a copy. Nothing else may refer to them. */
  adopt(state: unknown): void {
    if (!this.areSent) return;
    for (const buffer of largeBuffersIn(state)) {
      this.made.buffers.push(buffer);
      this.made.size += buffer.byteLength;
    }
  }

  /** The transfer buffers made since the last call. */
  collect(): TransferList {
    const { made } = this;
    this.made = { buffers: [], size: 0 };
    return made;
  }

  /** Takes back the buffer of a transfer buffer that is no longer in use. */
  recycle(buffer: ArrayBuffer): void {
    if (buffer.byteLength === 0 || this.spareBytes > MOST_SPARE_BYTES) return;
    if (this.spares.length === MOST_SPARES) this.spareBytes -= this.spares.shift()?.byteLength ?? 0;
    this.spares.push(buffer);
    this.spareBytes += buffer.byteLength;
  }

  /** The smallest spare buffer of at least this size. */
  takeSpare(size: number): ArrayBuffer | undefined {
    const { spares } = this;
    let best = -1;
    for (const [index, { byteLength }] of spares.entries()) {
      if (byteLength >= size && (best === -1 || byteLength <= spares[best].byteLength)) best = index;
    }
    if (best === -1) return undefined;
    this.spareBytes -= spares[best].byteLength;
    return spares.splice(best, 1)[0];
  }
}

/** Copying a smaller list costs less than moving it. */
const SMALLEST_MOVED = 16 * KIB;

export function largeBuffersIn(state: unknown): ArrayBuffer[] {
  if (!ArrayBuffer.isView(state)) return state instanceof Object ? Object.values(state).flatMap(largeBuffersIn) : [];
  return state.buffer instanceof ArrayBuffer && state.byteLength >= SMALLEST_MOVED ? [state.buffer] : [];
}

// What V8 does with buffers that are transferred.

let closedPort: MessagePort | undefined;

/** Frees a buffer at once, where the garbage collector would let dozens pile up. Sending it to a closed port does that. */
export function discard(buffer: ArrayBuffer): void {
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(null, [buffer]);
}

/**
 * The first time that a buffer leaves a thread, V8 discards all optimised code there that reads a typed array. Sending
 * one away before there is any such code spares compiling it twice.
 */
export function expectTransfers(): void {
  const buffer = new ArrayBuffer(1);
  structuredClone(buffer, { transfer: [buffer] });
}
