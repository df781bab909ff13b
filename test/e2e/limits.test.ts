// Large inputs in a small JavaScript heap give the right answer, where they could end the process.

import { expect, test } from "vitest";
import { runs } from "../support/runs";
import { scratch } from "../support/scratch";
import { shell, start } from "../support/shell";

const repeated = (count, part) => Array.from({ length: count }, (_, index) => part(index));

// Outside CI, the inputs and the heap shrink alike.
const [elements, members, names, groups, heap] = [800_000, 500_000, 1_000_000, 2_000_000, 256].map(runs);

test.each([
  ["pick 'a[].x' then map a.length", () => `{"a":[${repeated(elements, () => '{"x":1,"y":2}')}]}`, elements],
  [
    `pick '*.x' then map k${members - 1}`,
    () => `{${repeated(members, (index) => `"k${index}":{"x":1,"y":2}`)}}`,
    '{"x":1}',
  ],
  ["fields then count", () => `{${repeated(names, (index) => `"k${index}":1`)}}`, names],
  [
    "stats v --by id then takeRight 1 then pick id,max",
    () => repeated(groups, (id) => `{"id":${id},"v":7}\n`).join(""),
    `{"id":${groups - 1},"max":7}`,
  ],
])(`%s needs no more than ${heap} MB of it`, async (command, input, expected) => {
  const result = await shell(
    `NODE_OPTIONS=--max-old-space-size=${heap} jsontool ${command} in`,
    scratch({ in: input() }),
  );
  expect(result).toEqual({ stdout: `${expected}\n`, stderr: "", status: 0 });
});

test("list, uniq and sort give their answer in a small heap, and what would not fit is refused", async () => {
  const folder = scratch({ in: repeated(1_500_000, (id) => `{"v":"t${id}"}\n`).join("") });
  const run = (columns) =>
    shell(`NODE_OPTIONS=--max-old-space-size=48 jsontool aggregate '${columns}' -o ndjson in`, folder);
  expect(await run("a=length(list(v)),b=length(uniq(v)),c=last(sort(v))")).toEqual({
    stdout: '{"a":1500000,"b":1500000,"c":"t999999"}\n',
    stderr: "",
    status: 0,
  });
  expect(await run("a=slice(list(v), 0, 2)")).toMatchObject({
    stderr: expect.stringMatching(/do not fit in memory\n.*--max-old-space-size/),
    status: 2,
  });
});

test.runIf(process.platform === "linux").each([
  [3_000_000, "count -j 4", "600000"],
  [4_000_000, "sortBy id:desc then take 600000 then takeRight 1 then map id", "0"],
])("under ulimit -v %i, %s works", async (kibibytes, command, expected) => {
  const folder = scratch({ in: repeated(600_000, (id) => `{"id":${id},"pad":"${"x".repeat(60)}"}\n`).join("") });
  expect(await shell(`ulimit -v ${kibibytes}; jsontool ${command} in`, folder)).toEqual({
    stdout: `${expected}\n`,
    stderr: "",
    status: 0,
  });
});

test.runIf(process.platform === "linux")("under a generous ulimit -v, workers take part", async () => {
  const run = start("ulimit -v 100000000; NODE_DEBUG=jsontool exec jsontool count -j 2");
  const megabyte = `{"pad":"${"x".repeat(1000)}"}\n`.repeat(1000);
  for (let sent = 0; sent < 400; sent++) await run.send(megabyte);
  run.child.stdin.end();
  expect(await run.ended).toMatchObject({ stdout: "400000\n", stderr: expect.stringMatching(/merged [1-9]/) });
});

test("a run that has nothing left to wait for does not exit 0", async () => {
  // It stands for any input that will never answer and holds no handle open.
  const folder = scratch({
    "stall.cjs":
      'require("node:http").request = require("node:http").get = () => new Proxy(function () {}, { get: (_, __, self) => () => self });',
  });
  const { status, stdout, stderr } = await shell(
    "NODE_OPTIONS='--require ./stall.cjs' jsontool every -p a http://localhost:1/",
    folder,
  );
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain("before it had finished");
});
