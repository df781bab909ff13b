import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CollectionFinder } from "../../src/query/paths/route";
import { StageScope } from "../../src/query/stage-scope";
import { dirtyText, jsonText, oneLineText } from "../support/arbitraries";
import { frame } from "../support/framing";
import { runs } from "../support/runs";

const routeTo = (path) => new CollectionFinder(new StageScope(undefined, false).optionalPath(path)).route;
const everySize = (text) => Array.from({ length: Buffer.byteLength(text) }, (_, size) => size + 1);
const places = (messages) => messages.map(({ place }) => place);

describe("valid input", () => {
  test("gives what JSON.parse does, at every chunk size", () => {
    const property = fc.property(jsonText.value, (text) => {
      const parsed = JSON.parse(text);
      for (const chunkSize of everySize(text)) {
        const { records, isValid } = frame(text, { chunkSize });
        expect(isValid).toBe(true);
        expect(records.map((record) => JSON.parse(record))).toEqual(Array.isArray(parsed) ? parsed : [parsed]);
      }
    });
    fc.assert(property, { numRuns: runs(80) });
  });

  test("gives each line's own bytes and number", () => {
    const ending = fc.constantFrom("\n", "\r\n", "\r");
    fc.assert(
      fc.property(fc.array(oneLineText.value), ending, fc.integer({ min: 1, max: 60 }), (texts, newline, chunkSize) => {
        const { records, lines } = frame(texts.join(newline), { chunkSize, format: "ndjson" });
        expect(records).toEqual(texts);
        expect(lines).toEqual(texts.map((_, index) => index + 1));
      }),
    );
  });

  test("streams a line that holds more records than a table does", () => {
    const numbers = Array.from({ length: 200_000 }, (_, index) => String(index % 10));
    for (const chunkSize of [50_000, Infinity]) {
      expect(frame(`[${numbers}]`, { chunkSize }).records).toEqual(numbers);
      expect(frame(`[${numbers.join(",\n")}]`, { chunkSize }).records).toEqual(numbers);
    }
  });
});

describe("input that is cut off", () => {
  test("is never a success, and gives only records that were whole", () => {
    const documents = fc
      .array(jsonText.value, { maxLength: 4 })
      .chain((items) =>
        fc.constantFrom(
          { items, text: `[${items.join(",")}]`, at: undefined },
          { items, text: `{"n":1,\n"items":[${items.join(",\n")}],"more":[]}`, at: "items" },
        ),
      );
    const property = fc.property(documents, fc.boolean(), ({ items, text, at }, lenient) => {
      const data = Buffer.from(text);
      for (let length = 1; length < data.length; length++) {
        const { records, isValid } = frame(data.subarray(0, length), { lenient, route: at && routeTo(at) });
        expect(isValid).toBe(false);
        if (!lenient) expect(records).toEqual(items.slice(0, records.length));
      }
    });
    fc.assert(property, { numRuns: runs(60) });
  });

  test.each(['[{"a":1}', "[null,{}", '["x{}', '[{"a":1}\n'])("%j is not taken for a record with a prefix", (text) => {
    expect(frame(text, { lenient: true }).isValid).toBe(false);
  });

  test("as NDJSON is a success only at the end of a record", () => {
    const property = fc.property(fc.array(oneLineText.object, { maxLength: 4 }), (texts) => {
      const data = Buffer.from(texts.join("\n"));
      for (let length = 1; length < data.length; length++) {
        const cut = data.subarray(0, length);
        const { records, isValid } = frame(cut);
        expect(records).toEqual(texts.slice(0, records.length));
        expect(isValid).toBe(records.join("\n") === cut.toString().replace(/\n$/, ""));
      }
    });
    fc.assert(property, { numRuns: runs(60) });
  });
});

describe("invalid input", () => {
  test("gives the same records and messages at any chunk size", () => {
    const options = fc.record({
      lenient: fc.boolean(),
      format: fc.constantFrom("auto", "ndjson", "json"),
      at: fc.constantFrom("", "", "a", "."),
    });
    const property = fc.property(
      dirtyText,
      options,
      fc.integer({ min: 1, max: 200 }),
      (text, { at, ...rest }, chunkSize) => {
        const withRoute = () => ({ ...rest, route: at ? routeTo(at) : undefined });
        expect(frame(text, { ...withRoute(), chunkSize })).toEqual(frame(text, withRoute()));
      },
    );
    fc.assert(property, { numRuns: runs(600) });
  });

  test.each([
    ['{"a":1}\n404 not found\n{"a":2}', ['{"a":1}', '{"a":2}'], ["in:2:5"]],
    ['[INFO] up\n{"a":1}', ['{"a":1}'], ["in:1:2"]],
    ['{"a":1} x\n{"a":2}', ['{"a":2}'], ["in:1:9"]],
    ['{"a":1}\n{"a":\n{"a":2}\n{"a":3}', ['{"a":1}', '{"a":2}', '{"a":3}'], ["in:2:6"]],
    ['{"a":1}\n[\n?\n{"a":2}', ['{"a":1}', '{"a":2}'], ["in:2:2", "in:3:1"]],
    ["2026-03-01\n1", ["1"], ["in:1:5"]],
    ['\ufeff{"é😀":x}\n1', ["1"], ["in:1:7"]],
  ])("a bad line costs only itself: %j", (text, records, badLines) => {
    const seen = frame(text);
    expect([seen.records, places(seen.badLines), seen.failure]).toEqual([records, badLines, undefined]);
  });

  test.each([
    ['{\n"a":x}', [], "in:2:5"],
    ["[1,\n2,\n3 4]", ["1", "2"], "in:3:3"],
    ["[1,\n2\n\n", ["1", "2"], "in:2:2"],
  ])("a broken document ends the run: %j", (text, records, place) => {
    for (const lenient of [false, true]) {
      const seen = frame(text, { lenient });
      expect([seen.records, seen.failure.place]).toEqual([records, place]);
    }
  });

  test("counts the column of a long line in characters, however much has left the window", () => {
    const text = `[${'"é",'.repeat(100_000)}?${" ".repeat(500)}]`;
    const whole = frame(text);
    expect(whole.failure.place).toBe("in:1:400002");
    expect(whole.records).toHaveLength(100_000);
    expect(frame(text, { chunkSize: 4099 })).toEqual(whole);
  });

  test("names a fault in a skipped part of a wrapper alike, whether or not that part arrived whole", () => {
    const text = '{"skip":[1,\n1,\n12x],\n"items":[1]}\n';
    const { failure } = frame(text, { route: routeTo("items") });
    expect(failure.text).toBe('expected "," or "]", found "x"');
    expect(frame(text, { route: routeTo("items"), chunkSize: 4 }).failure).toEqual(failure);
  });

  test("reads a prefix that is JSON itself as a prefix, but not the start of an array", () => {
    expect(frame('[1] {"a":1}\n17.5\t{"a":2}\n[{"a":3}\n]', { lenient: true }).records).toEqual([
      '{"a":1}',
      '{"a":2}',
      '{"a":3}',
    ]);
  });

  test("reads a prefix on a long line too", () => {
    const record = `{"a":"${"x".repeat(200_000)}"}`;
    expect(frame(`web | ${record}\n`, { lenient: true, chunkSize: 30_000 }).records).toEqual([record]);
  });

  test("allows 1,024 levels in a record, not counting the array around it", () => {
    const nested = (depth) => `${'{"a":'.repeat(depth)}1${"}".repeat(depth)}`;
    expect(frame(`[${nested(1024)}]`).isValid).toBe(true);
    expect(frame(`1\n${nested(1025)}\n`, { lenient: true }).failure.text).toContain("1,024");
  });

  test("warns once of bytes that are not UTF-8, but not of those in a bad line", () => {
    const data = Buffer.from('\xff junk\n"ok"\n"a\xe9"\n"\xe8"\n', "latin1");
    for (const chunkSize of everySize(data)) expect(places(frame(data, { chunkSize }).warnings)).toEqual(["in:3:3"]);
  });
});
