import { expect, test } from "vitest";
import { quietly } from "../support/in-process";
import { lines, scratch } from "../support/scratch";
import { shell } from "../support/shell";

// With 16 KiB of memory this makes more runs than one merge takes, and some records are larger than a run's buffer.
const input = lines(
  Array.from({ length: 20_000 }, (_, id) => ({
    id,
    key: (id * 7919) % 101,
    pad: "x".repeat(id % 5000 === 0 ? 100_000 : 150),
  })),
);

const COMMANDS = [
  "sortBy key:desc then pick %line,id",
  "sortBy key then take 3000",
  "groupBy key",
  "partition -w key=51..",
  "view -o csv",
  "takeRight 7000",
  "fill 0 --start -9000 --end -10",
];

test.each(COMMANDS)("%s gives the same result when it spills", async (command) => {
  const [spilled, held] = [await quietly(`${command} --memory 16K`, input), await quietly(command, input)];
  expect(held.length).toBeGreaterThan(100_000);
  expect(spilled === held).toBe(true);
});

// Equal results alone would also come from a program that never spills.
test.each(COMMANDS)("%s needs a temporary file only past --memory", async (command) => {
  const folder = scratch({ in: input });
  const run = (options) => shell(`TMPDIR=nowhere jsontool ${command} ${options} in > /dev/null`, folder);
  expect(await run("--memory 16K")).toMatchObject({
    stderr: expect.stringContaining("cannot use a temporary file in nowhere"),
    status: 2,
  });
  expect(await run("")).toMatchObject({ stderr: "", status: 0 });
});

test.each(["1G", "1M"])("a sort in %s merges records that are larger than a block", async (memory) => {
  const records = Array.from({ length: 400 }, (_, id) => ({
    id,
    key: (id * 7919) % 101,
    pad: "x".repeat(id % 20 === 0 ? 270_000 : 5000),
  }));
  const sorted = await quietly(`sortBy key --memory ${memory}`, lines(records));
  expect(`${sorted}\n` === lines(records.toSorted((left, right) => left.key - right.key))).toBe(true);
});

test.each([
  ["--at o", "%key,%path", (members) => `{"o":{${members.map(([id, json]) => `"k${id}": ${json}`).join(",\n")}}}`],
  ["--lenient", "%prefix,%line", (members) => members.map(([id, json]) => `p${id} ${json}\n`).join("")],
])("with %s, sorted records keep their %s", async (option, places, write) => {
  const input = write(Array.from({ length: 50 }, (_, id) => [id, `{"n": ${-id}, "l": [1, 2]}`]));
  for (const command of [`pick l,${places}`, "pick l,n", "filter -w l[]=2"]) {
    const unsorted = (await quietly(`${command} ${option} -o ndjson`, input)).split("\n");
    expect(unsorted).toHaveLength(50);
    expect(await quietly(`sortBy n then ${command} ${option} -o ndjson`, input)).toBe(unsorted.reverse().join("\n"));
  }
});
