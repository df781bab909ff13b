// What one command of a chain may assume about the next.
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines } from "../support/scratch";

const DESCENDING = lines(Array.from({ length: 2000 }, (_, index) => 2000 - index));

test("a sort keeps every record when the take after it has a condition", async () => {
  expect(await quietly("sortBy . then take 2 -w .>1000", DESCENDING)).toBe("1001\n1002");
});

test("a take that has had enough stops the take before it, and the reading", async () => {
  expect(await quietly("take 100 then take 1", "1\n2\nnot JSON\n")).toBe("1");
});

test("a command that has had enough gets no more from partition", async () => {
  expect(await quietly("partition -w .>1 --fail /dev/null then find", "1 2 3 4")).toBe("2");
});

test("a find that finds nothing gives status 1, whatever follows it", async () => {
  expect(await jsontool("find -w .>5 then count", "1 2")).toMatchObject({ stdout: "0\n", status: 1 });
});

test("a verdict alone decides the status of its chain", async () => {
  expect(await quietly("find -w .>5 then none --allow-empty", "1 2")).toBe("true");
});

test("a command that stopped early does not warn of a path that later records have", async () => {
  expect(await quietly("sortBy a then find -w a=1 -p b --any", '{"a":2,"b":1} {"a":1}')).toBe('{"a":1}');
});

test("partition gives rows to the next command", async () => {
  expect(await quietly("partition -w .>1 then view", "1 2 3")).toBe(
    '{"matched":true,"count":2,"items":[2,3]}\n{"matched":false,"count":1,"items":[1]}',
  );
});

test("a row of a summary has no file and no line", async () => {
  expect((await jsontool("stats . then pick count,%file,%line", "1 2")).stdout).toBe('{"count":2}\n');
});

test("no path is called absent when a take left the rest of the input unread", async () => {
  expect(await quietly("take 1 then omit b", '{"a":1} {"b":1}')).toBe('{"a":1}');
});
