import { expectTransfers } from "../../base/buffers";
import type { Flow } from "../../base/flow";
import { loadOs, loadUtil } from "../../base/libraries";
import { defaultThreads, systemLimits, workersThatFit } from "../../base/resources";
import { MIB } from "../../base/units";
import type { Heartbeat } from "../../io/input/heartbeat";
import { Doorbell } from "../../io/input/pieces";
import type { Parcels } from "../../merging/parcels";
import type { Host, Tuning } from "../host";
import type { Reply, Segment, Work } from "./protocol";
import type { TwinsSetup } from "./twins";
import { Twins } from "./twins";
import { WorkerLink } from "./worker-link";

const DEFAULT_TUNING: Tuning = { segmentSize: MIB, bytesPerThread: 16 * MIB };
/** One to work on and one to go on with, so that a worker need not wait for the main thread. */
const REQUESTS_PER_WORKER = 2;
/** Segments grow to this many times their first size, as long as they give little to send back. */
const MOST_GROWTH = 16;

export interface CrewSetup extends TwinsSetup {
  readonly host: Host;
}

/** Undefined if this run must stay on one thread. */
export function assembleCrew(setup: CrewSetup): Crew | undefined {
  const { plan, host, workshop } = setup;
  return plan.threads === 1 || !host.startWorker || workshop.input.needsOrder ? undefined : new Crew(setup);
}

/** The workers of a run. They start only when there is enough input for them. */
export class Crew {
  readonly tuning: Tuning;
  readonly heartbeat: Heartbeat;
  /** The size for the next segments. */
  segmentSize: number;
  private readonly parcels: Parcels;
  private readonly links: WorkerLink[] = [];
  private readonly doorbell = new Doorbell();
  private twins: Twins | undefined;
  private mostWorkers: number | undefined;
  /** The sizes of the buffers in the last reply, which the next will probably need too. */
  private lastBufferSizes: number[] = [];
  private segmentsMerged = 0;

  constructor(private readonly setup: CrewSetup) {
    this.tuning = setup.host.tuning ?? DEFAULT_TUNING;
    this.heartbeat = setup.workshop.surroundings.heartbeat;
    this.parcels = setup.workshop.surroundings.parcels;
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
    const { plan, host } = this.setup;
    expectTransfers();
    this.mostWorkers ??= mostWorkers(plan.threads);
    while (host.startWorker && this.links.length < Math.min(wanted, this.mostWorkers)) {
      this.twins ??= new Twins(this.setup);
      this.links.push(new WorkerLink(host.startWorker, this.twins.job, this.doorbell.ring));
    }
  }

  send(worker: WorkerLink, segment: Segment, onReply: (reply: Reply) => void): void {
    const spares = this.lastBufferSizes.flatMap((size) => this.parcels.takeSpare(size / 2) ?? []);
    worker.send({ segment, briefing: this.twins?.brief() ?? [], spares }, (reply) => {
      this.lastBufferSizes = reply.shipment.buffers.map(({ byteLength }) => byteLength);
      onReply(reply);
    });
  }

  poll(): void {
    for (const link of this.links) link.poll();
  }

  /** Waits until some worker has something to say. */
  async hearNews(): Promise<void> {
    this.heartbeat.flush();
    await this.heartbeat.waitFor(this.doorbell.rung());
  }

  /** Undefined if the work cannot stand in for reading its segment. */
  merge({ state }: Work, linesBefore: number): Flow | undefined {
    return this.heartbeat.inTime(() => this.twins?.merge(state, linesBefore));
  }

  /** A segment that gives much to send back must be small. So should one that may have to be read twice. */
  learnFrom(size: number, { shipment }: Reply, isMerged: boolean): void {
    const usual = this.tuning.segmentSize;
    const fitting = Math.max((size * usual) / Math.max(shipment.size, 1), usual / 4);
    this.segmentSize = Math.ceil(isMerged ? Math.min(fitting, size * 2, usual * MOST_GROWTH) : usual);
    if (isMerged) this.segmentsMerged++;
    else for (const buffer of shipment.buffers) this.parcels.recycle(buffer);
  }

  dismiss(): void {
    for (const link of this.links) link.dismiss();
    // A worker that fails changes no result, so only NODE_DEBUG=jsontool tells whether any has helped.
    if (this.workers > 0)
      loadUtil().debuglog("jsontool")("merged %d segments from %d workers", this.segmentsMerged, this.workers);
  }
}

function mostWorkers(threads: number | undefined): number {
  const limits = systemLimits();
  return Math.min((threads ?? defaultThreads(limits, loadOs().availableParallelism())) - 1, workersThatFit(limits));
}
