import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import type { Origin } from "../../json/record";
import { bytes } from "../../kernel/heap";
import type { Framer } from "../../scan/framer";
import { readAt } from "../descriptors";
import type { Heartbeat } from "./heartbeat";
import type { Source } from "./source";

/** Small enough to stay in the processor's cache from reading to writing. */
const BLOCK_SIZE = MIB;

/** Takes the bytes of a stream. It may put work off until `catchUp`. */
export interface Intake {
  /** The bytes that wait for `catchUp`, or 0 if none do. */
  readonly backlog: number;
  add(piece: Uint8Array): Flow | Promise<Flow>;
  catchUp(): Flow | Promise<Flow>;
}

/** Moves the bytes of one source into its framer. */
export class Feed implements Intake {
  private isBehind = false;

  constructor(
    readonly source: Source,
    readonly origin: Origin,
    readonly framer: Framer,
    private readonly heartbeat: Heartbeat,
    private readonly onClose: () => void,
  ) {}

  /** The offset in the source of the next byte that it needs. */
  get offset(): number {
    const { window } = this.framer;
    return window.offsetOf(window.end);
  }

  get backlog(): number {
    const { at, end } = this.framer.window;
    return this.isBehind ? end - at : 0;
  }

  /** Reads on in a file, up to the offset `end` or the end of the file. */
  async readTo(fd: number, end: number, onBlock?: () => void): Promise<Flow> {
    const { heartbeat, framer } = this;
    while (this.offset < end) {
      const wanted = Math.min(BLOCK_SIZE, end - this.offset);
      framer.window.reserve(wanted);
      const count = readAt(fd, bytes, framer.window.end, wanted, this.offset);
      if (count === 0) break;
      framer.window.commit(count);
      heartbeat.bytesRead += count;
      if (this.scanIfDue() === Flow.Enough) return Flow.Enough;
      if (count < wanted) break;
      onBlock?.();
      if (heartbeat.isDue) await heartbeat.tick();
    }
    return Flow.More;
  }

  add(piece: Uint8Array): Flow {
    for (let start = 0; start < piece.length; start += BLOCK_SIZE) {
      this.framer.window.append(piece.subarray(start, start + BLOCK_SIZE));
      if (this.scanIfDue() === Flow.Enough) return Flow.Enough;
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
    this.onClose();
    this.framer.release();
  }

  /** A large record that is not yet whole is put off, because each try scans it from its start. */
  private scanIfDue(): Flow {
    if (this.framer.isWorthAdvancing) return this.scan();
    this.isBehind = true;
    return Flow.More;
  }

  private scan(): Flow {
    this.isBehind = false;
    return this.heartbeat.inTime(() => this.framer.advance());
  }
}
