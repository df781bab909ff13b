import { join } from "node:path";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines, scratch } from "../support/scratch";

const record = (k) => ({ k, s: "[1]", l: [1, 2], o: { a: 1 } });
const SPARED = '{ "k": "b",  "l": [3], "o": {"a": 2}, "s": "[2]" }';

test.each([
  "omit s",
  "pick s",
  "rename s=t",
  "parse s",
  "unwind l",
  "flattenKeys",
  "merge --with WITH",
  "set o 1",
  "fill 0",
  "push l 3",
])("%s changes only the records that meet --when", async (words) => {
  const command = words.replace("WITH", join(scratch({ with: '{"z":1}' }), "with"));
  const changed = await quietly(command, lines([record("a")]));
  expect(await quietly(`${command} --when k=a`, `${SPARED}\n${lines([record("a")])}`)).toBe(`${SPARED}\n${changed}`);
});

test.each([
  ["set v 0 --when v>1 --when v<4", [1, 0, 0, 4]],
  ["set v 0 --when v>1 --any -w v=1 -w v=2", [1, 0, 3, 4]],
  ["pick v=(v*10) --when v>2 -w v>1", [2, 30, 40]],
  ["set v 0 --when v!=3 --start 1", [1, 0, 3, 0]],
  ["set v 0 --when v!=3 --start -2", [1, 2, 3, 0]],
  ["set v 0 -i --when V=2", [1, 0, 3, 4]],
])("%s", async (words, values) => {
  const input = lines([1, 2, 3, 4].map((v) => ({ v })));
  expect(await quietly([...words.split(" "), "then", "map", "v"], input)).toBe(values.join("\n"));
});

test("threads give the same", async () => {
  const input = lines(Array.from({ length: 300 }, (_, n) => ({ n, k: n % 3 })));
  const tuning = { segmentSize: 256, bytesPerThread: 1, waitsForWorkers: true };
  expect(await quietly("omit n --when k=1 -j 3", input, { tuning })).toBe(await quietly("omit n --when k=1", input));
});

test.each([
  ["filter --when k=a", /belongs to .*omit/],
  ["merge --when k=a", /this merge gives one record/],
])("%s is refused", async (command, message) => {
  expect(await jsontool(command, "{}")).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
