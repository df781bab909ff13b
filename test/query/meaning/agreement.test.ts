// One question has one answer, however it is asked.

import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool } from "../../support/in-process";
import { runs } from "../../support/runs";
import { lines } from "../../support/scratch";

const pick = (...values) => fc.constantFrom(...values);
const number = fc.oneof(fc.integer({ min: -3, max: 12 }), pick(0.5, 2.25, 1e21));
const word = pick("a", "B", "é", "e\u0301", "ab", "false", "NA");
const version = pick("1.9.0", "1.10.0", "v2", "1.10.0-rc.1", "v1.10");
const time = pick("2026-03-10T10:15:00Z", "2026-03-10T10:15:00.500Z", "2026-03-10T11:00:00+01:00", "2026-03-10 10:15");
const ordering = pick("<", "<=", ">", ">=");

/** The values of a field, and a literal as a COND and as a formula write it. */
const questions = fc.oneof(
  fc.tuple(
    fc.constant(fc.oneof(number, number.map(String), pick(""))),
    number.map((n) => [String(n), String(n)]),
    fc.oneof(ordering, pick("=", "!=")),
  ),
  fc.tuple(
    fc.constant(word),
    word.map((text) => [`"${text}"`, `"${text}"`]),
    fc.oneof(ordering, pick("=", "!=")),
  ),
  fc.tuple(
    fc.constant(fc.oneof(version, pick("1.9", 2))),
    version.map((text) => [text, `"${text}"`]),
    ordering,
  ),
  fc.tuple(
    fc.constant(time),
    time.map((text) => [text, `"${text}"`]),
    ordering,
  ),
  fc.tuple(
    fc.constant(fc.oneof(number, number.map(String), word, version, time)),
    fc.constant(["%{w}", "w"]),
    fc.oneof(ordering, pick("=", "!=")),
  ),
);

test("a COND and the formula that says the same choose the same records", async () => {
  const cases = questions.chain(([value, literals, operator]) => {
    const field = fc.oneof({ weight: 6, arbitrary: value }, fc.constant(null));
    return fc.tuple(
      fc.array(fc.record({ v: field, w: field }, { requiredKeys: [] }), { minLength: 1, maxLength: 30 }),
      fc.constant(literals),
      fc.constant(operator),
      fc.boolean(),
    );
  });
  await fc.assert(
    fc.asyncProperty(cases, async ([records, [inCondition, inFormula], operator, ignoresCase]) => {
      const chosen = async (...condition) =>
        (await jsontool(["filter", ...condition, ...(ignoresCase ? ["-i"] : [])], lines(records))).stdout;
      expect(await chosen("-e", `v ${operator} ${inFormula}`)).toBe(await chosen("-w", `v${operator}${inCondition}`));
    }),
    { numRuns: runs(400) },
  );
});

const COMMANDS = [
  "filter -w a>2",
  "filter -e 'a < b'",
  "filter -w a=%{b}",
  "count -p a",
  "sortBy a:num,b",
  "sortBy a:version:desc",
  "uniqBy a",
  "countBy a,b",
  "minBy a",
  "maxBy a,b",
  "stats a --by b",
  "sumBy a",
  "aggregate 'min(a),max(a),countDistinct(a),mean(b),first(a)' --by k",
  "map -e '[a + b, a ?? 1, length(a), toNumber(b)]'",
  "fields --stats",
  "keyBy a",
  "check --unique a -w b:present -o json",
];

test("a table gives the same results as CSV, as TSV and as JSON strings", async () => {
  const cell = fc.oneof(number.map(String), word, version, time, pick("", "", "-"));
  const rows = fc.array(fc.record({ k: pick("x", "y"), a: cell, b: cell }), { minLength: 2, maxLength: 25 });
  await fc.assert(
    fc.asyncProperty(rows, pick(...COMMANDS), async (records, command) => {
      const table = (separator) =>
        [["k", "a", "b"], ...records.map(({ k, a, b }) => [k, a, b])].map((row) => `${row.join(separator)}\n`).join("");
      const outcome = async (input, format) => {
        const { stdout, stderr, status } = await jsontool(`${command} --from ${format}`, input);
        return { stdout, stderr, status };
      };
      // The empty line stands for the header, so that the places agree.
      const expected = await outcome(`\n${lines(records.map(({ k, a, b }) => ({ k, a, b })))}`, "ndjson");
      expect(await outcome(table(","), "csv")).toEqual(expected);
      expect(await outcome(table("\t"), "tsv")).toEqual(expected);
    }),
    { numRuns: runs(300) },
  );
});
