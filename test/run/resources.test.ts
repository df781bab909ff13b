import { expect, test } from "vitest";
import { defaultMemory, defaultThreads, largestHeap, systemLimits, workersThatFit } from "../../src/base/resources";

const [MIB, GIB] = [2 ** 20, 2 ** 30];
const NONE = { cores: Infinity, memory: Infinity, addresses: Infinity };
const limitsOf = (files) => systemLimits((path) => files[path] ?? "");

test("a system without these files has no limits", () => {
  expect(limitsOf({})).toEqual(NONE);
  expect([defaultThreads(NONE, 16), defaultMemory(NONE), workersThatFit(NONE)]).toEqual([16, 512 * MIB, Infinity]);
});

test("in version 2, the tightest group on the way up counts", () => {
  const files = {
    "/proc/self/cgroup": "0::/pod/job\n",
    "/proc/self/mountinfo": "30 25 0:26 / /my\\040groups rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n",
    "/proc/self/limits": "Max address space         unlimited            unlimited            bytes\n",
    "/my groups/pod/cpu.max": "150000 100000\n",
    "/my groups/pod/job/cpu.max": "max 100000\n",
    "/my groups/other/cpu.max": "1000 100000\n",
    "/my groups/pod/memory.max": `${GIB}\n`,
    "/my groups/pod/job/memory.max": "max\n",
  };
  expect(limitsOf(files)).toEqual({ cores: 1.5, memory: GIB, addresses: Infinity });
});

test("in version 1, a container finds its group at the mount point", () => {
  const files = {
    "/proc/self/cgroup": "5:cpuset:/\n4:memory:/docker/abc/job\n2:cpu,cpuacct:/docker/abc\n0::/\n",
    "/proc/self/mountinfo": [
      "37 36 0:33 /docker/abc /cg/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct",
      "40 36 0:36 /docker/abc /cg/memory ro - cgroup cgroup rw,memory",
    ].join("\n"),
    "/proc/self/limits": "Max address space         4096000000           unlimited            bytes\n",
    "/cg/cpu,cpuacct/cpu.cfs_quota_us": "50000\n",
    "/cg/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    "/cg/memory/memory.limit_in_bytes": "9223372036854771712\n",
    "/cg/memory/job/memory.limit_in_bytes": `${GIB}\n`,
  };
  expect(limitsOf(files)).toEqual({ cores: 0.5, memory: GIB, addresses: 4096000000 });
  const lifted = { "/cg/cpu,cpuacct/cpu.cfs_quota_us": "-1\n", "/cg/memory/job/memory.limit_in_bytes": "" };
  expect(limitsOf({ ...files, ...lifted })).toMatchObject({ cores: Infinity, memory: Infinity });
});

test.each([
  [{ cores: 0.5 }, 1, 512],
  [{ cores: 2.5 }, 3, 512],
  [{ cores: 64, memory: 8 * GIB }, 16, 512],
  [{ memory: 512 * MIB }, 4, 128],
  [{ memory: 16 * MIB }, 1, 8],
  [{ addresses: 3200 * MIB }, 16, 250],
])("under %j, 16 cores give %i threads and %i MiB", (some, threads, memory) => {
  const limits = { ...NONE, ...some };
  expect([defaultThreads(limits, 16), defaultMemory(limits) / MIB]).toEqual([threads, memory]);
});

test.each([
  [3200, 1000, 0, 0],
  [5000, 1900, 0, 1],
  [16_000, 2048, 2, 6],
  [300_000, 2048, 7, 7],
])("%i MiB of addresses hold a heap of %i MiB, and %i workers or %i small ones", (size, heap, workers, small) => {
  const limits = { ...NONE, addresses: size * MIB };
  expect(largestHeap(limits.addresses) / MIB).toBe(heap);
  expect([workersThatFit(limits), workersThatFit(limits, 256 * MIB)]).toEqual([workers, small]);
});
