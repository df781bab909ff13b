import { gzipSync } from "node:zlib";
import _ from "lodash";
import { afterEach, expect, test, vi } from "vitest";
import { jsontool, startOnThisThread, startRealWorker } from "../support/in-process";
import { lines } from "../support/scratch";

/** About 14 MB, which goes round the ring of slots twice. */
const PACKED = gzipSync(lines(_.times(120_000, (id) => ({ id, text: "x".repeat(100) }))), { level: 1 });

afterEach(() => vi.restoreAllMocks());

/** Expects what one thread gives. Returns that, and the jobs of each thread that was started. */
async function compare(command, input, start = startOnThisThread) {
  const jobs = [];
  const startWorker = () => {
    const [thread, own] = [start(), []];
    const post = thread.postMessage.bind(thread);
    jobs.push(own);
    thread.postMessage = (job, transfers) => {
      own.push("ring" in job ? "unpack" : "work");
      post(job, transfers);
    };
    return thread;
  };
  const tuning = { segmentSize: 200_000, bytesPerThread: 1 };
  const shared = await jsontool(`${command} -j 2`, input, { tuning, startWorker });
  expect(_.omit(shared, "bytes")).toEqual(_.omit(await jsontool(`${command} -j 1`, input), "bytes"));
  return { ...shared, jobs };
}

test("a thread that is busy unpacking gets no segments", async () => {
  vi.spyOn(Date, "now").mockReturnValue(0);
  const { stdout, jobs } = await compare("sumBy id", PACKED);
  expect([stdout, jobs]).toEqual(["7199940000\n", [["unpack"]]]);
});

test("a thread that has to wait becomes a worker, and no byte is lost or given twice", async () => {
  // Each reading of the clock is a second after the last, once a few slots have been filled.
  let readings = 0;
  vi.spyOn(Date, "now").mockImplementation(() => 1000 * Math.max(0, ++readings - 20));
  const { stdout, jobs } = await compare("sumBy id", PACKED);
  expect([stdout, jobs]).toEqual(["7199940000\n", [["unpack", "work"]]]);
});

test.each([
  ["cut off", PACKED.subarray(0, -5000)],
  ["checksum is wrong", Buffer.concat([PACKED.subarray(0, -8), Buffer.alloc(8)])],
])("where the file is %s, the records before the fault come first", async (cause, input) => {
  const { stdout, stderr, status } = await compare("map id", input, startRealWorker);
  expect([stdout.slice(0, 4), stdout.length > 500_000, status]).toEqual(["0\n1\n", true, 2]);
  expect(stderr).toContain(cause);
});

test("a thread that dies costs only time", async () => {
  const startDying = () => {
    const thread = startRealWorker();
    return thread.once("online", () => thread.terminate());
  };
  expect((await compare("count", PACKED, startDying)).stdout).toBe("120000\n");
});

test("a run can stop early", async () => {
  expect((await compare("find -w id=7 then map id", PACKED, startRealWorker)).stdout).toBe("7\n");
});
