import { expect, test } from "vitest";
import { quietly } from "../support/in-process";
import { lines } from "../support/scratch";

// With 16 KiB of memory this makes more runs than one merge takes, and some records are larger than a run's buffer.
const input = lines(
  Array.from({ length: 20_000 }, (_, id) => ({
    id,
    key: (id * 7919) % 101,
    pad: "x".repeat(id % 5000 === 0 ? 100_000 : 150),
  })),
);

test.each([
  "sortBy key:desc then pick %line,id",
  "sortBy key then take 3000",
  "groupBy key",
  "partition -w key>50",
  "view -o csv",
  "takeRight 7000",
  "fill 0 --start -9000 --end -10",
])("%s gives the same result when it spills", async (command) => {
  const [spilled, held] = [await quietly(`${command} --memory 16K`, input), await quietly(command, input)];
  expect(held.length).toBeGreaterThan(100_000);
  expect(spilled === held).toBe(true);
});
