import { Readable } from "node:stream";
import { MessageChannel, type MessagePort, type Worker } from "node:worker_threads";
import { causeOf } from "../base/failure";
import { returnEngine, takeEngine } from "./engines";
import type { Warning } from "./error";
import { JsonToolError } from "./error";
import type { Assignment, Chunk, Ending, News, Order, ProgramReply, QueryRequest } from "./protocol";
import { GivenBytes } from "./sources";
import type { UserFunction } from "./user-function";

export interface RunSetup extends Pick<QueryRequest, "input" | "steps" | "output"> {
  readonly given: readonly string[] | GivenBytes;
  readonly functions: ReadonlyMap<string, UserFunction>;
  readonly signal: AbortSignal | undefined;
  readonly onWarning: ((warning: Warning) => void) | undefined;
}

interface Connection {
  readonly engine: Worker;
  readonly port: MessagePort;
  readonly replies: MessagePort;
  readonly hasReply: Int32Array;
}

/**
 * One run of a query, as a stream of what it writes. It begins with the first read, and the engine stays one
 * chunk ahead. The stream closes only when the engine has let go of all that the run held.
 */
export class RunStream extends Readable {
  ending: Ending | undefined;
  private setup: RunSetup | undefined;
  private connection: Connection | undefined;
  /** The engine waits for a reply. */
  private isBlocking = false;
  private unread: Chunk | undefined;
  private isWanted = false;
  /** What the program's own code threw last. */
  private thrown: unknown;
  private onEnd: (() => void) | undefined;
  private signal: AbortSignal | undefined;

  /** In object mode it gives each `Chunk`, and otherwise only the bytes. */
  constructor(
    private readonly prepare: () => RunSetup,
    objectMode: boolean,
  ) {
    super({ highWaterMark: 0, objectMode });
  }

  override _read(): void {
    this.isWanted = true;
    if (this.setup) this.deliver();
    else this.start().catch((error) => this.fail(error));
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.signal?.removeEventListener("abort", this.abort);
    this.bytes?.close();
    this.onEnd = () => done(error);
    this.order({ kind: "stop" });
    this.reply("stop");
    if (!this.connection) this.onEnd();
  }

  private get bytes(): GivenBytes | undefined {
    return this.setup?.given instanceof GivenBytes ? this.setup.given : undefined;
  }

  private async start(): Promise<void> {
    this.setup = this.prepare();
    const { given, input, steps, output, functions, signal } = this.setup;
    signal?.throwIfAborted();
    // Node prints a warning if the program's own signal gets many listeners.
    this.signal = signal && AbortSignal.any([signal]);
    this.signal?.addEventListener("abort", this.abort);
    const engine = await takeEngine().catch((cause) => {
      throw new JsonToolError(`cannot start a thread for the query: ${causeOf(cause)}`, { cause });
    });
    if (this.destroyed) return returnEngine(engine);
    const [news, replies] = [new MessageChannel(), new MessageChannel()];
    const hasReply = new Int32Array(new SharedArrayBuffer(4));
    const names = given instanceof GivenBytes ? undefined : given;
    const request = { names, input, steps, output, callbacks: [...functions.keys()] };
    const assignment: Assignment = { request, port: news.port2, replies: replies.port2, hasReply };
    engine.postMessage(assignment, [news.port2, replies.port2]);
    engine.on("error", this.loseEngine).on("exit", this.loseEngine);
    this.connection = { engine, port: news.port1, replies: replies.port1, hasReply };
    // Node hands out messages for as long as they keep coming, which would starve the program's timers.
    news.port1.on("message", (message: News) =>
      setImmediate(() => this.hear(message).catch((error) => this.fail(error))),
    );
  }

  private async hear(news: News): Promise<void> {
    this.isBlocking ||= news.kind === "output" || news.kind === "call";
    if (news.kind === "end") this.end(news);
    else if (this.destroyed) this.reply("stop");
    else if (news.kind === "warning") await this.setup?.onWarning?.(news.warning);
    else if (news.kind === "read") await this.sendBytes();
    else if (news.kind === "call") await this.call(news.name, news.chunk);
    else {
      this.unread = news.chunk;
      // A program that never reads on must still be able to end.
      this.connection?.port.unref();
      this.deliver();
    }
  }

  private deliver(): void {
    const { unread, ending } = this;
    if (!this.isWanted || !(unread || ending)) return;
    this.isWanted = false;
    if (unread) {
      this.unread = undefined;
      this.reply([]);
      this.push(this.readableObjectMode ? unread : unread.bytes);
    } else if (ending?.failure === "own") this.fail(this.thrown);
    else if (ending?.failure) this.fail(new JsonToolError(ending.failure.message, ending.failure));
    else this.push(null);
  }

  private async sendBytes(): Promise<void> {
    const bytes = await this.bytes?.read();
    const failure = this.bytes?.failure;
    if (!bytes && failure) this.thrown = failure.error;
    this.order(bytes ? { kind: "bytes", bytes } : { kind: failure ? "failed" : "end" });
  }

  private async call(name: string, argumentLists: Chunk): Promise<void> {
    const results: string[] = [];
    try {
      await this.setup?.functions.get(name)?.callAll(argumentLists, results, () => this.destroyed);
    } catch (error) {
      this.thrown = error;
    }
    this.reply(results);
  }

  private order(order: Order): void {
    this.connection?.port.postMessage(order, order.kind === "bytes" ? [order.bytes.buffer] : []);
  }

  private reply(reply: ProgramReply): void {
    if (!this.connection || !this.isBlocking) return;
    this.isBlocking = false;
    const { port, replies, hasReply } = this.connection;
    port.ref();
    replies.postMessage(reply);
    Atomics.store(hasReply, 0, 1);
    Atomics.notify(hasReply, 0);
  }

  private end(ending: Ending): void {
    if (!this.connection) return;
    const { engine, port, replies } = this.connection;
    [this.connection, this.ending] = [undefined, ending];
    for (const each of [port, replies]) each.close();
    engine.off("error", this.loseEngine).off("exit", this.loseEngine);
    if (ending.isReusable) returnEngine(engine);
    else engine.terminate();
    if (this.onEnd) this.onEnd();
    else this.deliver();
  }

  private readonly loseEngine = (error: unknown): void => {
    const failure = { message: `the query's thread has failed: ${causeOf(error)}`, hints: [] };
    this.end({ kind: "end", isList: false, failure, isReusable: false });
  };

  private readonly abort = (): void => this.fail(this.signal?.reason);

  /** A stream takes a falsy error for none. */
  private fail(error: unknown): void {
    this.destroy(
      (error as Error) || new JsonToolError(`the program's own code threw ${String(error)}`, { cause: error }),
    );
  }
}
