// Bytes that are not UTF-8 are noticed wherever they lie, and whichever thread scans them.
import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";

const SHARED_OUT = { segmentSize: 256, bytesPerThread: 1, waitsForWorkers: true };
const latin1 = (text) => Buffer.from(text, "latin1");
const logWithStrayByteOn = (line) =>
  latin1(Array.from({ length: 200 }, (_, index) => `{"a":"caf${index + 1 === line ? "é" : "e"}"}\n`).join(""));

// These lines span more than a block, so the byte lies at a block's start, in its middle and at its end.
test.each(Array.from({ length: 24 }, (_, index) => 90 + index))(
  "--strict -j 2 refuses one on line %i",
  async (line) => {
    expect(await jsontool("count --strict -j 2", logWithStrayByteOn(line), { tuning: SHARED_OUT })).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining(`in:${line}:10: the byte 0xE9 is not UTF-8`),
      status: 2,
    });
  },
);

test("--strict refuses one in a wrapper, after the last record", async () => {
  expect(await jsontool("count --strict --at rows", latin1('{"rows":[1],"by":"José"}'))).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("in:1:22: the byte 0xE9 is not UTF-8"),
    status: 2,
  });
});
