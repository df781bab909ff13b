import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mostWorkers } from "../../src/base/resources";
import { MIB } from "../../src/base/units";
import { startEarlyWorkers } from "../../src/cli/early-worker";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

test.runIf(mostWorkers(undefined) > 0).each([
  ["count LARGE", 1],
  ["count small", 0],
  ["count -j 1 LARGE", 0],
  ["count -ij1 LARGE", 0],
  ["count --threads=1 LARGE", 0],
  [`count small/below ${"x".repeat(300)} LARGE`, 1],
])("`%s` starts %i early", async (line, count) => {
  const folder = scratch({ LARGE: "", small: "1", "idle.js": "" });
  truncateSync(join(folder, "LARGE"), 32 * MIB);
  const words = line.split(" ").map((word) => (word.startsWith("-") ? word : join(folder, word)));
  const workers = startEarlyWorkers(join(folder, "idle.js"), words);
  await Promise.all(workers.map((worker) => worker.terminate()));
  expect(workers).toHaveLength(count);
});

test("a run ends with its own result, whether it takes the early worker or not", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "in"), `{"pad":"${"x".repeat(1000)}"}\n`.repeat(40_000));
  expect(await shell("jsontool count in", folder)).toEqual({ stdout: "40000\n", stderr: "", status: 0 });
  expect(await shell("jsontool count --nonsense in", folder)).toMatchObject({ stdout: "", status: 2 });
});
