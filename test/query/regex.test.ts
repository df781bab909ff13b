import fc from "fast-check";
import { expect, test } from "vitest";
import { linearRegex } from "../../src/query/regex/engines";
import { compileRegex } from "../../src/query/regex/regex";
import { parsePattern } from "../../src/query/regex/syntax";
import { runs } from "../support/runs";

const atom = fc.constantFrom(
  ...String.raw`a B é . \s \S \d \W \. \/ \- \u00e9 \x41 \cJ \40 \ud83d [\ud800-\udbff] \0 \e [^] [] [a-c] [^\s\d] [\w-.] [\S] [[a] [\b] [a-] (a|b) (?<n>a) (?:\s|B)`.split(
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
const subject = fc.string({ unit: fc.constantFrom(..."aAbBcéÉe1 .-/[\n\r\0\b\u00a0\u2028😀"), maxLength: 6 });

test("a pattern means the same to RE2 as to JavaScript", () => {
  const property = fc.property(
    pattern,
    fc.array(subject, { minLength: 10 }),
    fc.boolean(),
    (source, subjects, ignoreCase) => {
      const theirs = new RegExp(source, ignoreCase ? "i" : "");
      const ours = linearRegex(parsePattern(theirs), theirs);
      expect(subjects.map((text) => ours.test(text))).toEqual(subjects.map((text) => theirs.test(text)));
    },
  );
  fc.assert(property, { numRuns: runs(400) });
});

test.each([
  "^(a+)+$",
  String.raw`^(a+)+\40$`,
  "^(a|a?)+$",
  "^(a{1,30}){1,30}$",
  String.raw`^(\p{L}+)+$`,
  `^${"a?".repeat(40)}${"a".repeat(40)}$`,
])("%s comes to an end on a text that would take a backtracking engine years", (source) => {
  for (const ignoreCase of [false, true])
    expect(compileRegex(source, ignoreCase).test(`${"a".repeat(60)}!`)).toBe(false);
});

test.each([
  ["(a+?)(a*)(?<end>b|c)?", ""],
  ["(\\w){2,}?-(é|😀)", ""],
  ["^(\\w+)=(.*)$", "m"],
  ["(x)|(a.)", "s"],
])("RE2 captures in /%s/%s what JavaScript does", (source, flags) => {
  const theirs = new RegExp(source, flags);
  const ours = linearRegex(parsePattern(theirs), theirs);
  const shown = (match) => match && [Array.from(match), match.index, { ...match.groups }];
  for (const text of ["aaab", "😀abc-😀", "no\r\nkey=1\r\nz=2", "a\n", ""]) {
    expect(shown(ours.searchIn(text)(0))).toEqual(shown(theirs.exec(text)));
  }
});

test("lookaround and back-references work", () => {
  expect(compileRegex(String.raw`(\w+) \1(?!x)`, true).test("go GO")).toBe(true);
});

test.each([
  ["^.{1001,2000}$", 1000, 1001],
  ["^.{1500,}$", 1499, 4000],
  ["^(a{1,63}){2,125}$", 1, 700],
  [String.raw`^\p{Letter}{3}$`, 2, 3],
])("%s refuses %i letters and takes %i", (source, tooFew, enough) => {
  const regex = compileRegex(source, true);
  expect([regex.test("a".repeat(tooFew)), regex.test("A".repeat(enough))]).toEqual([false, true]);
});

test("a long text is not searched again from each of its characters", () => {
  expect(compileRegex(String.raw`\w+@`, false).test("a".repeat(2_000_000))).toBe(false);
});

test.each([String.raw`\w*\w*[!?]`, "a*a*a*a*a*a*a*b", String.raw`(a|\w)*\w*\w*!`, ".{0,400}.{0,400}!"])(
  "%s does not take a power of the length, at any length",
  (source) => {
    const regex = compileRegex(source, false);
    for (let length = 0; length < 1000; length += 7) expect(regex.test("a".repeat(length))).toBe(false);
  },
);

const hasModifiers = Number(process.versions.node.split(".")[0]) >= 23;

test.runIf(hasModifiers).each([
  ["^(?i:ab)+c$", false, `${"aB".repeat(9000)}c`, `${"aB".repeat(9000)}C`],
  ["^(?-i:a)+b+$", true, `${"a".repeat(9000)}B`, `${"a".repeat(9000)}AB`],
  ["^(?s:.)+.$", false, "\n\nx", "x\n\n"],
  ["(?m:^b+$)", false, "a\rb", "ab"],
])("%s changes the flags inside its group", (source, ignoreCase, matching, other) => {
  const regex = new RegExp(source, ignoreCase ? "i" : "");
  const parsed = parsePattern(regex);
  for (const engine of [compileRegex(source, ignoreCase), parsed ? linearRegex(parsed, regex) : regex]) {
    expect([engine.test(matching), engine.test(other)]).toEqual([true, false]);
  }
});
