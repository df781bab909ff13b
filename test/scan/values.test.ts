import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import { membersOf, nameOf, valuesOf } from "../../src/json/children";
import { parseJson } from "../../src/json/literal";
import { compactJsonOf, nameText } from "../../src/json/text";
import { MISSING, numberOf, sourceOf, stringOf } from "../../src/json/value";
import { Builder } from "../../src/kernel/builder";
import { decode, encode, findStrayByte } from "../../src/kernel/utf8";
import { ByteList } from "../../src/tables/byte-list";
import { KeyTable } from "../../src/tables/key-table";
import { sortedOrder } from "../../src/tables/sorted-runs";
import { jsonText, numberText } from "../support/arbitraries";
import { runs } from "../support/runs";

const builder = new Builder();
const inHeap = (data) => builder.clear().import(Buffer.from(data));

test("numbers are read as JavaScript reads them, and large integers exactly", () => {
  const property = fc.property(numberText, (text) => {
    const isLargeInteger = /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
    expect(numberOf(parseJson(text, builder))).toBe(isLargeInteger ? BigInt(text) : Number(text));
  });
  fc.assert(property, { numRuns: runs(3000) });
});

test("compacting removes the white space between tokens, and nothing else", () => {
  fc.assert(
    fc.property(jsonText.value, (text) => {
      expect(compactJsonOf(parseJson(text, builder))).toBe(text.replace(/("(?:[^"\\]|\\.)*")|[ \t\r\n]+/gs, "$1"));
    }),
  );
});

test("an object's members are those of JSON.parse, and each knows its name", () => {
  fc.assert(
    fc.property(jsonText.object, (text) => {
      const members = [...membersOf(parseJson(text, builder))];
      expect(Object.fromEntries(members.map(([name, value]) => [name, JSON.parse(sourceOf(value))]))).toEqual(
        JSON.parse(text),
      );
      for (const [name, value] of members) expect(stringOf(nameOf(value))).toBe(name);
    }),
  );
});

test.each([0, 255, 256, 257, 1000])("an array of %i elements is listed whole", (length) => {
  const numbers = Array.from({ length }, (_, index) => index);
  expect(valuesOf(parseJson(JSON.stringify(numbers), builder)).map(numberOf)).toEqual(numbers);
});

test("any bytes survive being read as text and written again", () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x80, 0x9f, 0xa0, 0xbd, 0xbf, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4));
  const property = fc.property(fc.array(byte), (values) => {
    const [data, copy] = [Buffer.from(values), Buffer.alloc(values.length * 3)];
    expect(copy.subarray(0, encode(decode(data, 0, data.length), copy, 0))).toEqual(data);
    expect(findStrayByte(data, 0, data.length) === data.length).toBe(isUtf8(data));
  });
  fc.assert(property, { numRuns: runs(2000) });
});

test("a key table numbers keys as a Map would", () => {
  fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[ab]{0,9}$/), { maxLength: 400, size: "max" }), (keys) => {
      const [table, expected] = [new KeyTable(), new Map()];
      for (const key of keys) {
        const { start, end } = inHeap(key);
        expect(table.has(start, end)).toBe(expected.has(key));
        expected.set(key, expected.get(key) ?? expected.size);
        expect(table.add(start, end)).toBe(expected.get(key));
      }
    }),
    { numRuns: runs(40) },
  );
});

test("byte strings are sorted stably", () => {
  const key = fc.array(fc.constantFrom(1, 2, 200), { maxLength: 11 }).map((values) => Buffer.from([...values, 0]));
  fc.assert(
    fc.property(fc.array(key, { maxLength: 600, size: "max" }), (keys) => {
      const list = new ByteList();
      for (const each of keys) list.add(inHeap(each).start, builder.end);
      expect([...sortedOrder(list)]).toEqual([...keys.keys()].sort((left, right) => keys[left].compare(keys[right])));
    }),
    { numRuns: runs(60) },
  );
});

test("a remembered name is never mistaken for another", () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(..."aB bé\\"), maxLength: 5 }), (name) => {
    expect(nameText(parseJson(JSON.stringify(name), builder))).toBe(name);
  });
  fc.assert(property, { numRuns: runs(5000) });
});

test.each(["\\u12g4", "\\u123", "\\x", "\t", "\\\\u12", '\\"', "\\uABcd", "\\n", "u1234"])(
  "%j is judged as JSON.parse judges it, at any distance into a run of Unicode escapes",
  (part) => {
    const parsed = (json) => {
      try {
        return JSON.parse(json);
      } catch {
        return undefined;
      }
    };
    for (let length = 0; length < 120; length++) {
      const json = `"\\u00e9${"x".repeat(length % 6)}${"\\u0434".repeat(length / 6)}${part}\\u6771"`;
      const value = parseJson(json);
      expect(value === MISSING ? undefined : stringOf(value)).toBe(parsed(json));
    }
  },
);
