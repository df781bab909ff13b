// YAML of any shape gets an answer or a refusal in a small heap, where it could end the process.
import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const run = (command, text) =>
  shell(`NODE_OPTIONS=--max-old-space-size=48 jsontool ${command}`, scratch({ "in.yaml": text, "a.json": '{"a":1}' }));
const refusal = (text) => ({ stdout: "", stderr: expect.stringContaining(text), status: 2 });
const aliased = (leaf, count) =>
  `a: &a [${`${leaf},`.repeat(100)}]\nb: &b [${"*a,".repeat(10)}]\nc: [${"*b,".repeat(count)}]\n`;

test.each([
  ["a dense list", () => "- {a: 1, b: [1,2]}\n".repeat(20_000)],
  ["nested lists", () => `a: [${"[[[[]]]],".repeat(20_000)}]`],
  ["empty lines", () => `a: 1${"\n".repeat(3e6)}`],
  ["a quoted string", () => `a: "${"x".repeat(3e6)}"`],
  ["a block of short lines", () => `a: |\n${" x\n".repeat(1e6)}`],
  ["bytes that are not UTF-8", () => Buffer.from(`a: ${"\xe9".repeat(3e6)}`, "latin1")],
])("%s too large for the heap is refused", async (_, text) => {
  expect(await run("count in.yaml", text())).toEqual(refusal("in.yaml:1: this YAML document is too large"));
});

test.each([
  ["a dense list", "count", () => "- {a: 1, b: [1,2]}\n".repeat(4000), "4000"],
  ["a long plain string", "map a.length", () => `a: ${"x".repeat(3e6)}`, "3000000"],
  ["a block that looks like a list", "count", () => `a: |\n${"  - [[[[[]]]]]\n".repeat(10_000)}`, "1"],
  ["such a block in a list", "count", () => `- |\n${"  - [[[[[]]]]]\n".repeat(10_000)}`, "1"],
  ["a string that looks like a list", "count", () => `- a: '\n${"   - [[[[[]]]]]\n".repeat(10_000)}   '\n`, "1"],
  ["what aliases repeat", "map c.length", () => aliased("1", 1500), "1500"],
])("%s that fits is read", async (_, command, text, expected) => {
  expect(await run(`${command} in.yaml`, text())).toEqual({ stdout: `${expected}\n`, stderr: "", status: 0 });
});

test("of very many faults, only the first is kept", async () => {
  expect(await run("count in.yaml", `a: "${"\\q".repeat(300_000)}"`)).toEqual(refusal("in.yaml:1:5: Invalid escape"));
});

test.each([
  ["--rules", "too large", () => `rules:\n${"- prop: a\n".repeat(100_000)}`],
  ["--rules", "12,000 rules do not fit", () => `rules:\n${"- prop: a\n".repeat(12_000)}`],
  ["--schema", "too large", () => `enum: [${"{},".repeat(100_000)}]`],
  ["--schema", "repeat too much text", () => aliased("[[[[]]]]", 400)],
])("a file for %s is refused: %s", async (option, message, text) => {
  expect(await run(`check ${option} in.yaml a.json`, text())).toEqual(refusal(message));
});
