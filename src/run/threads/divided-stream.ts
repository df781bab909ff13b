import { Flow } from "../../base/flow";
import type { Feed, Intake } from "../../io/input/feed";
import type { Cut } from "../../scan/cuts";
import { CutFinder } from "../../scan/cuts";
import type { Crew } from "./crew";
import { Schedule } from "./schedule";
import { mergeSpan, spanOf } from "./spans";

/** The parts at a chunk's end in which its cut is looked for. Long records need the larger. */
const CUT_SHARES = [1 / 16, 1 / 2];
/** In milliseconds. A stream that trickles without a pause must not wait for a chunk to fill. */
const LONGEST_FILLING = 50;

type Chunk = Buffer<SharedArrayBuffer>;

/** The main thread reads and decodes the stream, and gathers it into chunks that every thread can see. */
export class DividedStream implements Intake {
  private readonly schedule: Schedule;
  private readonly spareChunks: Chunk[] = [];
  private received = 0;
  /** The chunk that is being filled, the offset of its first byte in the stream, and the cut there if there is one. */
  private chunk: Chunk | undefined;
  private filled = 0;
  private offset = 0;
  private start: Cut | undefined;
  private fillingSince = 0;

  constructor(
    private readonly crew: Crew,
    private readonly feed: Feed,
  ) {
    this.schedule = new Schedule(crew);
  }

  get backlog(): number {
    return this.feed.backlog || Math.sign(this.filled + this.schedule.length);
  }

  async add(piece: Uint8Array): Promise<Flow> {
    const { crew, feed, schedule } = this;
    this.received += piece.length;
    crew.prepareFor(this.received);
    if (!this.chunk) {
      if (crew.workers === 0 || this.received <= crew.tuning.segmentSize) return feed.add(piece);
      [this.chunk, this.offset, this.start, this.fillingSince] = [this.takeChunk(), feed.offset, undefined, Date.now()];
    }
    for (let copied = 0; copied < piece.length; ) {
      const length = Math.min(piece.length - copied, this.chunk.length - this.filled);
      copyToShared(piece.subarray(copied, copied + length), this.chunk, this.filled);
      copied += length;
      this.filled += length;
      if (this.filled < this.chunk.length) break;
      this.chunk = this.endChunk(this.chunk);
      while (schedule.isFirstDue || schedule.length >= schedule.capacity) {
        if ((await schedule.finishFirst()) === Flow.Enough) return Flow.Enough;
      }
      this.fillingSince = Date.now();
    }
    return Date.now() - this.fillingSince > LONGEST_FILLING ? this.catchUp() : Flow.More;
  }

  async catchUp(): Promise<Flow> {
    const { chunk, filled, feed } = this;
    if ((await this.schedule.finishAll(false)) === Flow.Enough) return Flow.Enough;
    [this.chunk, this.filled] = [undefined, 0];
    if (!chunk) return feed.catchUp();
    const flow = feed.add(chunk.subarray(feed.offset - this.offset, filled));
    this.spareChunks.push(chunk);
    return flow === Flow.Enough ? flow : feed.catchUp();
  }

  /** Makes a task of the chunk up to a cut near its end. Returns the next chunk, which starts with the rest. */
  private endChunk(chunk: Chunk): Chunk {
    const { crew, feed, offset } = this;
    const cut = this.findCut(chunk);
    const span = spanOf(feed, this.start, cut);
    const length = cut ? cut.offset - offset : chunk.length;
    const bytes = chunk.subarray(0, cut ? cut.needed - offset : chunk.length);
    this.schedule.add({
      size: length,
      segment: span && { kind: "stream", span, bytes },
      merge: (work) => span && mergeSpan(crew, feed, span, work),
      read: () => feed.add(bytes.subarray(feed.offset - offset)),
      release: () => this.spareChunks.push(chunk),
    });
    const next = this.takeChunk();
    copyToShared(chunk.subarray(length), next, 0);
    [this.filled, this.offset, this.start] = [chunk.length - length, offset + length, cut];
    return next;
  }

  private findCut(chunk: Chunk): Cut | undefined {
    const between = this.feed.framer.likelyCheckpoint?.between;
    if (!between) return undefined;
    const cuts = new CutFinder((target, from, length) => {
      const start = from - this.offset;
      if (start >= 0) target.import(chunk.subarray(start, start + length));
    });
    let cut: Cut | undefined;
    for (const share of CUT_SHARES) {
      const reach = Math.ceil(chunk.length * share);
      cut ??= cuts.find(between, this.offset + chunk.length - reach, reach);
    }
    cuts.release();
    return cut;
  }

  private takeChunk(): Chunk {
    return this.spareChunks.pop() ?? Buffer.from(new SharedArrayBuffer(this.crew.tuning.segmentSize));
  }
}

/** `copy` and `set` go a byte at a time through shared memory, where `fill` uses memcpy. */
function copyToShared(source: Uint8Array, target: Buffer, at: number): void {
  if (source.length > 0) target.fill(source, at, at + source.length);
}
