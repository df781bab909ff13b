// The lists of a batch, with an item for each position. They lie outside the heap, which may grow without harm to them.
// The kernel is given copies, which cost little beside its loops.

import { allocateForGood, doubles, kernel, words } from "../kernel/heap";

/** Enough to make the cost of a call small, and few enough for a batch's columns to stay in the processor's cache. */
export const BATCH_SIZE = 4096;

export const NO_ROOM: Int32Array = new Int32Array();

/** A list with room for `size` items: the one that is given, or else a new one. Small inputs keep theirs small. */
export function withRoom(list: Int32Array, size: number): Int32Array {
  return list.length >= size ? list : new Int32Array(Math.max(size, Math.min(BATCH_SIZE, list.length * 4)));
}

/** Up to this many items, a loop copies sooner than a call does. */
const FEW = 16;

/** Room in the heap for one list of a batch. */
export class KernelList {
  readonly address = allocateForGood(BATCH_SIZE * 8);

  /** Returns the address of the copy. */
  put(list: Int32Array, size: number): number {
    const first = this.address >> 2;
    if (size > FEW) words.set(list.subarray(0, size), first);
    else for (let index = 0; index < size; index++) words[first + index] = list[index];
    return this.address;
  }

  putNumbers(list: Float64Array, size: number): number {
    const first = this.address >> 3;
    if (size > FEW) doubles.set(list.subarray(0, size), first);
    else for (let index = 0; index < size; index++) doubles[first + index] = list[index];
    return this.address;
  }

  copyTo(list: Int32Array, size: number, offset = 0): Int32Array {
    const first = this.address >> 2;
    if (size > FEW) list.set(words.subarray(first, first + size), offset);
    else for (let index = 0; index < size; index++) list[offset + index] = words[first + index];
    return list;
  }

  copyNumbersTo(list: Float64Array, size: number): Float64Array {
    const first = this.address >> 3;
    if (size > FEW) list.set(doubles.subarray(first, first + size));
    else for (let index = 0; index < size; index++) list[index] = doubles[first + index];
    return list;
  }
}

/** They hold nothing from one piece of work to the next. */
export const kernelValues = new KernelList();
export const kernelPositions = new KernelList();
export const kernelNumbers = new KernelList();
export const kernelResults = new KernelList();
export const kernelSeconds = new KernelList();
export const kernelNanos = new KernelList();

/** The rows of a batch whose records the kernel and the program write in turns. Emit nothing meanwhile: the next stage uses it too. */
export const ownRows = new KernelList();

/** Fills a list from `start` to `end` with `first`, `first + step` and so on. */
export function countUp(list: Int32Array, start: number, end: number, first: number, step: number): Int32Array {
  for (let done = 0; start + done < end; done += BATCH_SIZE) {
    const size = Math.min(BATCH_SIZE, end - start - done);
    kernel.countUp(kernelResults.address, size, first + done * step, step);
    kernelResults.copyTo(list, size, start + done);
  }
  return list;
}

/** 0, 1, 2 and so on. */
export const POSITIONS = countUp(new Int32Array(BATCH_SIZE), 0, BATCH_SIZE, 0, 1);

/** The items of a list of `length` at `size` positions, in `target` or else in a new list. */
export function gather(
  list: Int32Array,
  length: number,
  positions: Int32Array,
  size: number,
  target: Int32Array,
): Int32Array {
  kernel.gather(kernelValues.put(list, length), kernelPositions.put(positions, size), size, kernelResults.address);
  return kernelResults.copyTo(withRoom(target, size), size);
}

/** The same for lists of any length, with positions as exported states hold them. */
export function itemsAt(list: Int32Array, positions: Float64Array | Uint32Array): Int32Array {
  const chosen = new Int32Array(positions.length);
  for (let index = 0; index < positions.length; index++) chosen[index] = list[positions[index]];
  return chosen;
}
