// The memory that the kernel works in. Each thread has its own.

import { AsyncLocalStorage } from "node:async_hooks";
import { kernelBinary } from "#embedded";
import { Failure } from "../base/failure";
import { MIB } from "../base/units";
import { instantiate } from "./instance";
import { Limit, Workspace } from "./layout";

const PAGE = 65536;
const INITIAL_PAGES = 256;
const MAXIMUM_PAGES = 32767;
const ALIGNMENT = 64;
const MOST_SPARE = 256 * MIB;

/** Nothing lies below the kernel's workspace, so the address 0 can mean "none". */
export const WORKSPACE = ALIGNMENT;

const memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MAXIMUM_PAGES });
export const kernel = instantiate(new WebAssembly.Module(kernelBinary), memory, WORKSPACE);

// Views that are replaced when the memory grows. Do not keep one across an allocation.
export let bytes = Buffer.from(memory.buffer);
export let words = new Int32Array(memory.buffer);
export let doubles = new Float64Array(memory.buffer);
export let unaligned = new DataView(memory.buffer);

export function wordAt(address: number): number {
  return words[address >> 2];
}

/** The count that a function of the kernel has left in the workspace, beside its result. */
export function lastCount(): number {
  return wordAt(WORKSPACE + Workspace.Count);
}

/** The unused stretches, in order of address. */
const gaps = [{ start: WORKSPACE + Workspace.Size, end: MAXIMUM_PAGES * PAGE }];

/** The regions that the current run has allocated, with their sizes. Runs that overlap each see their own. */
const arenas = new AsyncLocalStorage<Map<number, number>>();

/** Releases, when `work` has ended, whatever it allocated and did not release itself. */
export async function inArena<Result>(work: () => Promise<Result>): Promise<Result> {
  const regions = new Map<number, number>();
  try {
    return await arenas.run(regions, work);
  } finally {
    releaseAll(regions);
  }
}

/** The same for work that does not wait. It must not make a region grow that was allocated before it. */
export function inBriefArena(work: () => void): void {
  const regions = new Map<number, number>();
  try {
    arenas.run(regions, work);
  } finally {
    releaseAll(regions);
  }
}

function releaseAll(regions: Map<number, number>): void {
  for (const [address, size] of regions) release(address, size);
  regions.clear();
}

function footprint(size: number): number {
  return Math.ceil((size + Limit.Padding) / ALIGNMENT) * ALIGNMENT;
}

/** Returns the address of `size` bytes, which are not cleared. */
export function allocate(size: number): number {
  const address = allocateForGood(size);
  arenas.getStore()?.set(address, size);
  return address;
}

/** For what must outlive an arena. */
export function allocateForGood(size: number): number {
  const needed = footprint(size);
  const gap = gaps.find(({ start, end }) => end - start >= needed);
  if (!gap) throw new Failure("out of memory: the records in use at one time need more than 2 GiB");
  const address = gap.start;
  gap.start += needed;
  if (gap.start === gap.end) gaps.splice(gaps.indexOf(gap), 1);
  if (gap.start > bytes.length) grow(gap.start);
  // The `| 0` keeps addresses small integers for V8, which would otherwise store them as doubles.
  return address | 0;
}

export function release(address: number, size: number): void {
  arenas.getStore()?.delete(address);
  const freed = { start: address, end: address + footprint(size) };
  let position = gaps.findIndex(({ start }) => start > address);
  if (position === -1) position = gaps.length;
  if (gaps[position]?.start === freed.end) freed.end = gaps.splice(position, 1)[0].end;
  if (gaps[position - 1]?.end === freed.start) gaps[position - 1].end = freed.end;
  else gaps.splice(position, 0, freed);
}

/** Gives a region a new size, and keeps its first `used` bytes. Its own room counts as free, so it often stays. */
export function reallocate(address: number, size: number, newSize: number, used: number): number {
  const isInArena = arenas.getStore()?.has(address);
  release(address, size);
  const target = isInArena ? allocate(newSize) : allocateForGood(newSize);
  if (target !== address) kernel.move(address, address + used, target);
  return target;
}

/** Pages cost nothing until they are used, and each growth sets off V8's garbage collector. So it asks for plenty first. */
function grow(end: number): void {
  if (!(growTo(end + Math.min(2 * end, MOST_SPARE)) || growTo(end)))
    throw new Failure("out of memory: the system will not give enough for a record of this size");
  bytes = Buffer.from(memory.buffer);
  words = new Int32Array(memory.buffer);
  doubles = new Float64Array(memory.buffer);
  unaligned = new DataView(memory.buffer);
}

function growTo(size: number): boolean {
  try {
    memory.grow(Math.min(MAXIMUM_PAGES, Math.ceil(size / PAGE)) - bytes.length / PAGE);
    return true;
  } catch {
    return false;
  }
}

export function bytesInUse(): number {
  return gaps.reduce((used, { start, end }) => used - (end - start), MAXIMUM_PAGES * PAGE);
}
