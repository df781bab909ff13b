import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Window } from "../../src/scan/window";
import { dirtyText, jsonText, oneLineText } from "../support/arbitraries";
import { jsontool } from "../support/in-process";

const many = (arbitrary) => fc.array(arbitrary, { minLength: 30, maxLength: 80 });
const lookalike = fc.constantFrom(
  '{"a":"},{\\"a\\":1},{","b":[{"a":1},{"a":1}]}',
  '{"b":[[1,2],\n[3,4],\n{"a":1},\n{"a":2}\n]}',
  '"\\",1,2,\\""',
);
const element = fc.oneof(jsonText.object, oneLineText.value, lookalike);

const input = fc.oneof(
  many(oneLineText.object).map((records) => records.join("\n")),
  many(element).map((records) => records.join("\r\n")),
  fc.array(dirtyText, { minLength: 3, maxLength: 6 }).map((parts) => parts.join("\n")),
  fc
    .tuple(many(element), fc.constantFrom(",", ",\n "), fc.constantFrom("]", ",]", "", "]\n[1]"))
    .map(([items, comma, end]) => `[${items.join(comma)}${end}`),
);

const command = fc.constantFrom(
  "view",
  "view --lenient",
  "view --from ndjson",
  "view --at . --lenient",
  "pick %index,%line,a.b",
  "countBy a",
  "take 25",
  "every -w %index<28",
  "none -w a=null --all --lenient",
  "omit a then sortBy b then drop 3",
);

test("threads and block sizes change no record, message or status", async () => {
  const adopt = vi.spyOn(Window.prototype, "adopt");
  const tuning = fc.record({
    blockSize: fc.integer({ min: 16, max: 900 }),
    bytesPerThread: fc.constant(1),
    waitsForWorkers: fc.boolean(),
  });
  const property = fc.asyncProperty(
    input,
    command,
    fc.integer({ min: 1, max: 4 }),
    tuning,
    async (text, line, threads, sizes) => {
      expect(await jsontool(`${line} -j ${threads}`, text, { tuning: sizes })).toEqual(
        await jsontool(`${line} -j 1`, text),
      );
    },
  );
  await fc.assert(property, { numRuns: 400 });
  const kinds = new Set(adopt.mock.calls.map(([, , prescan]) => prescan?.kind));
  expect(kinds.size, "prescans of lines, of elements, and none").toBe(3);
  adopt.mockRestore();
});

test("a small input is not shared out", async () => {
  const adopt = vi.spyOn(Window.prototype, "adopt");
  expect((await jsontool("count -j 4", "1\n".repeat(1_000_000))).stdout).toBe("1000000\n");
  expect(adopt).not.toHaveBeenCalled();
  adopt.mockRestore();
});
