// How threads share the blocks of one input. All that they tell each other goes through one array of integers.

import { readAt } from "../../io/descriptors";
import { type Prescan, prescan, RunKind, type Scanning, type ScanSettings } from "../../scan/prescan";

/** Sent to each worker. */
export interface Job {
  readonly control: Int32Array;
  /** The file and the offset of block 0. Without one, the main thread fills the blocks. */
  readonly file: { readonly fd: number; readonly offset: number } | undefined;
  readonly blockSize: number;
  /** Block n goes to slot n modulo their number. */
  readonly slots: readonly { readonly start: number; readonly table: number }[];
  readonly maxRows: number;
  readonly settings: ScanSettings;
}

enum Control {
  /** The first block that no thread has claimed. */
  Next,
  /** Blocks below this number may be claimed. */
  Available,
  /** The RunKind to guess. */
  Kind,
  Slots,
}

enum Slot {
  /** The number of the block that is finished here, plus one. */
  Done,
  Length,
  Kind,
  Start,
  End,
  Rows,
  Lines,
  Size,
}

const CLOSED = -1;
const PAST_ALL_BLOCKS = 0x7fffffff;

export function createControl(slots: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * (Control.Slots + slots * Slot.Size)));
}

export class Board {
  private readonly control: Int32Array;

  constructor(private readonly job: Job) {
    this.control = job.control;
  }

  /** Claims the next block, reads it and scans it. Returns false if there is none to claim. */
  work(thread: Scanning): boolean {
    const { control, job } = this;
    const block = Atomics.load(control, Control.Next);
    if (block >= Atomics.load(control, Control.Available)) return false;
    if (Atomics.compareExchange(control, Control.Next, block, block + 1) !== block) return true;

    const at = this.fieldsOf(block);
    const { start, table } = this.slotOf(block);
    try {
      control[at + Slot.Kind] = RunKind.None;
      if (job.file) {
        control[at + Slot.Length] = 0;
        control[at + Slot.Length] = readAt(
          job.file.fd,
          thread.bytes,
          start,
          job.blockSize,
          job.file.offset + block * job.blockSize,
        );
      }
      const extent = { start, end: start + control[at + Slot.Length], table, maxRows: job.maxRows };
      const found = prescan(thread, job.settings, Atomics.load(control, Control.Kind), extent);
      if (found) control.set([found.kind, found.start, found.end, found.rows, found.lines], at + Slot.Kind);
    } catch {
      // The block stays empty or unscanned. The main thread does that work again, and meets the error in its turn.
    }
    Atomics.store(control, at + Slot.Done, block + 1);
    Atomics.notify(control, at + Slot.Done);
    return true;
  }

  /** A worker's whole part in a job. */
  serve(thread: Scanning): void {
    while (true) {
      const available = Atomics.load(this.control, Control.Available);
      if (available === CLOSED) return;
      if (!this.work(thread)) Atomics.wait(this.control, Control.Available, available);
    }
  }

  offerUpTo(blocks: number, kind: RunKind): void {
    Atomics.store(this.control, Control.Kind, kind);
    Atomics.store(this.control, Control.Available, blocks);
    Atomics.notify(this.control, Control.Available);
  }

  setLength(block: number, length: number): void {
    this.control[this.fieldsOf(block) + Slot.Length] = length;
  }

  isDone(block: number): boolean {
    return Atomics.load(this.control, this.fieldsOf(block) + Slot.Done) > block;
  }

  waitFor(block: number): void {
    const at = this.fieldsOf(block) + Slot.Done;
    for (let done = Atomics.load(this.control, at); done <= block; done = Atomics.load(this.control, at)) {
      Atomics.wait(this.control, at, done);
    }
  }

  resultOf(block: number): { length: number; prescan: Prescan | undefined } {
    const at = this.fieldsOf(block);
    const [length, kind, start, end, rows, lines] = this.control.subarray(at + Slot.Length, at + Slot.Size);
    const { table } = this.slotOf(block);
    return { length, prescan: kind === RunKind.None ? undefined : { kind, start, end, table, rows, lines } };
  }

  /** Returns once no thread is at work on the slots, or ever will be again. */
  close(): void {
    const claimed = Atomics.exchange(this.control, Control.Next, PAST_ALL_BLOCKS);
    this.offerUpTo(CLOSED, RunKind.None);
    for (let block = Math.max(0, claimed - this.job.slots.length); block < claimed; block++) this.waitFor(block);
  }

  slotOf(block: number): Job["slots"][number] {
    return this.job.slots[block % this.job.slots.length];
  }

  private fieldsOf(block: number): number {
    return Control.Slots + (block % this.job.slots.length) * Slot.Size;
  }
}
