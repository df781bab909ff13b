import { Flow } from "../../base/flow";
import type { Reply, Segment, Work } from "./protocol";
import type { WorkerLink, WorkerPool } from "./worker-pool";

const TASKS_PER_THREAD = 4;
const MOST_KEPT = 3;
/** A worker is slow on its first task, so that one lies well ahead. */
const FIRST_KEPT = 6;

/** A part of the input, which either a worker or the main thread reads. */
export interface Task {
  readonly size: number;
  /** Undefined if only the main thread can read it. */
  readonly segment: Segment | undefined;
  /** Undefined if the work cannot stand in for reading. */
  merge(work: Work): Flow | undefined;
  /** It should call `pause` now and then, so that the workers get more to do. */
  read(pause: () => void): Flow | Promise<Flow>;
  release?(): void;
}

interface Entry {
  readonly task: Task;
  /** Absent until it is sent. */
  worker?: WorkerLink;
  reply?: Reply;
}

/** Hands tasks out, and finishes them in the order of the input: by merging a worker's reply, or by reading. */
export class Schedule {
  private readonly entries: Entry[] = [];
  /** The tasks that the main thread keeps for itself: more if it had to wait, fewer if a worker had to. */
  private kept: number;

  /** `next` supplies tasks for as long as there is room. It may give none now and more later. */
  constructor(
    private readonly pool: WorkerPool,
    private readonly next?: () => Task | undefined,
  ) {
    this.kept = pool.tuning.waitsForWorkers ? 0 : FIRST_KEPT;
  }

  get capacity(): number {
    return (this.pool.workers + 1) * TASKS_PER_THREAD;
  }

  get length(): number {
    return this.entries.length;
  }

  /** The bytes of input in its tasks. */
  get size(): number {
    return this.entries.reduce((sum, { task }) => sum + task.size, 0);
  }

  /** Whether the first task can be finished without waiting. */
  get isFirstDue(): boolean {
    const first = this.entries.at(0);
    return first !== undefined && !this.mustWaitFor(first);
  }

  add(task: Task): void {
    this.entries.push({ task });
    this.handOut();
  }

  /** With `ticks`, it gives timers, signals and the output their turn between tasks. */
  async finishAll(ticks = true): Promise<Flow> {
    const { heartbeat } = this.pool;
    for (this.handOut(); this.entries.length > 0; this.handOut()) {
      if ((await this.finishFirst()) === Flow.Enough) return Flow.Enough;
      if (ticks && heartbeat.isDue) await heartbeat.tick();
    }
    return Flow.More;
  }

  /** After Ctrl-C it waits for no worker, so that what has arrived can still be counted. */
  async finishFirst(): Promise<Flow> {
    const { pool } = this;
    const { heartbeat } = pool;
    const entry = this.entries[0];
    if (this.mustWaitFor(entry) && !pool.tuning.waitsForWorkers) this.kept = Math.min(this.kept + 1, MOST_KEPT);
    while (this.mustWaitFor(entry) && !heartbeat.signal.aborted) {
      await pool.waitForReply();
      this.handOut();
    }
    this.entries.shift();
    const flow = this.merge(entry) ?? (await entry.task.read(this.handOut));
    entry.task.release?.();
    return flow;
  }

  private mustWaitFor({ task, worker, reply }: Entry): boolean {
    if (worker) return reply === undefined;
    return task.segment !== undefined && this.pool.isStarting && (this.pool.tuning.waitsForWorkers ?? false);
  }

  private merge({ task, worker, reply }: Entry): Flow | undefined {
    if (!worker || !reply) return undefined;
    const flow = reply.work && task.merge(reply.work);
    if (flow === undefined) worker.hasGap = true;
    this.pool.learnFrom(task.size, reply, flow !== undefined);
    this.pool.tuning.onSegment?.(task.segment?.kind ?? "", flow !== undefined);
    return flow;
  }

  private readonly handOut = (): void => {
    const { pool, entries } = this;
    while (entries.length < this.capacity) {
      const task = this.next?.();
      if (!task) break;
      entries.push({ task });
    }
    pool.poll();
    const unsent = entries.filter(({ worker }) => !worker);
    const isWorkerIdle = pool.freeWorker?.load === 0;
    if (isWorkerIdle && unsent.length > 0 && unsent.length <= this.kept) this.kept--;
    for (const entry of unsent.slice(this.kept)) {
      const worker = pool.freeWorker;
      if (!worker) return;
      if (!entry.task.segment) continue;
      entry.worker = worker;
      pool.send(worker, entry.task.segment, (reply) => {
        entry.reply = reply;
      });
    }
  };
}
