import { readFileSync } from "node:fs";
import { join } from "node:path";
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
  const outcome = async (count, more) => {
    const { bytes, ...result } = await jsontool(`${command} -j ${count}`, input, { ...options, ...more });
    // Only a test that edits its input names the folder.
    return { ...result, file: options.directory && readFileSync(join(options.directory, options.name), "latin1") };
  };
  expect(await outcome(threads, { tuning })).toEqual(await outcome(1));
  return _.countBy(segments);
}
