import type { MessagePort, Worker } from "node:worker_threads";
import { loadWorkerThreads } from "../../base/libraries";
import { WORKER_LIMITS } from "../../base/resources";
import type { Host } from "../host";
import { type Job, NO_WORK, type Reply, type Request } from "./protocol";

/** The main thread's end of one worker. */
export class WorkerLink {
  status: "starting" | "ready" | "gone" = "starting";
  private readonly threads = loadWorkerThreads();
  private readonly worker: Worker;
  private readonly port: MessagePort;
  /** Those who wait for a reply, in the order of the requests. */
  private readonly waiting: ((reply: Reply) => void)[] = [];

  constructor(
    startWorker: NonNullable<Host["startWorker"]>,
    job: Omit<Job, "port">,
    private readonly onNews: () => void,
  ) {
    const { port1, port2 } = new this.threads.MessageChannel();
    this.port = port1;
    this.waiting.push(() => {
      if (this.status === "starting") this.status = "ready";
    });
    this.worker = startWorker({
      workerData: { ...job, port: port2 },
      transferList: [port2],
      resourceLimits: WORKER_LIMITS,
      env: {},
      execArgv: [],
      // With its own stdout and stderr, a worker does not make Node open ours as streams.
      stdout: true,
      stderr: true,
    });
    this.worker.on("error", () => {}).on("exit", () => this.giveUp());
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

  dismiss(): void {
    this.port.close();
    this.worker.terminate().catch(() => {});
  }

  private receive(reply: Reply): void {
    this.waiting.shift()?.(reply);
    this.onNews();
  }

  private giveUp(): void {
    this.status = "gone";
    while (this.waiting.length > 0) this.receive(NO_WORK);
  }
}
