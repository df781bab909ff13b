import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { MIB } from "../../src/base/units";
import { DurableFile } from "../../src/io/output/durable-file";
import { scratch } from "../support/scratch";

/** A file whose first sync has begun, and ends when `finish` is called. */
async function whileSyncing() {
  const fsync = vi.spyOn(fs, "fsync").mockImplementationOnce(() => {});
  syncBuiltinESMExports();
  onTestFinished(() => {
    fsync.mockRestore();
    syncBuiltinESMExports();
  });
  const file = new DurableFile(fs.openSync(join(scratch(), "out"), "w"));
  await file.write(Buffer.alloc(16 * MIB));
  return { file, finish: fsync.mock.calls[0][1] };
}

test("a sync that fails while the file is being written fails the last one too", async () => {
  const { file, finish } = await whileSyncing();
  finish(new Error("EIO"));
  await file.write(Buffer.from("more"));
  await expect(file.sync()).rejects.toThrow("EIO");
  await file.close();
});

test("the descriptor stays open for as long as a sync uses it", async () => {
  const { file, finish } = await whileSyncing();
  const closing = file.close();
  await new Promise(setImmediate);
  expect(fs.fstatSync(file.fd).size).toBe(16 * MIB);
  finish(null);
  await closing;
  expect(() => fs.fstatSync(file.fd)).toThrow("EBADF");
});
