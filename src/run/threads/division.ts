import { closeSync } from "node:fs";
import { Flow } from "../../base/flow";
import { KIB, MIB } from "../../base/units";
import { readAt } from "../../io/descriptors";
import { statsOf } from "../../io/input/sources/local";
import { STDIN, withoutCompression } from "../../io/input/sources/names";
import type { Source } from "../../io/input/sources/source";
import { type Division, type Feed, type FileRange, type Intake, UNDIVIDED } from "../../io/input/streams/feed";
import type { Pieces } from "../../io/input/streams/pieces";
import { bytes } from "../../kernel/heap";
import { copyShared } from "../../merging/shareable";
import { type Cut, CutFinder } from "../../scan/cuts";
import type { Span, Work } from "./protocol";
import { Schedule, type Task } from "./schedule";
import { Unpacker } from "./unpacker";
import type { WorkerPool } from "./worker-pool";

export function divisionFor(pool: WorkerPool): Division {
  return {
    readFile: (feed, range) => readDividedFile(pool, feed, range),
    intakeFor: (feed) => new DividedStream(pool, feed),
    readUnpacked(fd, size, read) {
      const thread = pool.unpackerFor(size);
      return thread && readUnpacked(pool, new Unpacker(thread, fd), read).finally(() => closeSync(fd));
    },
    readSources: (sources, read) => (sources.length === 1 ? read(sources[0]) : readDividedSources(pool, sources, read)),
  };
}

async function readUnpacked(
  pool: WorkerPool,
  unpacker: Unpacker,
  read: (contents: Pieces) => Promise<Flow>,
): Promise<Flow> {
  const { heartbeat } = pool;
  const readBefore = heartbeat.bytesRead;
  const onRead = (offset: number) => {
    heartbeat.bytesRead = readBefore + offset;
  };
  const free = () => {
    pool.isUnpackerBusy = false;
  };
  pool.isUnpackerBusy = true;
  try {
    return await read(unpacker.contents(onRead, free));
  } finally {
    unpacker.close();
    free();
  }
}

/** Undefined if no worker can begin at `start`. */
function spanOf(
  { source, origin, framer, readerState }: Feed,
  start: Cut | undefined,
  end: Cut | undefined,
): Span | undefined {
  const checkpoint = framer.likelyCheckpoint;
  return (
    start && end && checkpoint && { source, origin, start: { offset: start.offset, checkpoint }, readerState, end }
  );
}

/** A worker has guessed the state in which its span begins. Its work counts only if the main framer is in that state. */
function mergeSpan(pool: WorkerPool, feed: Feed, { start, end }: Span, work: Work): Flow | undefined {
  if (feed.catchUp() === Flow.Enough) return Flow.Enough;
  const { framer, origin } = feed;
  const actual = feed.checkpointAt(start.offset);
  const { between, followsLoneRecord } = start.checkpoint;
  if (!work.passage || actual?.between !== between || actual.followsLoneRecord !== followsLoneRecord) return undefined;
  const flow = pool.merge(work, origin.placesAreOffsets ? 0 : framer.window.line - 1);
  if (flow !== undefined) feed.passOver(work.passage, end.offset);
  return flow;
}

/** Each thread reads its own spans of the file. */
async function readDividedFile(pool: WorkerPool, feed: Feed, { fd, size, end }: FileRange): Promise<Flow> {
  const last = Math.min(size, end);
  const usual = pool.tuning.segmentSize;
  pool.prepareFor(last - feed.offset);
  if (pool.workers === 0 || last - feed.offset < 2 * usual) return feed.readTo(fd, end);

  const cuts = new CutFinder((target, offset, length) => {
    target.reserve(length);
    target.end += readAt(fd, bytes, target.end, Math.min(length, last - offset), offset);
  }, feed.startsRecord.bind(feed));
  let planned = feed.offset;
  let start: Cut | undefined;

  const nextTask = (): Task | undefined => {
    const between = feed.framer.likelyCheckpoint?.between;
    // Only reading on can show what the records look like.
    if (last - planned <= usual || (!between && planned > feed.offset)) return undefined;
    // Spans shrink towards the end, so that the threads finish together.
    const wanted = Math.min(pool.segmentSize, Math.max((last - planned) / schedule.capacity, usual));
    const target = planned + Math.ceil(wanted);
    const cut = between && cuts.find(between, target, usual);
    const span = spanOf(feed, start, cut);
    const [length, needed] = [(cut?.offset ?? target) - planned, cut?.needed ?? target];
    planned += length;
    start = cut;
    return {
      size: length,
      segment: span && { kind: "file", span, fd },
      read: (pause) => feed.readTo(fd, needed, pause),
      merge(work) {
        const flow = span && mergeSpan(pool, feed, span, work);
        if (flow !== undefined) pool.heartbeat.bytesRead += length;
        return flow;
      },
    };
  };
  const schedule: Schedule = new Schedule(pool, nextTask);
  try {
    return (await schedule.finishAll()) === Flow.Enough ? Flow.Enough : await feed.readTo(fd, end);
  } finally {
    cuts.release();
  }
}

/** The parts at a chunk's end in which its cut is looked for. Long records need the larger. */
const CUT_SHARES = [1 / 16, 1 / 2];
/** Chunks grow as segments do, but less, since several are held at once. */
const MOST_GROWTH = 2;
/** The memory for each task that the schedule has room for, in segments of the first size. */
const HELD_PER_TASK = 1.5;
/** In milliseconds, for a chunk of the first size. A stream that trickles without a pause must not wait for it to fill. */
const LONGEST_FILLING = 50;

type Chunk = Buffer<SharedArrayBuffer>;

/** The main thread reads and decodes the stream, and gathers it into chunks that every thread can see. */
class DividedStream implements Intake {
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
    private readonly pool: WorkerPool,
    private readonly feed: Feed,
  ) {
    this.schedule = new Schedule(pool);
    // A stream from a file gives at least as much as the file holds, so the workers need not wait for that to show.
    const stats = statsOf(feed.source.name);
    if (stats?.isFile()) pool.prepareFor(stats.size);
  }

  get backlog(): number {
    return this.feed.backlog || Math.sign(this.filled + this.schedule.length);
  }

  async add(piece: Uint8Array): Promise<Flow> {
    const { pool, feed, schedule } = this;
    this.received += piece.length;
    pool.prepareFor(this.received);
    if (!this.chunk) {
      if (pool.workers === 0 || this.received <= pool.tuning.segmentSize) return feed.add(piece);
      [this.chunk, this.offset, this.start, this.fillingSince] = [this.takeChunk(), feed.offset, undefined, Date.now()];
    }
    for (let copied = 0; copied < piece.length; ) {
      const length = Math.min(piece.length - copied, this.chunk.length - this.filled);
      copyShared(piece.subarray(copied, copied + length), this.chunk, this.filled);
      copied += length;
      this.filled += length;
      if (this.filled < this.chunk.length) break;
      this.chunk = this.endChunk(this.chunk);
      while (schedule.isFirstDue || this.isFull) {
        if ((await schedule.finishFirst()) === Flow.Enough) return Flow.Enough;
      }
      this.fillingSince = Date.now();
    }
    const patience = (LONGEST_FILLING * this.chunk.length) / pool.tuning.segmentSize;
    return Date.now() - this.fillingSince > patience ? this.catchUp() : Flow.More;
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

  /** What a chunk gives back waits beside it, and may be as large as a segment's first size. */
  private get isFull(): boolean {
    const { size, length, capacity } = this.schedule;
    return size / this.pool.tuning.segmentSize + length >= capacity * HELD_PER_TASK;
  }

  /** Makes a task of the chunk up to a cut near its end. Returns the next chunk, which starts with the rest. */
  private endChunk(chunk: Chunk): Chunk {
    const { pool, feed, offset } = this;
    const cut = this.findCut(chunk);
    const span = spanOf(feed, this.start, cut);
    const length = cut ? cut.offset - offset : chunk.length;
    const bytes = chunk.subarray(0, cut ? cut.needed - offset : chunk.length);
    this.schedule.add({
      size: length,
      segment: span && { kind: "stream", span, bytes },
      merge: (work) => span && mergeSpan(pool, feed, span, work),
      read: () => feed.add(bytes.subarray(feed.offset - offset)),
      release: () => this.spareChunks.push(chunk),
    });
    const next = this.takeChunk(chunk.length - length);
    copyShared(chunk.subarray(length), next, 0);
    [this.filled, this.offset, this.start] = [chunk.length - length, offset + length, cut];
    return next;
  }

  private findCut(chunk: Chunk): Cut | undefined {
    const between = this.feed.framer.likelyCheckpoint?.between;
    if (!between) return undefined;
    const cuts = new CutFinder((target, from, length) => {
      const start = from - this.offset;
      if (start >= 0) target.import(chunk.subarray(start, start + length));
    }, this.feed.startsRecord.bind(this.feed));
    let cut: Cut | undefined;
    for (const share of CUT_SHARES) {
      const reach = Math.ceil(chunk.length * share);
      cut ??= cuts.find(between, this.offset + chunk.length - reach, reach);
    }
    cuts.release();
    return cut;
  }

  /** It must have room for the bytes that are `carried` over from the last. */
  private takeChunk(carried = 0): Chunk {
    const { tuning, segmentSize } = this.pool;
    const memory = this.spareChunks.pop()?.buffer ?? new SharedArrayBuffer(MOST_GROWTH * tuning.segmentSize);
    return Buffer.from(memory).subarray(0, Math.max(tuning.segmentSize, segmentSize, 2 * carried));
  }
}

/** Opening and closing a file takes as long as scanning this much. */
const COST_OF_A_FILE = 32 * KIB;
const COST_OF_A_COMPRESSED_BYTE = 16;
/** A larger file is better divided itself. A compressed one cannot be, so it may be larger. */
const LARGEST_PLAIN = 4 * MIB;
const LARGEST_COMPRESSED = 64 * MIB;

/** The work of reading a source, in bytes of plain JSON. Undefined if it is not for a worker to read whole. */
export function weightOf({ name }: Source): number | undefined {
  // A pipe gives its bytes only once, so a worker that gave up would have lost them.
  const stats = name === STDIN ? undefined : statsOf(name);
  if (!stats?.isFile()) return undefined;
  const isCompressed = withoutCompression(name) !== name;
  if (stats.size > (isCompressed ? LARGEST_COMPRESSED : LARGEST_PLAIN)) return undefined;
  return COST_OF_A_FILE + stats.size * (isCompressed ? COST_OF_A_COMPRESSED_BYTE : 1);
}

/** Workers take small files whole, in batches. The first file of a batch stands for the size of the others. */
function readDividedSources(
  pool: WorkerPool,
  sources: readonly Source[],
  read: (source: Source) => Promise<Flow>,
): Promise<Flow> {
  let planned = 0;
  const nextTask = (): Task | undefined => {
    if (planned === sources.length) return undefined;
    const weight = weightOf(sources[planned]);
    const remaining = (weight ?? 0) * (sources.length - planned);
    pool.prepareFor(remaining);
    const count = weight ? Math.ceil(Math.min(pool.segmentSize, remaining / schedule.capacity) / weight) : 1;
    const batch = sources.slice(planned, planned + count);
    const isFirst = planned === 0;
    planned += batch.length;
    return {
      size: (weight ?? 0) * batch.length,
      segment: weight === undefined || isFirst ? undefined : { kind: "sources", sources: batch },
      merge: (work) => pool.merge(work, 0),
      read: (pause) =>
        UNDIVIDED.readSources(batch, (source) => {
          pause();
          return read(source);
        }),
    };
  };
  const schedule: Schedule = new Schedule(pool, nextTask);
  return schedule.finishAll();
}
