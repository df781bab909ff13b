import { join } from "node:path";
import { jsontool } from "../../support/in-process";
import { lines, scratch } from "../../support/scratch";

/** Segments so small that workers do most of the work. */
export const ON_WORKERS = { tuning: { segmentSize: 200, bytesPerThread: 1, waitsForWorkers: true } };

export const recordsIn = (stdout) =>
  stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

const textOf = (input) => (typeof input === "string" ? input : lines(input));

/** Runs a command in which FILE stands for a second input. Each input is a text or a list of records. */
export async function withFile(command, other, input, { otherName = "other.ndjson", ...options } = {}) {
  const folder = scratch({ [otherName]: textOf(other) });
  const result = await jsontool(command.trim().replaceAll("FILE", join(folder, otherName)), textOf(input), options);
  return { ...result, stderr: result.stderr.replaceAll(`${folder}/`, "") };
}
