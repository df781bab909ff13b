// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are formulas

import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../../../src/base/failure";
import { functionsByName } from "../../../src/query/formula/functions/table";
import { splitCondition } from "../../../src/query/syntax/condition";
import { splitList, splitNamed } from "../../../src/query/syntax/splitting";
import { parseTemplate } from "../../../src/query/syntax/template";
import { refusal, run } from "../../support/formulas";
import { runs } from "../../support/runs";

test.each([
  ["ms > ", "ms > ", "a value is missing"],
  ["toLowr(a)", "", "did you mean toLower?"],
  ["a.constructor.constructor('x')", "a.constructor.", "constructor is not a function"],
  ["round (a)", "round ", "no space"],
  ["round()", "", "round(x, digits?)"],
  ["count(*)", "", "count()"],
  [".a | length", ".a ", "no pipes"],
  [".a // 1", ".a ", "a ?? b"],
  ["if a then b else c end", "if ", "test ? a : b"],
  ["a IS NULL", "a ", "== null"],
  ["a > 1 AND b", "a > 1 ", "lower case"],
  ["a <> 1", "a ", "!="],
  ["a in (1, 2)", "a ", "includes"],
  ["count(distinct a)", "count(distinct ", "countDistinct"],
  ["coalesce(a, b)", "", "??"],
  ["Math.round(a)", "Math.", "round(x, digits?) alone"],
  ["a ** 2", "a ", "pow"],
  ["1 < a < 5", "1 < a ", "&&"],
  ["a > 2x", "a > ", "7d"],
  ["a > 1mo", "a > ", "t + 1mo"],
  ["a * .5", "a * ", "0.5"],
  ["a + 'b", "a + ", "no closing"],
  ["a ~ /(/", "a ~ ", "not a regular expression"],
  ["/a/", "", "after ~"],
  ["formatTime(t, '%Q')", "formatTime(t, ", "%Q is not"],
  ["inSubnet(a, '10/8')", "inSubnet(a, ", "not a subnet"],
])("%s has its caret after %j, and says %s", (formula, before, advice) => {
  const { text, excerpt, hint } = refusal(() => run(formula));
  expect(excerpt.before).toBe(before);
  expect(`${text} ${hint}`).toContain(advice);
});

test.each(["(", "[", "!", "f(", "a+", "a.trim().", "`${", "a?a:"])("%s repeated is refused for its depth", (part) => {
  expect(refusal(() => run(`${part.repeat(20_000)}a`)).text).toContain("limit of 200");
});

test.each([
  ["a, round(b, 1):desc,c", ["a", "round(b, 1):desc", "c"]],
  ["n=count(),t=join(a, ')'),u", ["n=count()", "t=join(a, ')')", "u"]],
  ["n=trim(a) + ', ' + b,c", ["n=trim(a) + ', ' + b", "c"]],
  ["o={a: trim(x), b},c", ["o={a: trim(x), b}", "c"]],
  ["extract(m, /[(,]/),c", ["extract(m, /[(,]/)", "c"]],
  ["Length (mm),Size (w,h)", ["Length (mm)", "Size (w", "h)"]],
  ["a(b,c", ["a(b", "c"]],
  ["it's,{a,b},that's", ["it's", "{a", "b}", "that's"]],
])("the list %s is %j", (text, items) => expect(splitList(text)).toEqual(items));

test.each([
  ["(ms * 2 > 1 ? a : b)>400", "(ms * 2 > 1 ? a : b)", ">", "400"],
  ["time<(now() - 2d)", "time", "<", "(now() - 2d)"],
  ["count(a == 1):number", "count(a == 1)", ":", "number"],
  ["a=f(x=1)", "a", "=", "f(x=1)"],
  ["a(=b)", "a(", "=", "b)"],
])("the condition %s splits", (text, path, operator, operand) => {
  expect(splitCondition(text)).toEqual({ text, path, operator, operand });
});

test("a new name ends at the first = outside a formula", () => {
  expect(splitNamed("n = count(a == 1)")).toEqual({ name: "n", text: "count(a == 1)" });
  expect(splitNamed("count(a == 1)")).toEqual({ name: undefined, text: "count(a == 1)" });
});

test("a template's braces end outside a formula", () => {
  expect(parseTemplate("{{{toJSON({a: '}'})}}} { b(}").map(({ kind, text }) => `${kind} ${text}`)).toEqual([
    "text {",
    "value toJSON({a: '}'})",
    "text } ",
    "value b(",
  ]);
});

const RECORD = '{"a":[1,"2",null,{"b":[]}],"b":"2026-03-01","c":-0.5,"d":1e308,"e":{"a":9007199254740993},"f":""}';

function expectValueOrClearError(text, as) {
  try {
    const values = run(text, RECORD, { as }).result;
    expect(values).not.toMatch(/NaN|Infinity|undefined/);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
}

test("any text gives a formula or a clear error", () => {
  const tokens = "a b . [] [ ] ( ) { } , : ? ?? + - * / % ** ! ~ = < \" ' ` ${ \\ ... 1 5m e sum( not %key".split(" ");
  const text = fc.array(fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...tokens, " ") }, fc.string()));
  const property = fc.property(text, fc.constantFrom("formula", "selector"), (parts, as) => {
    splitList(parts.join(""));
    expectValueOrClearError(parts.join(""), as);
  });
  fc.assert(property, { numRuns: runs(3000) });
});

test("no function or operator crashes or makes NaN, whatever it is given", () => {
  const atom = fc.constantFrom(..."a a[] b c d e e.a f z 0 -3 2.5 1h 'x' '%Y' null true /x*/".split(" "));
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      atom,
      fc
        .tuple(tie("formula"), fc.constantFrom(..."+ - * / % == < ~ ?? &&".split(" ")), tie("formula"))
        .map((parts) => `(${parts.join(" ")})`),
      fc
        .tuple(fc.constantFrom(...functionsByName().keys()), fc.array(tie("formula"), { minLength: 1, maxLength: 3 }))
        .map(([name, args]) => `${name}(${args})`),
    ),
  }));
  fc.assert(
    fc.property(formula, (text) => expectValueOrClearError(text, "formula")),
    { numRuns: runs(5000) },
  );
});
