import fc from "fast-check";
import { expect, test } from "vitest";
import { compareCodePoints } from "../../src/json/tree";
import { jsontool, quietly } from "../support/in-process";

const VERSIONS = [
  ..."0.9 1.0.0-1 1.0.0-alpha 1.0.0-alpha.1 1.0.0-alpha.beta 1.0.0-beta.2 1.0.0-beta.11 1.0.0-rc.1".split(" "),
  ..."1.0.0 1.0.0.1 1.9 v1.10 2 99999999999999999998.0 99999999999999999999.0".split(" "),
];

test("versions sort as SemVer says, and what is no version comes after them", async () => {
  const sorted = [...VERSIONS, "latest", null];
  expect(await quietly("sortBy .:version", JSON.stringify(sorted.toReversed()))).toBe(JSON.stringify(sorted));
  expect(await quietly("sortBy .:version:desc", JSON.stringify(VERSIONS))).toBe(JSON.stringify(VERSIONS.toReversed()));
});

test("an ordering against a version takes any spelling of one, and counts the rest", async () => {
  const { stdout, stderr } = await jsontool(
    ["filter", "-w", ".>=v1.10"],
    '[1.9,1.10,"1.10.0+b7","1.10.0-rc","2026-03-01"]',
  );
  expect(stdout).toBe('[1.10,"1.10.0+b7"]\n');
  expect(stderr).toContain('1 value could not be compared, such as "2026-03-01"');
});

test("strings with lone surrogates sort by code point", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "\0", "\n", "\ud83d", "\ude00", "\udc80", "\ue000", "\ufffd"),
    maxLength: 3,
  });
  const points = (each) => [...each].map((point) => point.codePointAt(0).toString(16).padStart(6, "0")).join("");
  const property = fc.asyncProperty(fc.array(text, { minLength: 8 }), async (texts) => {
    const expected = texts.toSorted((left, right) => Buffer.from(points(left)).compare(Buffer.from(points(right))));
    expect(texts.toSorted(compareCodePoints)).toEqual(expected);
    expect(JSON.parse(await quietly("sortBy .", JSON.stringify(texts)))).toEqual(expected);
  });
  await fc.assert(property);
});
