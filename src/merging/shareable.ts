// How what the main thread has built before the run reaches the workers, without a copy for each.

/** A table that is filled on the main thread, and then only read. Its copy in a worker reads the same memory. */
export interface Shareable<Shared = unknown> {
  /** Moves its contents into shared memory, and describes them as plain data. Nothing may be added afterwards. */
  share(): Shared;
  /** Called in a worker, in the place of filling it. */
  useShared(shared: Shared): void;
}

export function sharedCopy({ buffer, byteOffset, byteLength }: ArrayBufferView): SharedArrayBuffer {
  const copy = new SharedArrayBuffer(byteLength);
  new Uint8Array(copy).set(new Uint8Array(buffer, byteOffset, byteLength));
  return copy;
}

/** Several tables as one. */
export function sharedTogether(parts: readonly Shareable[]): Shareable<unknown[]> {
  return {
    share: () => parts.map((part) => part.share()),
    useShared(shared) {
      for (const [index, part] of parts.entries()) part.useShared(shared[index]);
    },
  };
}

/** Copies into or out of shared memory. `copy` and `set` go a byte at a time through that, where `fill` uses memcpy. */
export function copyShared(source: Uint8Array, target: Buffer, at: number): void {
  if (source.length > 0) target.fill(source, at, at + source.length);
}
