// Decodes a large zstd file on a thread of its own, which does nothing else, since one frame cannot be divided.

import type { MessagePort, Worker } from "node:worker_threads";
import { loadWorkerThreads } from "../../base/libraries";
import { MIB } from "../../base/units";
import { unzstd } from "../../io/input/decoding/zstd";
import { openLocal } from "../../io/input/sources/local";
import { Notifier, type Pieces } from "../../io/input/streams/pieces";

const SLOT_SIZE = MIB;
const SLOTS = 6;

export interface DecodingJob {
  readonly path: string;
  readonly slots: SharedArrayBuffer;
  readonly taken: Int32Array<SharedArrayBuffer>;
  readonly port: MessagePort;
}

export async function runDecoder({ path, slots, taken, port }: DecodingJob): Promise<void> {
  let given = 0;
  for await (const piece of unzstd(openLocal(path).pieces())) {
    while (Atomics.load(taken, 0) === given - SLOTS) Atomics.wait(taken, 0, given - SLOTS);
    Buffer.from(slots, (given++ % SLOTS) * SLOT_SIZE, piece.length).fill(piece);
    port.postMessage(piece.length);
  }
  port.postMessage(-1);
}

export async function* decodedBy(worker: Worker, path: string): Pieces {
  const { port1, port2 } = new (loadWorkerThreads().MessageChannel)();
  const job = {
    path,
    slots: new SharedArrayBuffer(SLOTS * SLOT_SIZE),
    taken: new Int32Array(new SharedArrayBuffer(4)),
    port: port2,
  };
  worker.postMessage(job, [port2]);
  const lengths: number[] = [];
  const notifier = new Notifier();
  port1.on("message", (length) => {
    lengths.push(length);
    notifier.notify();
  });
  for (let n = 0; ; n++) {
    while (lengths.length === 0) await notifier.notified();
    const length = lengths.shift() ?? 0;
    if (length < 0) break;
    yield Buffer.from(job.slots, (n % SLOTS) * SLOT_SIZE, length);
    Atomics.add(job.taken, 0, 1);
    Atomics.notify(job.taken, 0);
  }
  port1.close();
}
