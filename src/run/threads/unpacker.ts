// A compressed file cannot be divided, so the most that threads can do for it is that one does nothing but unpack it.
// That thread gives up at a fault, or if the others are so slow that it is of more use as a worker. The main thread
// then unpacks the file up to there, and goes on by itself.

import type { MessagePort, Worker } from "node:worker_threads";
import { loadWorkerThreads } from "../../base/libraries";
import { MIB } from "../../base/units";
import { readAt } from "../../io/descriptors";
import { decompressorFor, firstBytesOf } from "../../io/input/decoding/decoding";
import { Inbox, type Pieces } from "../../io/input/streams/pieces";
import { copyShared } from "../../merging/shareable";

const SLOT_SIZE = MIB;
const SLOTS = 6;
/** The thread may wait for this many milliseconds, in which the main thread warms up, and this share of its time. */
const MOST_IDLE = { atFirst: 40, share: 1 / 3 };
/** After this many slots it stays on, since giving up has all of them unpacked again. */
const SLOTS_ON_TRIAL = 64;

/** The contents pass through a ring of slots. The main thread sends a message for each that it has finished with. */
export interface UnpackingJob {
  readonly fd: number;
  readonly ring: SharedArrayBuffer;
  readonly port: MessagePort;
}

/** A slot that has been filled comes with the offset in the file that reading has reached. */
type News = { readonly length: number; readonly offset: number } | "finished" | "gave up";

export async function runUnpacker(job: UnpackingJob): Promise<void> {
  job.port.postMessage(await fillSlots(job).catch(() => "gave up"));
}

async function fillSlots({ fd, ring, port }: UnpackingJob): Promise<News> {
  const freed = new Inbox<unknown>();
  port.on("message", freed.add);
  const began = Date.now();
  let [offset, filled, idle] = [0, 0, 0];
  for await (const piece of contentsOf(fd, (reached) => (offset = reached))) {
    for (let start = 0; start < piece.length; start += SLOT_SIZE) {
      const before = Date.now();
      if (filled >= SLOTS) await freed.take();
      idle += Date.now() - before;
      const isOnTrial = filled < SLOTS_ON_TRIAL;
      if (isOnTrial && idle > MOST_IDLE.atFirst + (before - began) * MOST_IDLE.share) return "gave up";
      const part = piece.subarray(start, start + SLOT_SIZE);
      copyShared(part, slotOf(ring, filled++), 0);
      port.postMessage({ length: part.length, offset } satisfies News);
    }
  }
  return "finished";
}

/** The main thread's end of it. */
export class Unpacker {
  private readonly ring = new SharedArrayBuffer(SLOTS * SLOT_SIZE);
  private readonly inbox = new Inbox<News>();
  private readonly port: MessagePort;
  private readonly onExit = () => this.inbox.add("gave up");

  constructor(
    private readonly thread: Worker,
    private readonly fd: number,
  ) {
    const { port1, port2 } = new (loadWorkerThreads().MessageChannel)();
    this.port = port1.on("message", this.inbox.add);
    thread.on("exit", this.onExit).postMessage({ fd, ring: this.ring, port: port2 } satisfies UnpackingJob, [port2]);
  }

  async *contents(onRead: (offset: number) => void, onGivingUp: () => void): Pieces {
    let given = 0;
    for (let slot = 0, news = await this.inbox.take(); news !== "gave up"; news = await this.inbox.take()) {
      if (news === "finished") return;
      onRead(news.offset);
      given += news.length;
      yield slotOf(this.ring, slot++).subarray(0, news.length);
      this.port.postMessage(undefined);
    }
    onGivingUp();
    for await (const piece of contentsOf(this.fd, onRead)) {
      if (piece.length > given) yield piece.subarray(given);
      given = Math.max(0, given - piece.length);
    }
  }

  close(): void {
    this.port.close();
    this.thread.off("exit", this.onExit);
  }
}

function slotOf(ring: SharedArrayBuffer, number: number): Buffer {
  return Buffer.from(ring, (number % SLOTS) * SLOT_SIZE, SLOT_SIZE);
}

/** It reads by position, which leaves the descriptor as it is for the other thread. */
function contentsOf(fd: number, onRead: (offset: number) => void): Pieces {
  async function* packed(): Pieces {
    const buffer = Buffer.allocUnsafeSlow(SLOT_SIZE);
    for (let offset = 0; ; ) {
      const count = readAt(fd, buffer, 0, buffer.length, offset);
      if (count === 0) return;
      offset += count;
      onRead(offset);
      yield buffer.subarray(0, count);
    }
  }
  return decompressorFor(firstBytesOf({ fd }))?.(packed()) ?? packed();
}
