// --interleave: reads several logs side by side, a block of each at a time, and gives their records in time order.

import { setMaxListeners } from "node:events";
import { Flow } from "../../base/flow";
import { KIB } from "../../base/units";
import { RecordPacker } from "../../json/packing";
import type { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import type { NameIndex } from "../../kernel/name-index";
import type { Timeline } from "../../query/logs/timeline";
import { compareInstants, type Instant } from "../../query/time/instant";
import type { Emit } from "../../results/result";
import { PriorityQueue } from "../../tables/priority-queue";
import type { Source } from "./sources/source";
import type { Feed, Intake } from "./streams/feed";
import { type Division, type FileRange, UNDIVIDED } from "./streams/feed";
import { type Heartbeat, INTERRUPTED } from "./streams/heartbeat";
import { Notifier } from "./streams/pieces";

const BLOCK_SIZE = 64 * KIB;
const SATISFIED = Symbol("satisfied");

interface Held {
  readonly time: Instant;
  /** Offsets of the packed record, and of its row if it has one. */
  readonly start: number;
  readonly end: number;
  readonly row: number | undefined;
}

/** One log. It holds the records of one block, and reads no further until they have been given. */
export class Strand implements Division {
  readonly readSources = UNDIVIDED.readSources;
  /** It has neither ended, nor come to the present end of a followed file. */
  mayHaveMore = true;
  readonly emptied = new Notifier();
  private readonly packer = new RecordPacker();
  private readonly records = new Builder();
  private readonly rows = new Builder();
  private held: Held[] = [];
  private next = 0;

  constructor(
    readonly source: Source,
    private readonly merger: Interleaving,
  ) {}

  get hasRecords(): boolean {
    return this.next < this.held.length;
  }

  /** Of equal times, the one from the earlier source comes first. */
  comesBefore(other: Strand): boolean {
    const order = compareInstants(this.held[this.next].time, other.held[other.next].time);
    return (order || this.source.number - other.source.number) < 0;
  }

  readonly hold: Emit = (record) => {
    const { records, rows } = this;
    const { timeline, names } = this.merger;
    if (!this.hasRecords) this.clear();
    const [start, row] = [records.length, record.row === 0 ? undefined : rows.length];
    if (record.row !== 0) rows.copy(record.row, record.row + names.rowSize);
    this.packer.pack(record, records);
    this.held.push({ time: timeline.placeOf(record), start, end: records.length, row });
    // Unpacking overwrites the byte after a record.
    records.byte(0);
    return Flow.More;
  };

  take(): JsonRecord {
    const { start, end, row } = this.held[this.next++];
    const record = this.packer.unpack(this.records.start + start, this.records.start + end);
    record.row = row === undefined ? 0 : kernel.moveRow(this.rows.start + row, this.merger.names.rowSize, record.end);
    return record;
  }

  /** Waits until the records that it holds have had their turn. */
  readonly handOver = async (mayHaveMore = true): Promise<Flow> => {
    this.mayHaveMore = mayHaveMore;
    this.merger.offer(this);
    if (this.hasRecords) await this.merger.heartbeat.waitFor(this.emptied.notified());
    return Flow.More;
  };

  async readFile(feed: Feed, { fd, end }: FileRange): Promise<Flow> {
    for (let start = -1; feed.offset > start; await this.handOver()) {
      start = feed.offset;
      await feed.readTo(fd, Math.min(end, start + BLOCK_SIZE));
    }
    return Flow.More;
  }

  intakeFor(feed: Feed): Intake {
    const thenHandOver = (_: Flow) => this.handOver();
    return {
      get backlog() {
        return feed.backlog;
      },
      add: (piece) => thenHandOver(feed.add(piece)),
      catchUp: () => thenHandOver(feed.catchUp()),
    };
  }

  private clear(): void {
    this.records.clear();
    this.rows.clear();
    this.held = [];
    this.next = 0;
  }
}

export class Interleaving {
  /** Aborted once one strand has failed or the commands have had enough, which ends the other strands. */
  private readonly stopper = new AbortController();
  readonly heartbeat: Heartbeat;
  /** The strands that hold records. */
  private readonly ready = new PriorityQueue<Strand>((left, right) => left.comesBefore(right));
  /** Nothing can be given until these have read on, since their next record may be the earliest. */
  private readonly awaited = new Set<Strand>();

  constructor(
    readonly timeline: Timeline,
    readonly names: NameIndex,
    heartbeat: Heartbeat,
    private readonly push: Emit,
  ) {
    this.heartbeat = heartbeat.until(this.stopper.signal);
    setMaxListeners(0, this.heartbeat.signal);
  }

  /** `read` must give the records of a strand's source to its `hold`, with the strand as the division. */
  async run(sources: readonly Source[], read: (strand: Strand) => Promise<unknown>): Promise<Flow> {
    const { stopper } = this;
    const strands = sources.map((source) => new Strand(source, this));
    for (const strand of strands) this.awaited.add(strand);
    const readings = strands.map((strand) => read(strand).then(() => strand.handOver(false)));
    await Promise.all(readings.map((reading) => reading.catch((reason: unknown) => stopper.abort(reason))));
    const { aborted, reason } = stopper.signal;
    if (!aborted || reason === SATISFIED) return aborted ? Flow.Enough : Flow.More;
    if (reason === INTERRUPTED) this.giveTheRest(strands);
    throw reason;
  }

  offer(strand: Strand): void {
    const { signal } = this.heartbeat;
    signal.throwIfAborted();
    this.awaited.delete(strand);
    this.enlist(strand);
    if (this.heartbeat.inTime(() => this.give()) === Flow.Enough) this.stopper.abort(SATISFIED);
    signal.throwIfAborted();
  }

  private enlist(strand: Strand): void {
    if (strand.hasRecords) this.ready.add(strand);
    else {
      if (strand.mayHaveMore) this.awaited.add(strand);
      strand.emptied.notify();
    }
  }

  private give(): Flow {
    while (this.awaited.size === 0) {
      const earliest = this.ready.first;
      if (!earliest) break;
      this.ready.removeFirst();
      if (this.push(earliest.take()) === Flow.Enough) return Flow.Enough;
      this.enlist(earliest);
    }
    return Flow.More;
  }

  private giveTheRest(strands: readonly Strand[]): void {
    this.ready.clear();
    this.awaited.clear();
    for (const strand of strands) {
      strand.mayHaveMore = false;
      this.enlist(strand);
    }
    this.give();
  }
}
