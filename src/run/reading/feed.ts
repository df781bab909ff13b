// Moves the bytes of one input into its framer, with other threads' help if the input is large.

import { Flow } from "../../base/flow";
import { readAt } from "../../io/descriptors";
import type { Pieces } from "../../io/input/pieces";
import type { Framer } from "../../scan/framing/framer";
import { bytes, copyBytes } from "../../scan/heap";
import type { Tuning } from "../plan";
import { workersFor } from "../threads/pool";
import { Ring } from "../threads/ring";
import type { Pacer } from "./pacer";

/** A stream that is silent for this many milliseconds has paused, and what was put off is done. */
const PAUSE = 10;

export interface FileRange {
  readonly fd: number;
  readonly start: number;
  /** Undefined to read to the end, even if the file has grown. */
  readonly end: number | undefined;
  readonly size: number;
}

export class Feed {
  private isBehind = false;

  constructor(
    private readonly framer: Framer,
    private readonly pacer: Pacer,
    private readonly tuning: Tuning,
    private readonly threads: number | undefined,
  ) {}

  async fromFile({ fd, start, end = Infinity, size }: FileRange): Promise<Flow> {
    const { blockSize, bytesPerThread } = this.tuning;
    const { window } = this.framer;
    // The first block shows what kind of run the workers should look for.
    const sharedStart = start + blockSize;
    const sharedEnd = Math.min(end, size) - blockSize;
    const workers = workersFor(this.threads, sharedEnd - sharedStart, bytesPerThread);
    let ring = workers > 0 ? new Ring(this.framer, this.tuning, workers, { fd, offset: sharedStart }) : undefined;
    try {
      for (let position = start; ; ) {
        let count: number;
        if (ring && position >= sharedStart) {
          count = ring.takeBlock();
          if (count < blockSize || position + count > sharedEnd) {
            ring.close();
            ring = undefined;
          }
        } else {
          window.reserve(blockSize);
          count = readAt(fd, bytes, window.end, Math.min(blockSize, end - position), position);
          if (count === 0) return this.finish();
          window.commit(count);
        }
        position += count;
        this.pacer.bytesRead += count;
        if (this.advance() === Flow.Enough) return Flow.Enough;
        if (this.pacer.isDue) await this.pacer.tick();
      }
    } finally {
      ring?.close();
    }
  }

  /** Decoding keeps other threads busy already, so only a plain stream starts workers. */
  async fromStream(pieces: Pieces, isPlain: boolean): Promise<Flow> {
    const { pacer, tuning } = this;
    let ring: Ring | undefined;
    let received = 0;
    const catchUp = () => (ring?.drain(this.advance) === Flow.Enough ? Flow.Enough : this.advanceNow());
    try {
      for (let next = pieces.next(); ; ) {
        pacer.flush();
        let result: IteratorResult<Buffer> | undefined;
        try {
          result = await pacer.waitFor(next, this.isBehind ? PAUSE : undefined);
        } catch (error) {
          // What arrived before the fault counts, as it would have had it come more slowly.
          if (catchUp() === Flow.Enough) return Flow.Enough;
          throw error;
        }
        if (result === undefined || result.done) {
          if (catchUp() === Flow.Enough) return Flow.Enough;
          if (result) return this.finish();
          continue;
        }
        if ((ring ? ring.add(result.value, this.advance) : this.add(result.value)) === Flow.Enough) return Flow.Enough;
        this.isBehind ||= ring !== undefined;
        received += result.value.length;
        if (isPlain && !ring && workersFor(this.threads, received, tuning.bytesPerThread) > 0) {
          // One thread can read a pipe no faster than one more can scan it.
          ring = new Ring(this.framer, tuning, 1, undefined);
        }
        if (pacer.isDue) {
          // A stream that trickles without a pause must not wait for a block to fill.
          if (ring?.drain(this.advance) === Flow.Enough) return Flow.Enough;
          await pacer.tick();
        }
        next = pieces.next();
      }
    } finally {
      ring?.close();
      // Not awaited: a read that is still under way may never end.
      pieces.return?.().catch(() => {});
    }
  }

  add(piece: Buffer): Flow {
    const { window } = this.framer;
    for (let copied = 0; copied < piece.length; copied += this.tuning.blockSize) {
      const length = Math.min(this.tuning.blockSize, piece.length - copied);
      window.reserve(length);
      copyBytes(piece.subarray(copied, copied + length), bytes, window.end);
      window.commit(length);
      if (this.advance() === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  advanceNow(): Flow {
    this.isBehind = false;
    return this.pacer.inTime(() => this.framer.advance());
  }

  finish(): Flow {
    this.framer.window.finish();
    return this.advanceNow();
  }

  private readonly advance = (): Flow => {
    if (this.framer.isWorthAdvancing) return this.advanceNow();
    this.isBehind = true;
    return Flow.More;
  };
}
