// How work that was done on a later part of the input joins the work on the part before it.

import { Flow } from "../base/flow";
import type { BufferPool } from "./transfer-buffers";

/** What the receiver of a saved state knows about the segment that it came from. */
export interface Arrival {
  /** What to add to the line and the index of a record, which were counted from the segment's start. */
  readonly linesBefore: number;
  readonly recordsBefore: number;
  /** A later command may stop in the middle of the segment, so a count for all of it could be too high. */
  readonly mayBeCutShort: boolean;
  /** The number of the worker. */
  readonly worker: number;
  /** A segment that this worker has read since it last began anew was not merged, so what it kept of that is in doubt. */
  readonly followsGap: boolean;
  /** Takes back the transfer buffers that the receiver has finished with. */
  readonly bufferPool: BufferPool;
}

/**
 * A part of a run that has a local copy in each worker. That saves its state after each segment, and the global one on
 * the main thread merges those states in the order of the input. A state is plain data, so that it can be sent.
 */
export interface Mergeable<State = unknown, Snapshot = unknown> {
  /** What a worker should know of the input so far. It may be some segments out of date when it is used. */
  snapshot?(): Snapshot;
  /** Called in the worker before each segment. If that `beginsAnew`, nothing may be kept from the earlier ones. */
  resume?(snapshot: Snapshot, beginsAnew: boolean): void;
  /** Gives all that has been gathered since the last call, and forgets it. */
  save(bufferPool: BufferPool): State;
  /** Whether merging would do exactly what reading the segment does. If not, the segment is read again. */
  accepts?(state: State, arrival: Arrival): boolean;
  // biome-ignore lint/suspicious/noConfusingVoidType: most parts never stop a run, and should not have to say so
  merge(state: State, arrival: Arrival): Flow | void;
}

/** Several parts as one. The list may still grow while the run is being set up. */
export function together(parts: readonly Mergeable[]): Required<Mergeable<unknown[], unknown[]>> {
  return {
    snapshot: () => parts.map((part) => part.snapshot?.()),
    resume(snapshots, beginsAnew) {
      for (const [index, part] of parts.entries()) part.resume?.(snapshots[index], beginsAnew);
    },
    save: (bufferPool) => parts.map((part) => part.save(bufferPool)),
    accepts: (states, arrival) => parts.every((part, index) => part.accepts?.(states[index], arrival) ?? true),
    merge(states, arrival) {
      const flows = parts.map((part, index) => part.merge(states[index], arrival));
      return flows.includes(Flow.Enough) ? Flow.Enough : Flow.More;
    },
  };
}

/** For a part that has nothing to send back, and only needs to know what the main thread has decided. */
export function handedDown<Snapshot>(snapshot: () => Snapshot, resume: (snapshot: Snapshot) => void): Mergeable {
  return { snapshot, resume, save() {}, merge() {} };
}

/** The simplest state that can be merged. */
export class Count implements Mergeable<number> {
  value = 0;

  save(): number {
    const { value } = this;
    this.value = 0;
    return value;
  }

  merge(saved: number): void {
    this.value += saved;
  }
}
