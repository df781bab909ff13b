import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";

test("a file and a stream give the records on their last lines, with the same places", async () => {
  const lines = fc.array(fc.constantFrom("1", "22", "", "bad", `"${"x".repeat(70_000)}"`), { maxLength: 8 });
  const newline = fc.constantFrom("\n", "\r\n", "\r");
  const property = fc.asyncProperty(lines, newline, fc.boolean(), fc.nat(10), async (first, end, isEnded, count) => {
    const all = [...first, "3"];
    const text = all.join(end) + (isEnded ? end : "");
    const command = `view --last ${count} --lenient`;
    const file = await jsontool(command, text);
    const wanted = all.slice(Math.max(0, all.length - count)).filter((line) => line !== "" && line !== "bad");
    expect(file.stdout).toBe(wanted.map((line) => `${line}\n`).join(""));
    expect(await jsontool(command, gzipSync(text))).toEqual(file);
  });
  await fc.assert(property, { numRuns: runs(40) });
});

test("what lies before them is not validated, and places are offsets", async () => {
  const { stdout, stderr } = await jsontool("view --last 2", "bad\n1\nworse\n");
  expect([stdout, stderr.match(/at byte \d+|in:\d/)[0]]).toEqual(["1\n", "at byte 6"]);
});

test("each input has its own last lines, however long a stream is", async () => {
  const long = Array.from({ length: 150_000 }, (_, n) => `{"n":${n},"pad":"${"x".repeat(60)}"}\n`).join("");
  expect(await quietly("map n --last 2", [gzipSync(long), '{"n":1}\n'])).toBe("149998\n149999\n1");
});

test("a format that cannot begin at any line is refused", async () => {
  const { stderr, status } = await jsontool("view --last 1", "a: 1\n", { name: "in.yaml" });
  expect([stderr, status]).toEqual([expect.stringContaining("takeRight 1"), 2]);
});
