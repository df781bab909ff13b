import { Failure, type Reporter } from "../../base/failure";
import { Flow } from "../../base/flow";
import { Journal } from "../../io/editing/journal";
import type { Reader } from "../../io/input/reader";
import type { Feed } from "../../io/input/streams/feed";
import { Heartbeat } from "../../io/input/streams/heartbeat";
import { Outlet } from "../../io/output/outlet";
import { BufferPool, expectTransfers, LeftToMainThread } from "../../merging/transfer-buffers";
import { takingEach } from "../../results/result";
import type { Passage } from "../../scan/framer";
import { PipelineFactory, type ThreadSetup } from "../pipeline-factory";
import { resultOf } from "../plan";
import { Stage, startStages } from "../stage";
import { weightOf } from "./division";
import { type Job, NO_WORK, type Reply, type Request, type Segment, type Span } from "./protocol";
import { RecordedNames } from "./recorded-names";
import { Relay } from "./relay";
import { type PipelineState, pipelineState } from "./split";
import { runUnpacker, type UnpackingJob } from "./unpacker";

/** A thread may unpack files first, and then become a worker. */
export function runJob(job: Job | UnpackingJob): Promise<void> {
  return "ring" in job ? runUnpacker(job) : runWorker(job);
}

/** A worker's whole part in a run. If it fails, the main thread reads the segments that it had. */
async function runWorker(job: Job): Promise<void> {
  const reply = (message: Reply) => job.port.postMessage(message, message.transfers.buffers);
  expectTransfers();
  const pipeline = new WorkerPipeline(job);
  await pipeline.prepare();
  let previous = Promise.resolve();
  job.port.on("message", (request: Request) => {
    previous = previous.then(async () => reply(await pipeline.answer(request)));
  });
  reply(NO_WORK);
}

/**
 * A worker's copy of the first part of the chain. It reads one segment at a time and saves what that did. At anything
 * that must happen in order, such as a message, an error or an early stop, it leaves the segment to the main thread.
 */
class WorkerPipeline {
  private readonly bufferPool = new BufferPool(true);
  private readonly stages: readonly Stage[];
  private readonly parts: PipelineState;
  private readonly reader: Reader;
  private isRunning = false;

  constructor(job: Job) {
    const { plan, split, demand } = job;
    const journal = plan.input.isEdited ? new Journal(false, 0, true) : undefined;
    const factory = new PipelineFactory(plan, this.thread(job, journal));
    factory.input.witness = journal;
    const output = split.sends === "output" ? factory.openOutput(plan.output, resultOf(plan)) : undefined;
    const relay = output || split.sends === "state" ? undefined : new Relay(factory.thread.names);
    const last = output ?? takingEach(relay?.send ?? leave, demand);
    const specs = plan.stages.slice(0, split.stages);
    const forwarded = split.sends === "admitted records" ? specs.splice(-1) : [];
    const sequencers = forwarded.map((spec) => new Stage(spec, last, factory.services, relay));
    this.stages = [...startStages(specs, sequencers.at(0) ?? last, factory.services), ...sequencers];
    this.reader = factory.input.createReader(this.stages.at(0) ?? last);
    this.parts = pipelineState(factory.input, this.stages, output?.state ?? relay);
  }

  async prepare(): Promise<void> {
    for (const { operator } of this.stages) if (operator.kind !== "sequence") await operator.prepare?.();
    this.isRunning = true;
  }

  async answer({ segment, snapshot, turn, spares }: Request): Promise<Reply> {
    const { parts, bufferPool } = this;
    for (const spare of spares) bufferPool.recycle(spare);
    for (const stage of this.stages) stage.isSatisfied = false;
    parts.resume(snapshot, turn.beginsAnew);
    // The main thread will meet any error again, in its turn.
    const outcome = await this.read(segment).catch(() => undefined);
    const state = parts.save(bufferPool);
    return { work: outcome && { turn, state, passage: outcome.passage }, transfers: bufferPool.collect() };
  }

  private async read(segment: Segment): Promise<{ passage?: Passage }> {
    if (segment.kind === "file") return this.readSpan(segment.span, (feed, end) => feed.readTo(segment.fd, end));
    if (segment.kind === "stream") return this.readSpan(segment.span, (feed) => feed.add(segment.bytes));
    for (const source of segment.sources) {
      if (weightOf(source) === undefined || (await this.reader.read(source)) === Flow.Enough) leave();
    }
    return {};
  }

  private async readSpan(
    { source, origin, start, readerState, end }: Span,
    fill: (feed: Feed, end: number) => Flow | Promise<Flow>,
  ): Promise<{ passage: Passage }> {
    const feed = this.reader.resume(source, origin, start, readerState);
    try {
      if ((await fill(feed, end.needed)) === Flow.Enough || feed.catchUp() === Flow.Enough) leave();
      return { passage: feed.passageTo(end.offset) ?? leave() };
    } finally {
      feed.close();
    }
  }

  private thread(
    { now, environment, names, texts, digests, renderings }: Job,
    journal: Journal | undefined,
  ): ThreadSetup {
    const { signal } = new AbortController();
    // What the set-up has to say, the main thread has said already.
    const report = () => (this.isRunning ? leave() : undefined);
    const reporter: Reporter = { note: report, advise: report, warn: report, error: report };
    return {
      isWorker: true,
      now,
      environment,
      reporter,
      names: new RecordedNames(names),
      bufferPool: this.bufferPool,
      digests,
      heartbeat: new Heartbeat(signal, { inTime: (work) => work(), flush() {}, showProgress() {} }),
      networkSignal: signal,
      onComment: leave,
      readText(path) {
        const text = texts.get(path);
        if (text === undefined) throw new Failure(`cannot read ${path}`);
        return text;
      },
      openTarget: ({ path }) => ({
        rendering: renderings.find(({ sink }) => sink.path === path) ?? leave(),
        outlet: new Outlet(),
        writer: path === undefined ? journal : undefined,
      }),
    };
  }
}

function leave(): never {
  throw new LeftToMainThread();
}
