import type { MessagePort, Worker } from "node:worker_threads";
import type { Flow } from "../../base/flow";
import { loadUtil, loadWorkerThreads } from "../../base/libraries";
import { mostWorkers } from "../../base/resources";
import { MIB } from "../../base/units";
import type { Heartbeat } from "../../io/input/streams/heartbeat";
import { Notifier } from "../../io/input/streams/pieces";
import { type BufferPool, expectTransfers } from "../../merging/transfer-buffers";
import type { Host, Tuning } from "../host";
import { GlobalState, type GlobalStateSetup } from "./global-state";
import { type Job, NO_WORK, type Reply, type Request, type Segment, type Work } from "./protocol";

const DEFAULT_TUNING: Tuning = { segmentSize: MIB, bytesPerThread: 16 * MIB };
/** One to work on and one to go on with, so that a worker need not wait for the main thread. */
const REQUESTS_PER_WORKER = 2;
/** Segments grow to this many times their first size, as long as they give little to send back. */
const MOST_GROWTH = 16;

interface PoolSetup extends GlobalStateSetup {
  readonly host: Host;
  readonly startWorker: () => Worker;
}

/** Undefined if this run must stay on one thread. */
export function createWorkerPool(setup: Omit<PoolSetup, "startWorker">): WorkerPool | undefined {
  const { plan, host, factory } = setup;
  const { startWorker } = host;
  return plan.threads === 1 || !startWorker || factory.input.needsOrder
    ? undefined
    : new WorkerPool({ ...setup, startWorker });
}

/** The workers of a run. They start only when there is enough input for them. */
export class WorkerPool {
  readonly tuning: Tuning;
  readonly heartbeat: Heartbeat;
  /** The size for the next segments. */
  segmentSize: number;
  /** While it is, that thread counts as one of the workers, but gets no segments. */
  isUnpackerBusy = false;
  /** The thread that unpacks compressed files, until it becomes a worker. */
  private unpacker: Worker | undefined;
  private readonly bufferPool: BufferPool;
  private readonly threads: Worker[] = [];
  private readonly links: WorkerLink[] = [];
  private readonly notifier = new Notifier();
  private state: GlobalState | undefined;
  private knownMost: number | undefined;
  /** The sizes of the buffers in the last reply, which the next will probably need too. */
  private lastBufferSizes: number[] = [];
  private segmentsMerged = 0;

  constructor(private readonly setup: PoolSetup) {
    this.tuning = setup.host.tuning ?? DEFAULT_TUNING;
    this.heartbeat = setup.factory.thread.heartbeat;
    this.bufferPool = setup.factory.thread.bufferPool;
    this.segmentSize = this.tuning.segmentSize;
  }

  get workers(): number {
    return this.links.length;
  }

  get isStarting(): boolean {
    return this.links.some(({ status }) => status === "starting");
  }

  /** The ready worker with the least to do, if it can take more. */
  get freeWorker(): WorkerLink | undefined {
    const free = this.links.filter(({ status, load }) => status === "ready" && load < REQUESTS_PER_WORKER);
    return free.sort((left, right) => left.load - right.load).at(0);
  }

  /** Starts as many workers as this much input is worth. */
  prepareFor(bytes: number): void {
    const wanted = Math.floor(bytes / this.tuning.bytesPerThread);
    if (wanted <= this.links.length) return;
    expectTransfers();
    while (this.links.length < Math.min(wanted, this.mostWorkers) - Number(this.isUnpackerBusy)) {
      this.state ??= new GlobalState(this.setup);
      this.links.push(new WorkerLink(this.takeThread(), this.state.job, this.notifier.notify));
    }
  }

  /** Undefined unless a compressed file of this size is worth a thread, and the workers have not taken them all. */
  unpackerFor(size: number): Worker | undefined {
    if (size < this.tuning.bytesPerThread || this.workers >= this.mostWorkers) return undefined;
    this.unpacker ??= this.startThread();
    return this.unpacker;
  }

  send(worker: WorkerLink, segment: Segment, onReply: (reply: Reply) => void): void {
    const spares = this.lastBufferSizes.flatMap((size) => this.bufferPool.takeSpare(size / 2) ?? []);
    const turn = { worker: this.links.indexOf(worker), number: ++worker.sent, beginsAnew: worker.hasGap };
    worker.hasGap = false;
    worker.send({ segment, turn, snapshot: this.state?.snapshot() ?? [], spares }, (reply) => {
      this.lastBufferSizes = reply.transfers.buffers.map(({ byteLength }) => byteLength);
      onReply(reply);
    });
  }

  poll(): void {
    for (const link of this.links) link.poll();
  }

  /** Waits until some worker has something to say. */
  async waitForReply(): Promise<void> {
    this.heartbeat.flush();
    await this.heartbeat.waitFor(this.notifier.notified());
  }

  /** Undefined if the work cannot stand in for reading its segment. */
  merge({ state, turn }: Work, linesBefore: number): Flow | undefined {
    const { worker, number, beginsAnew } = turn;
    const link = this.links[worker];
    const followsGap = !beginsAnew && number !== link.nextInRow;
    const flow = this.heartbeat.inTime(() => this.state?.merge(state, { linesBefore, worker, followsGap }));
    link.nextInRow = flow === undefined || followsGap ? undefined : number + 1;
    link.hasGap ||= followsGap;
    return flow;
  }

  /** A segment that gives much to send back must be small. So should one that may have to be read twice. */
  learnFrom(size: number, { transfers }: Reply, isMerged: boolean): void {
    const usual = this.tuning.segmentSize;
    const fitting = Math.max((size * usual) / Math.max(transfers.size, 1), usual / 4);
    this.segmentSize = Math.ceil(isMerged ? Math.min(fitting, size * 2, usual * MOST_GROWTH) : usual);
    if (isMerged) this.segmentsMerged++;
    else for (const buffer of transfers.buffers) this.bufferPool.recycle(buffer);
  }

  close(): void {
    for (const link of this.links) link.close();
    for (const thread of this.threads) thread.terminate().catch(() => {});
    // A worker that fails changes no result, so only NODE_DEBUG=jsontool tells whether any has helped.
    if (this.workers > 0)
      loadUtil().debuglog("jsontool")("merged %d segments from %d workers", this.segmentsMerged, this.workers);
  }

  private get mostWorkers(): number {
    this.knownMost ??= mostWorkers(this.setup.plan.threads);
    return this.knownMost;
  }

  private takeThread(): Worker {
    const { unpacker } = this;
    if (!unpacker || this.isUnpackerBusy) return this.startThread();
    this.unpacker = undefined;
    return unpacker;
  }

  private startThread(): Worker {
    const thread = this.setup.startWorker().on("error", () => {});
    this.threads.push(thread);
    thread.on("exit", () => {
      if (this.unpacker === thread) this.unpacker = undefined;
    });
    return thread;
  }
}

/** The main thread's end of one worker. */
export class WorkerLink {
  status: "starting" | "ready" | "gone" = "starting";
  sent = 0;
  /** The number of the segment that is due, as long as all since it last began anew were merged in their order. */
  nextInRow: number | undefined = 1;
  /** One was not merged, and the worker has not been told yet. */
  hasGap = false;
  private readonly threads = loadWorkerThreads();
  private readonly port: MessagePort;
  /** Those who wait for a reply, in the order of the requests. */
  private readonly waiting: ((reply: Reply) => void)[] = [];

  constructor(
    thread: Worker,
    job: Omit<Job, "port">,
    private readonly onReply: () => void,
  ) {
    const { port1, port2 } = new this.threads.MessageChannel();
    this.port = port1;
    this.waiting.push(() => {
      if (this.status === "starting") this.status = "ready";
    });
    thread.on("exit", () => this.giveUp()).postMessage({ ...job, port: port2 }, [port2]);
    port1.on("message", (reply: Reply) => this.receive(reply));
  }

  /** The requests that it has not answered. */
  get load(): number {
    return this.waiting.length;
  }

  send(request: Request, onReply: (reply: Reply) => void): void {
    this.waiting.push(onReply);
    this.port.postMessage(request, [...request.spares]);
  }

  /** Takes the replies that have come, without a turn of the event loop. */
  poll(): void {
    while (this.waiting.length > 0) {
      const received = this.threads.receiveMessageOnPort(this.port);
      if (!received) return;
      this.receive(received.message);
    }
  }

  close(): void {
    this.port.close();
  }

  private receive(reply: Reply): void {
    this.waiting.shift()?.(reply);
    this.onReply();
  }

  private giveUp(): void {
    this.status = "gone";
    while (this.waiting.length > 0) this.receive(NO_WORK);
  }
}
