import _ from "lodash";
import { expect } from "vitest";
import { jsontool } from "./in-process";

/** Runs a command on several threads, and expects what one thread gives. Returns the segments by kind and fate. */
export async function expectSameAsOneThread(
  command,
  input,
  { threads = 3, segmentSize = 2000, waits = true, ...options } = {},
) {
  const segments = [];
  const onSegment = (kind, isMerged) => segments.push(`${kind} ${isMerged ? "merged" : "read again"}`);
  const tuning = { segmentSize, bytesPerThread: 1, waitsForWorkers: waits, onSegment };
  const shared = await jsontool(`${command} -j ${threads}`, input, { ...options, tuning });
  const alone = await jsontool(`${command} -j 1`, input, options);
  expect(_.omit(shared, "bytes")).toEqual(_.omit(alone, "bytes"));
  return _.countBy(segments);
}
