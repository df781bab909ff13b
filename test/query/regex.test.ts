import fc from "fast-check";
import { RE2JS } from "re2js";
import { expect, test } from "vitest";
import { compileRegex } from "../../src/query/conditions/regex";
import { toRe2 } from "../../src/query/conditions/regex-syntax";

const atom = fc.constantFrom(
  ...String.raw`a B é . \s \S \d \W \. \/ \- \u00e9 \x41 \cJ \0 \e [^] [] [a-c] [^\s\d] [\w-.] [\S] [[a] [\b] [a-] (a|b) (?<n>a) (?:\s|B)`.split(
    " ",
  ),
);
const piece = fc.tuple(atom, fc.constantFrom("", "", "*", "+?", "?", "{2}", "{1,20}")).map((parts) => parts.join(""));
const pattern = fc
  .array(fc.oneof({ weight: 6, arbitrary: piece }, fc.constantFrom("^", "$", "\\b", "|")), {
    minLength: 1,
    maxLength: 4,
  })
  .map((pieces) => pieces.join("").replace(/(?<=\(\?<n>.*)\(\?<n>/g, "("));
const subject = fc.string({ unit: fc.constantFrom(..."aAbBcéÉe1 .-/[\n\r\0\b\u00a0\u2028"), maxLength: 6 });

test("a pattern means the same to RE2 as to JavaScript", () => {
  const property = fc.property(
    pattern,
    fc.array(subject, { minLength: 10 }),
    fc.boolean(),
    (source, subjects, ignoreCase) => {
      const ours = RE2JS.compile(toRe2(source, false), ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
      const theirs = new RegExp(source, ignoreCase ? "i" : "");
      expect(subjects.map((text) => ours.test(text))).toEqual(subjects.map((text) => theirs.test(text)));
    },
  );
  fc.assert(property, { numRuns: 1000 });
});

test.each([
  "^(a+)+$",
  "^(a|a?)+$",
  "^(a{1,30}){1,30}$",
  String.raw`^(\p{L}+)+$`,
  `^${"a?".repeat(40)}${"a".repeat(40)}$`,
])("%s comes to an end on a text that would take a backtracking engine years", (source) => {
  for (const ignoreCase of [false, true])
    expect(compileRegex(source, ignoreCase).test(`${"a".repeat(60)}!`)).toBe(false);
});

test("lookaround and back-references work", () => {
  expect(compileRegex(String.raw`(\w+) \1(?!x)`, true).test("go GO")).toBe(true);
});
