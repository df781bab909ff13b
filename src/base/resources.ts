// How much of the machine a run may use. Node 20 sees neither a container's CPU quota nor `ulimit -v`.

import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { loadOs, loadV8 } from "./libraries";
import { MIB } from "./units";

/** Gives the text of a file under /proc or /sys, or "" where there is none. */
type ReadSystemFile = (path: string) => string;

/** Each is Infinity where there is no limit. */
interface SystemLimits {
  /** The CPU quota, in cores. It may be a fraction. */
  readonly cores: number;
  readonly memory: number;
  /** `ulimit -v`, in bytes. */
  readonly addresses: number;
}

const GIB = 1024 * MIB;
const USUAL_MEMORY = 512 * MIB;
const LEAST_MEMORY = 8 * MIB;
/** A thread takes well under half of this, which leaves the rest to what the commands hold. */
const MEMORY_PER_THREAD = 128 * MIB;

/** What the program itself keeps in V8's heap. */
const OWN_OBJECTS = 10 * MIB;
/** V8 gives up before its heap is quite full. */
const USABLE_SHARE = 0.9;

/** What things reserve of the address space, whether or not they use it. */
const Reserved = {
  /** With its thread pool and a zstd decoder. Node 20 takes 400 MiB less than Node 24. */
  ByNode: 1200 * MIB,
  LargestHeap: 2 * GIB,
  /** By a worker beside its heap: an isolate within WORKER_LIMITS, with room to grow, and a zstd decoder. */
  ByWorker: 656 * MIB,
  /** By any WebAssembly memory, unless Node is told to check bounds itself. */
  WithGuardRegions: 10 * GIB,
} as const;

/** Under a lower `ulimit -v`, the program runs without guard regions. */
export const AMPLE_ADDRESSES = 256 * GIB;
/** A worker's `resourceLimits`. V8 would reserve 512 MiB for its compiled code, and let new objects take 48 MiB. */
export const WORKER_LIMITS = { codeRangeSizeMb: 32, maxYoungGenerationSizeMb: 6 } as const;

export function systemLimits(read: ReadSystemFile = readSystemFile): SystemLimits {
  const foldersOf = groupFolders(read("/proc/self/cgroup"), read("/proc/self/mountinfo"));
  const quotas = foldersOf("cpu").map((folder) => {
    // Version 2 has both numbers in one file.
    const numbers = read(`${folder}/cpu.max`).match(/\S+/g);
    const [quota, period] = numbers ?? ["quota", "period"].map((name) => read(`${folder}/cpu.cfs_${name}_us`));
    return asLimit(Number(quota) / Number(period));
  });
  const memories = foldersOf("memory").flatMap((folder) =>
    ["max", "high", "limit_in_bytes"].map((name) => asLimit(Number(read(`${folder}/memory.${name}`)))),
  );
  return { cores: Math.min(...quotas), memory: Math.min(...memories), addresses: addressLimit(read) };
}

export function addressLimit(read: ReadSystemFile = readSystemFile): number {
  return asLimit(Number(/^Max address space +(\d+)/m.exec(read("/proc/self/limits"))?.[1]));
}

/** The default of -j, given Node's `availableParallelism`. */
export function defaultThreads({ cores, memory }: SystemLimits, parallelism: number): number {
  return Math.max(1, Math.min(parallelism, Math.ceil(cores), Math.floor(memory / MEMORY_PER_THREAD)));
}

/** The default of --memory. A quarter, because Node, the threads and the sort itself need room beside the records. */
export function defaultMemory({ memory, addresses }: SystemLimits): number {
  const room = Math.min(memory, spareAddresses(addresses));
  return Math.max(LEAST_MEMORY, Math.min(USUAL_MEMORY, Math.floor(room / 4)));
}

/** How large a WebAssembly memory may grow. All of that is reserved at once, so it gets half of what there is. */
export function largestHeap(addresses: number): number {
  return Math.max(64 * MIB, Math.min(Reserved.LargestHeap, (addresses - Reserved.ByNode) / 2));
}

/**
 * How many workers may start, whatever -j asks for: V8 aborts the process if it cannot reserve room for one.
 * `heap` is the maximum of each one's WebAssembly memory.
 */
export function workersThatFit({ addresses }: SystemLimits, heap = Reserved.LargestHeap): number {
  const memories = addresses < AMPLE_ADDRESSES ? Math.min(heap, largestHeap(addresses)) : 2 * Reserved.WithGuardRegions;
  return Math.max(0, Math.floor(spareAddresses(addresses) / 2 / (Reserved.ByWorker + memories)));
}

/** `threads` is the value of -j. */
export function mostWorkers(threads: number | undefined): number {
  const limits = systemLimits();
  return Math.min((threads ?? defaultThreads(limits, loadOs().availableParallelism())) - 1, workersThatFit(limits));
}

export const MORE_HEAP_HINT = "to give Node more, set NODE_OPTIONS=--max-old-space-size=MEBIBYTES";

let knownRoom: number | undefined;

/** How many bytes of JavaScript objects a job can hold without V8 aborting the process. */
export function javaScriptRoom(): number {
  knownRoom ??= Math.min(oldSpaceLimit(), Math.max(64 * MIB, spareAddresses(addressLimit()))) * USABLE_SHARE;
  return knownRoom - OWN_OBJECTS;
}

/** V8 tells only the limit with the young generation, which can be most of a heap that was made small by the flag. */
function oldSpaceLimit(): number {
  // biome-ignore lint/style/noRestrictedGlobals: all runs in a process share its heap, so no host can say otherwise
  const { env, execArgv } = process;
  const flags = [env.NODE_OPTIONS, ...execArgv].join(" ");
  const [, mebibytes] = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1) ?? [];
  return Math.min(asLimit(Number(mebibytes) * MIB), loadV8().getHeapStatistics().heap_size_limit);
}

/** What Node and the main thread's heap leave. Workers may take half of it. */
function spareAddresses(addresses: number): number {
  return addresses - Reserved.ByNode - largestHeap(addresses);
}

/** For a controller, the folders of this process's control group and of all above it, in either version (cgroups(7)). */
function groupFolders(groups: string, mounts: string): (controller: string) => string[] {
  const memberships = [...groups.matchAll(/^\d+:([^:\n]*):(.*)$/gm)];
  const hierarchies = [...mounts.matchAll(/^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm)];
  return (controller) =>
    hierarchies.flatMap(([, root, mountPoint, type, options]) => {
      const hasController = (list: string) => list.split(",").includes(controller);
      const [, , group] =
        memberships.find(([, list]) =>
          type === "cgroup2" ? list === "" : hasController(list) && hasController(options),
        ) ?? [];
      if (group === undefined) return [];
      // A container sees its own group at the mount point, and may still know it by the host's path.
      const names = posix.relative(unescaped(root), group).split("/").filter(Boolean);
      const below = names.includes("..") ? [] : names.map((_, at) => names.slice(0, at + 1).join("/"));
      return ["", ...below].map((path) => posix.join(unescaped(mountPoint), path));
    });
}

/** mountinfo writes a space or a backslash in octal. */
function unescaped(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 8)));
}

/** "No limit" is spelled `max`, -1, a number near 2^63, or by a file that is not there. */
function asLimit(value: number): number {
  return value > 0 && value <= Number.MAX_SAFE_INTEGER ? value : Infinity;
}

function readSystemFile(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
