import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines } from "../support/scratch";

test("filter -B and -A give each record near a match once, in order", async () => {
  const counts = fc.nat(4);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(5), { minLength: 1, size: "medium" }),
      counts,
      counts,
      async (values, before, after) => {
        const records = values.map((value, id) => ({ id, value }));
        const near = records.filter(({ id }) => values.slice(Math.max(0, id - after), id + before + 1).includes(0));
        const { stdout } = await jsontool(`filter -w value=0 -B ${before} -A ${after}`, lines(records));
        expect(stdout.trim()).toBe(lines(near).trim());
      },
    ),
  );
});

test.each([
  ["-C 1", "4 5 6"],
  ["-C 2 -A 0", "3 4 5"],
  ["-C 9 then take 2", "1 2"],
  ["-B 1 then map %line", "4 5"],
])("filter %s", async (options, expected) => {
  expect(await quietly(`filter -w .=5 ${options}`, lines([1, 2, 3, 4, 5, 6, 7, 8]))).toBe(
    expected.replaceAll(" ", "\n"),
  );
});

test("a count that is no whole number is refused", async () => {
  expect(await jsontool("filter -C x", "1")).toMatchObject({ status: 2, stderr: expect.stringContaining("--context") });
});
