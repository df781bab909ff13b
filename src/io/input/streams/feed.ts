import { Flow } from "../../../base/flow";
import { MIB } from "../../../base/units";
import type { Origin } from "../../../json/record";
import { Ascii, isCloser } from "../../../kernel/ascii";
import { bytes } from "../../../kernel/heap";
import { copyShared } from "../../../merging/shareable";
import type { Checkpoint } from "../../../scan/contract";
import type { Framer, Passage } from "../../../scan/framer";
import { readAt } from "../../descriptors";
import type { Source } from "../sources/source";
import type { Heartbeat } from "./heartbeat";
import type { Pieces } from "./pieces";

/** Small enough to stay in the processor's cache from reading to writing. */
const BLOCK_SIZE = MIB;

/** Takes the bytes of a stream. It may put work off until `catchUp`. */
export interface Intake {
  /** The bytes that wait for `catchUp`, or 0 if none do. */
  readonly backlog: number;
  add(piece: Uint8Array): Flow | Promise<Flow>;
  catchUp(): Flow | Promise<Flow>;
}

export interface FeedSetup {
  readonly source: Source;
  readonly origin: Origin;
  readonly framer: Framer;
  readonly heartbeat: Heartbeat;
  readonly onClose: () => void;
}

/** Moves the bytes of one source into its framer. */
export class Feed implements Intake {
  readonly source: Source;
  readonly origin: Origin;
  readonly framer: Framer;
  private isBehind = false;

  constructor(private readonly setup: FeedSetup) {
    this.source = setup.source;
    this.origin = setup.origin;
    this.framer = setup.framer;
  }

  /** The offset in the source of the next byte that it needs. */
  get offset(): number {
    const { window } = this.framer;
    return window.offsetOf(window.end);
  }

  get backlog(): number {
    const { at, end } = this.framer.window;
    return this.isBehind ? end - at : 0;
  }

  /** What a feed on another thread needs beside a checkpoint, to begin at a later record. */
  get readerState(): unknown {
    return undefined;
  }

  /** Whether a record probably begins at this line of the source, a copy of which lies in the heap. */
  startsRecord(start: number, _end: number): boolean {
    // A line that is indented, or closes something, is probably inside a pretty-printed record.
    return bytes[start] > Ascii.Space && !isCloser(bytes[start]);
  }

  /** Reads on in a file, up to the offset `end` or the end of the file. */
  async readTo(fd: number, end: number, onBlock?: () => void): Promise<Flow> {
    const { heartbeat } = this.setup;
    while (this.offset < end) {
      const wanted = Math.min(BLOCK_SIZE, end - this.offset);
      const target = this.reserve(wanted);
      const count = readAt(fd, bytes, target, wanted, this.offset);
      if (count === 0) break;
      heartbeat.bytesRead += count;
      if (this.commit(count) === Flow.Enough) return Flow.Enough;
      if (count < wanted) break;
      onBlock?.();
      if (heartbeat.isDue) await heartbeat.tick();
    }
    return Flow.More;
  }

  add(piece: Uint8Array): Flow {
    for (let start = 0; start < piece.length; start += BLOCK_SIZE) {
      const block = piece.subarray(start, start + BLOCK_SIZE);
      const target = this.reserve(block.length);
      copyShared(block, bytes, target);
      if (this.commit(block.length) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  catchUp(): Flow {
    return this.isBehind ? this.scan() : Flow.More;
  }

  finish(): Flow {
    this.framer.window.finish();
    return this.scan();
  }

  close(): void {
    this.setup.onClose();
    this.framer.release();
  }

  checkpointAt(offset: number): Checkpoint | undefined {
    return this.framer.checkpointAt(offset);
  }

  passageTo(offset: number): Passage | undefined {
    return this.framer.passageTo(offset);
  }

  /** Goes on at `_offset`, where a passage that another thread has read ends. */
  passOver(passage: Passage, _offset: number): void {
    this.framer.passOver(passage);
  }

  /** Returns where to write the next bytes. Then call `commit`. */
  protected reserve(size: number): number {
    this.framer.window.reserve(size);
    return this.framer.window.end;
  }

  /** A large record that is not yet whole is put off, because each try scans it from its start. */
  protected commit(size: number): Flow {
    this.framer.window.commit(size);
    if (this.framer.isWorthAdvancing) return this.scan();
    this.isBehind = true;
    return Flow.More;
  }

  private scan(): Flow {
    this.isBehind = false;
    return this.setup.heartbeat.inTime(() => this.framer.advance());
  }
}

/** A stream that is silent for this many milliseconds has paused, and what was put off is done. */
const PAUSE = 10;
/** The silence must be longer the more there is to do, so that catching up takes a small share of the time. */
const BYTES_PER_MILLISECOND = 100_000;

/** Gives a stream's pieces to an intake, and lets it catch up whenever the stream pauses or ends. */
export async function pour(pieces: Pieces, intake: Intake, heartbeat: Heartbeat): Promise<Flow> {
  try {
    for (let next = pieces.next(); ; ) {
      heartbeat.flush();
      const patience = intake.backlog === 0 ? undefined : PAUSE + intake.backlog / BYTES_PER_MILLISECOND;
      let result: IteratorResult<Buffer> | undefined;
      try {
        result = await heartbeat.waitFor(next, patience);
      } catch (error) {
        // What arrived before the fault counts, as it would have had it come more slowly.
        if ((await intake.catchUp()) === Flow.Enough) return Flow.Enough;
        throw error;
      }
      if (result?.done) return await intake.catchUp();
      if ((await (result ? intake.add(result.value) : intake.catchUp())) === Flow.Enough) return Flow.Enough;
      if (!result) continue;
      if (heartbeat.isDue) await heartbeat.tick();
      next = pieces.next();
    }
  } finally {
    // Not awaited: a read that is still under way may never end.
    pieces.return?.().catch(() => {});
  }
}

/** The part of an open file that is still to be read. */
export interface FileRange {
  readonly fd: number;
  readonly size: number;
  /** Infinity to read to the end, even if the file has grown. */
  readonly end: number;
}

/** How reading is divided among threads. Whichever is used, the framers and the commands end up in the same state. */
export interface Division {
  readFile(feed: Feed, range: FileRange): Promise<Flow>;
  intakeFor(feed: Feed): Intake;
  /** Has another thread unpack a compressed file, and closes it in the end. Undefined if none is to be had. */
  readUnpacked?(fd: number, size: number, read: (contents: Pieces) => Promise<Flow>): Promise<Flow> | undefined;
  readSources(sources: readonly Source[], read: (source: Source) => Promise<Flow>): Promise<Flow>;
}

export const UNDIVIDED: Division = {
  readFile: (feed, { fd, end }) => feed.readTo(fd, end),
  intakeFor: (feed) => feed,
  async readSources(sources, read) {
    for (const source of sources) if ((await read(source)) === Flow.Enough) return Flow.Enough;
    return Flow.More;
  },
};
