import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Scanner } from "../../src/scan/scanner";
import { oneLineText } from "../support/arbitraries";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";

const name = fc.constantFrom('"a":', '"a":', '"b":', '"a.b":', '"A":', '"\\u0061":', '"a" :', '"k\\"":');
const comma = fc.constantFrom(",", ",", ",", ", ", ",\n", ",,");
const { object } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom("null", "[]", "[1,2]"), tie("object"), tie("array")),
  array: fc
    .tuple(fc.array(fc.oneof(oneLineText.value, tie("value")), { maxLength: 3 }), comma)
    .map(([items, separator]) => `[${items.join(separator)}]`),
  object: fc
    .tuple(fc.array(fc.tuple(name, tie("value")), { maxLength: 3 }), comma)
    .map(([members, separator]) => `{${members.map((member) => member.join("")).join(separator)}}`),
}));

test("a wrapper that the kernel takes whole reads as it does a step at a time", async () => {
  const at = fc.constantFrom("a", "a.b", "a[].b", "*.a", "'a[%key=b]'", "a.0", "a -i", "c");
  const options = fc.constantFrom("", "--lenient", "--from ndjson", "--strict");
  const property = fc.asyncProperty(fc.array(object), at, options, async (wrappers, path, option) => {
    const command = `view -t '{%line} {%key} {.}' --at ${path} ${option}`;
    const whole = await jsontool(command, wrappers.join("\n"));
    const refusing = vi.spyOn(Scanner.prototype, "readWrapper").mockReturnValue(undefined);
    const stepwise = await jsontool(command, wrappers.join("\n"));
    refusing.mockRestore();
    expect(whole).toEqual(stepwise);
  });
  await fc.assert(property, { numRuns: runs(400) });
});

test("ordinary wrappers are taken whole, also where they fill a table of rows", async () => {
  const readRecord = vi.spyOn(Scanner.prototype, "readRecord");
  expect(await quietly("count --at a.b", '{"id":1,"a":{"b":[1,2,3]}}\n'.repeat(50_000))).toBe("150000");
  expect(readRecord.mock.calls.length).toBeLessThan(20);
  readRecord.mockRestore();
});
