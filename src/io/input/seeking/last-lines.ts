// --last: where the last lines of an input begin. A file is read backwards, and a stream is held until it ends.

import { Flow } from "../../../base/flow";
import { KIB, MIB } from "../../../base/units";
import { Ascii } from "../../../kernel/ascii";
import { readAt } from "../../descriptors";
import type { Intake } from "../streams/feed";
import type { Pieces } from "../streams/pieces";

const BLOCK_SIZE = 64 * KIB;
const LEAST_HELD = 4 * MIB;

/** The length of the last lines of a text, whose blocks come last first. As for `tail`, a blank line counts. */
function lengthOfLast(lines: number, blocks: Iterable<Uint8Array>): number {
  let length = 0;
  let left = lines;
  let later: number | undefined;
  for (const block of blocks) {
    for (let at = block.length - 1; at >= 0; at--, length++) {
      const byte = block[at];
      const endsLine = byte === Ascii.LineFeed || (byte === Ascii.CarriageReturn && later !== Ascii.LineFeed);
      if ((endsLine || length === 0) && left-- === 0) return length;
      later = byte;
    }
  }
  return length;
}

/** The offset of a file's last lines. */
export function startOfLast(lines: number, fd: number, size: number): number {
  function* blocks(): Iterable<Uint8Array> {
    const buffer = Buffer.allocUnsafe(BLOCK_SIZE);
    for (let end = size; end > 0; end -= BLOCK_SIZE) {
      const length = Math.min(end, BLOCK_SIZE);
      yield buffer.subarray(0, readAt(fd, buffer, 0, length, end - length));
    }
  }
  return size - lengthOfLast(lines, blocks());
}

/** Takes a whole stream, and keeps its last lines. */
export class StreamEnd implements Intake {
  readonly backlog = 0;
  /** Where what it holds begins in the stream. */
  offset = 0;
  /** Is given the bytes before that, in their order. */
  onDrop: ((piece: Buffer) => void) | undefined;
  private held: Buffer[] = [];
  private length = 0;
  private lengthWhenTrimmed = 0;

  constructor(private readonly lines: number) {}

  add(piece: Uint8Array): Flow {
    this.held.push(Buffer.from(piece));
    this.length += piece.length;
    // Trimming looks at all that it keeps, so it waits until there is as much again.
    return this.length > 2 * this.lengthWhenTrimmed + LEAST_HELD ? this.catchUp() : Flow.More;
  }

  catchUp(): Flow {
    const kept = lengthOfLast(this.lines, this.held.toReversed());
    let surplus = this.length - kept;
    this.held = this.held.flatMap((piece) => {
      const dropped = Math.min(surplus, piece.length);
      if (dropped > 0) this.onDrop?.(piece.subarray(0, dropped));
      surplus -= dropped;
      return dropped < piece.length ? [piece.subarray(dropped)] : [];
    });
    this.offset += this.length - kept;
    this.length = this.lengthWhenTrimmed = kept;
    return Flow.More;
  }

  async *pieces(): Pieces {
    yield* this.held;
  }
}
