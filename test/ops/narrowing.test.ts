// A sort holds only what later commands read.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";
import { lines } from "../support/scratch";
import { expectSameAsOneThread } from "../support/threads";

const PADDING = `"text": "${"x".repeat(150)}"`;
const members = fc.oneof(
  { arbitrary: fc.constant('"a": {"b": [1, 2], "c": 2}, "d": 1.50'), weight: 10 },
  ...[
    '"a": 1, "d": 2',
    '"d": null',
    '"a.b": 3, "d": 4',
    '"d": 5, "d": 6',
    '"\\u0061": {"\\u0062": 7}, "\\u0064": 8',
  ].map((text) => ({ arbitrary: fc.constant(text), weight: 1 })),
);
const records = fc
  .array(fc.tuple(fc.nat(9), members), { minLength: 20, maxLength: 60, size: "max" })
  .map((all) => all.map(([n, text], id) => `{"id": ${id}, "n": ${n}, ${text}, ${PADDING}}\n`).join(""));
const LATER = [
  "pick d,a.b",
  "pick a,a.b",
  "map a",
  "pick d,%file",
  "filter -w d>2 then pick id,x=a.c",
  "countBy a.b,d",
];

test.each(LATER)("%s gives after a sort what it gives for whole records", async (later) => {
  const property = fc.asyncProperty(records, async (input) => {
    // What reads the record itself needs all of it.
    const { stdout, stderr, status } = await jsontool(`sortBy n then filter -p . then ${later}`, input);
    expect(await jsontool(`sortBy n then ${later}`, input)).toMatchObject({ stdout, stderr, status });
  });
  await fc.assert(property, { numRuns: runs(40) });
});

test("workers hold the same parts as the main thread", async () => {
  const input = fc.sample(records, { numRuns: 8, seed: 1 }).join("");
  const segments = await expectSameAsOneThread("sortBy n then pick d,a.b", input, { segmentSize: 8000 });
  expect(segments["file merged"]).toBeGreaterThan(0);
});

test("the warning for a path that no record has still guesses from the other members", async () => {
  const input = lines(_.times(40, (n) => ({ n, user: { name: "Ann" }, text: "x".repeat(150) })));
  expect((await jsontool("sortBy n then pick n,user.nmae", input)).stderr).toContain("user.name");
});
