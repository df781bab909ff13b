// Moves the bytes of one input into its framer, with other threads' help if the input is large.

import { Flow } from "../../base/flow";
import { bytes, copyBytes } from "../../kernel/heap";
import type { Tuning } from "../../run/plan";
import { workersFor } from "../../run/threads/pool";
import { Ring } from "../../run/threads/ring";
import type { Framer } from "../../scan/framer";
import { readAt } from "../descriptors";
import type { Pacer } from "./heartbeat";
import type { Pieces } from "./pieces";

/** A stream that is silent for this many milliseconds has paused, and what was put off is done. */
const PAUSE = 10;
const BYTES_PER_PATIENT_MILLISECOND = 100_000;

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
        if (this.scanIfDue() === Flow.Enough) return Flow.Enough;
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
    const settle = () => (ring?.drain(this.scanIfDue) === Flow.Enough ? Flow.Enough : this.scan());
    try {
      for (let next = pieces.next(); ; ) {
        pacer.flush();
        let result: IteratorResult<Buffer> | undefined;
        try {
          result = await pacer.waitFor(next, this.isBehind ? this.patience : undefined);
        } catch (error) {
          // What arrived before the fault counts, as it would have had it come more slowly.
          if (settle() === Flow.Enough) return Flow.Enough;
          throw error;
        }
        if (result === undefined || result.done) {
          if (settle() === Flow.Enough) return Flow.Enough;
          if (result) return this.finish();
          continue;
        }
        if ((ring ? ring.add(result.value, this.scanIfDue) : this.add(result.value)) === Flow.Enough)
          return Flow.Enough;
        this.isBehind ||= ring !== undefined;
        received += result.value.length;
        if (isPlain && !ring && workersFor(this.threads, received, tuning.bytesPerThread) > 0) {
          // One thread can read a pipe no faster than one more can scan it.
          ring = new Ring(this.framer, tuning, 1, undefined);
        }
        if (pacer.isDue) {
          // A stream that trickles without a pause must not wait for a block to fill.
          if (ring?.drain(this.scanIfDue) === Flow.Enough) return Flow.Enough;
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

  /** The silence that counts as a pause. It grows with what a try would scan, so that tries take a small share. */
  private get patience(): number {
    const { at, end } = this.framer.window;
    return PAUSE + (end - at) / BYTES_PER_PATIENT_MILLISECOND;
  }

  add(piece: Buffer): Flow {
    const { window } = this.framer;
    for (let copied = 0; copied < piece.length; copied += this.tuning.blockSize) {
      const length = Math.min(this.tuning.blockSize, piece.length - copied);
      window.reserve(length);
      copyBytes(piece.subarray(copied, copied + length), bytes, window.end);
      window.commit(length);
      if (this.scanIfDue() === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  /** Scans what was put off, for when the input has paused. */
  catchUp(): Flow {
    return this.isBehind ? this.scan() : Flow.More;
  }

  private scan(): Flow {
    this.isBehind = false;
    return this.pacer.inTime(() => this.framer.advance());
  }

  finish(): Flow {
    this.framer.window.finish();
    return this.scan();
  }

  /** A large record that is not yet whole is put off, because each try scans it from its start. */
  private readonly scanIfDue = (): Flow => {
    if (this.framer.isWorthAdvancing) return this.scan();
    this.isBehind = true;
    return Flow.More;
  };
}
