// `npm run fuzz` runs this with 1,000,000 inputs. SEED chooses other ones.
import { isUtf8 } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { jsonParser } from "stream-json/core/parser.js";
import { expect, test } from "vitest";
import { jsonText } from "../support/arbitraries";
import { frame } from "../support/framing";

const RUNS = import.meta.env.MODE === "fuzz" ? 1_000_000 : 10_000;
const INSERTIONS = [
  ...'{}[]",:\\ \t\n\r\0\x1f\x7f-+.eE0159utfn/é',
  "true",
  "null",
  "NaN",
  "-Infinity",
  "\\u12",
  "[[",
  '":',
].map((text) => Buffer.from(text));

const mutation = fc.record({
  at: fc.nat(10_000),
  removed: fc.constantFrom(0, 0, 1, 1, 2, 8, Infinity),
  inserted: fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...INSERTIONS) }, fc.uint8Array({ maxLength: 2 })),
});

function mutate(data, { at, removed, inserted }) {
  const position = at % (data.length + 1);
  return Buffer.concat([
    data.subarray(0, position),
    inserted,
    data.subarray(Math.min(position + removed, data.length)),
  ]);
}

/** The records by JSON.parse, or undefined if it refuses the input. */
function expectedRecords(data) {
  try {
    const parsed = JSON.parse(data.toString());
    return isUtf8(data) ? (Array.isArray(parsed) ? parsed : [parsed]) : undefined;
  } catch {
    return undefined;
  }
}

/** stream-chain's mark for the end of the input, and for a piece that gave no token. */
const NONE = Symbol.for("object-stream.none");

/** The tokens by stream-json, or undefined if it refuses. Unlike values, they show number spelling and duplicate names. */
function tokensOf(text) {
  const parse = jsonParser({ streamValues: false });
  try {
    return [parse(text), parse(NONE)].flatMap((result) => (result === NONE ? [] : result.values));
  } catch {
    return undefined;
  }
}

function expectedTokens(data) {
  const tokens = isUtf8(data) ? tokensOf(data.toString()) : undefined;
  return tokens?.[0].name === "startArray" ? tokens.slice(1, -1) : tokens;
}

const ORACLES = [
  { name: "JSON.parse", expectedOf: expectedRecords, read: (record) => [JSON.parse(record)] },
  { name: "stream-json", expectedOf: expectedTokens, read: tokensOf },
];

test.each(ORACLES)(
  `agrees with $name on ${RUNS} generated and mutated inputs`,
  { timeout: Infinity },
  ({ expectedOf, read }) => {
    const outcomes = { accepted: 0, refused: 0 };
    const property = fc.property(
      jsonText.value,
      fc.array(mutation, { maxLength: 3 }),
      fc.integer({ min: 8, max: 300 }),
      (text, mutations, chunkSize) => {
        const data = mutations.reduce(mutate, Buffer.from(text));
        const expected = expectedOf(data);
        outcomes[expected ? "accepted" : "refused"]++;
        // With these two options the contract has no extension of JSON but a byte order mark.
        const strict = frame(data, { format: "json", strict: true, chunkSize });
        const lenient = frame(data, { lenient: true, chunkSize });
        if (!expected) return !strict.isValid;
        return [strict, lenient].every(
          ({ isValid, records }) => isValid && isDeepStrictEqual(records.flatMap(read), expected),
        );
      },
    );
    fc.assert(property, { numRuns: RUNS });
    expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(RUNS / 5);
    if (import.meta.env.MODE === "fuzz") console.log(outcomes);
  },
);
