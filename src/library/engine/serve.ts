// The engine: a thread that runs one query at a time for the program's thread, as the command line runs its plan.

import type { Message } from "../../base/failure";
import { allHints, Failure, messageOfError } from "../../base/failure";
import { mayHaveLongInteger } from "../../base/javascript-values";
import { loadWorkerThreads } from "../../base/libraries";
import { nextTurn } from "../../base/sleep";
import { MIB } from "../../base/units";
import { labelOf } from "../../io/input/sources/names";
import type { Pieces } from "../../io/input/streams/pieces";
import type { Sink } from "../../io/output/outlet";
import type { ColourChoice } from "../../io/output/writer";
import { bytes } from "../../kernel/heap";
import { PROGRAM_FAILED } from "../../query/callbacks";
import type { Host, Severity } from "../../run/host";
import { resultOf } from "../../run/plan";
import { run } from "../../run/run";
import type { Assignment, Chunk, EngineQuestion, News, Order, ProgramReply, Remark } from "../protocol";
import { planOfQuery } from "./query-plan";

/** A heap never shrinks, so an engine whose heap has outgrown this is not used again. */
const LARGEST_KEPT_HEAP = 64 * MIB;

export function serveQueries(startWorker: Host["startWorker"], environment: Host["environment"]): void {
  const { parentPort } = loadWorkerThreads();
  parentPort?.on("message", (assignment: Assignment) => new QueryHost(assignment, startWorker, environment).serve());
  parentPort?.postMessage("ready");
}

/** The program, as a run sees it. */
class QueryHost implements Host {
  readonly terminal = undefined;
  private readonly stopper = new AbortController();
  readonly signal = this.stopper.signal;
  readonly givenInput = this.readGiven();
  private takeOrder: ((order: Order) => void) | undefined;
  private labels: readonly string[] = [];
  private error: Message | undefined;

  constructor(
    private readonly assignment: Assignment,
    readonly startWorker: Host["startWorker"],
    readonly environment: Host["environment"],
  ) {
    assignment.port.on("message", (order: Order) => (order.kind === "stop" ? this.stop() : this.takeOrder?.(order)));
  }

  async serve(): Promise<void> {
    let [isList, isSound] = [false, true];
    try {
      const plan = planOfQuery(this.assignment.request);
      isList = ["records", "summary", "changes"].includes(resultOf(plan));
      this.labels = plan.input.sources.map(({ name }) => labelOf(name));
      await run(plan, this);
    } catch (error) {
      isSound = error instanceof Failure;
      this.report("error", messageOfError(error));
    }
    const { error } = this;
    const failure = error?.text === PROGRAM_FAILED ? "own" : error && remarkOf(error, this.labels);
    this.tell({ kind: "end", isList, failure, isReusable: isSound && bytes.length <= LARGEST_KEPT_HEAP });
  }

  readonly stdout: Sink = (data) =>
    this.ask({ kind: "output", chunk: chunkOf(data, !this.assignment.request.output) }) !== "stop";

  readonly callBack = (name: string, argumentLists: Buffer): readonly string[] => {
    const reply = this.ask({ kind: "call", name, chunk: chunkOf(argumentLists, true) });
    return reply === "stop" ? [] : reply;
  };

  readonly report = (severity: Severity, message: Message): void => {
    if (severity === "error") this.error ??= message;
    else if (!message.explainsVerdict)
      this.tell({ kind: "warning", warning: { ...remarkOf(message, this.labels), isNote: severity === "note" } });
  };

  readonly wantsColour = (choice: ColourChoice) => choice === "always";
  readonly progress = () => {};
  readonly clearProgress = () => {};
  readonly onInterrupt = () => () => {};

  /** A query that has been stopped replaces no file. */
  readonly holdingSignals: Host["holdingSignals"] = (work) =>
    work(async () => {
      await nextTurn();
      this.signal.throwIfAborted();
    });

  private stop(): void {
    this.stopper.abort(new Failure("the query was stopped"));
  }

  private tell(news: News): void {
    this.assignment.port.postMessage(news, "chunk" in news ? [news.chunk.bytes.buffer] : []);
  }

  /** Commands cannot wait for a promise, so the thread blocks. That is the back-pressure. */
  private ask(question: EngineQuestion): ProgramReply {
    if (this.signal.aborted) return "stop";
    const { replies, hasReply } = this.assignment;
    Atomics.store(hasReply, 0, 0);
    this.tell(question);
    while (Atomics.load(hasReply, 0) === 0) Atomics.wait(hasReply, 0, 0);
    const reply: ProgramReply = loadWorkerThreads().receiveMessageOnPort(replies)?.message;
    if (reply === "stop") this.stop();
    return reply;
  }

  private async *readGiven(): Pieces {
    while (true) {
      const order = await new Promise<Order>((resolve) => {
        this.takeOrder = resolve;
        this.tell({ kind: "read" });
      });
      if (order.kind === "failed") throw new Failure(PROGRAM_FAILED);
      if (order.kind !== "bytes") return;
      yield Buffer.from(order.bytes.buffer);
    }
  }
}

function chunkOf(data: Buffer, isToBeParsed: boolean): Chunk {
  return {
    bytes: new Uint8Array(data),
    mayHaveLongInteger: isToBeParsed && mayHaveLongInteger(data.toString("latin1")),
  };
}

/** What may follow the name of a file in a place. */
const POSITION = /(?::(\d+)(?::(\d+))?| at byte \d+.*)?$/;

/** `labels` are those of the inputs, which may have colons of their own. */
function remarkOf({ place, text, hint, file: about }: Message, labels: readonly string[]): Remark {
  const hints = allHints(hint);
  if (place === undefined) return { message: text, hints, file: about };
  const message = `${place}: ${text}`;
  const label = labels.find((each) => place.startsWith(each) && POSITION.exec(place.slice(each.length))?.index === 0);
  const position = POSITION.exec(place.slice(label?.length));
  const [, line, column] = position ?? [];
  const file = label ?? place.slice(0, position?.index);
  // A row that a command has made is in no file.
  if (line === undefined && /^row \d+$/.test(place)) return { message, hints };
  return { message, hints, file, line: line ? Number(line) : undefined, column: column ? Number(column) : undefined };
}
