// The lists of a batch lie outside the heap, where it may grow without harm to them. The kernel is given copies.
import { allocateForGood, doubles, words } from "../kernel/heap";
import { BATCH_SIZE } from "./batch";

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
    doubles.set(list.subarray(0, size), this.address >> 3);
    return this.address;
  }

  copyTo(list: Int32Array, size: number): void {
    const first = this.address >> 2;
    if (size > FEW) list.set(words.subarray(first, first + size));
    else for (let index = 0; index < size; index++) list[index] = words[first + index];
  }
}

/** Up to this many entries, a loop copies sooner than a call does. */
const FEW = 32;

/** They hold nothing between one call of the kernel and the next piece of work. */
export const kernelValues = new KernelList();
export const kernelGroups = new KernelList();
export const kernelNumbers = new KernelList();
