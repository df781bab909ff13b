// Formulas against JavaScript, lodash and BigInt, where they mean the same.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { compute, evaluate } from "../../support/formulas";
import { runs } from "../../support/runs";

const check = (...parts) => fc.assert(fc.property(...parts), { numRuns: runs(300) });
const words = fc.string({ unit: fc.constantFrom(..."aAb ,ß😀\n") });
const position = fc.integer({ min: -6, max: 12 });

test("operators have JavaScript's precedence", () => {
  const operator = fc.constantFrom("+", "-", "*", "&&", "||");
  const operand = fc.constantFrom("a", "b", "-a", "2", "(a - b)", "(a < b ? a : 3)");
  const small = fc.integer({ min: -50, max: 50 });
  check(operand, fc.array(fc.tuple(operator, operand), { maxLength: 6 }), small, small, (first, rest, a, b) => {
    const text = [first, ...rest.flat()].join(" ");
    expect(compute(text, { a, b })).toBe(new Function("a", "b", `return ${text}`)(a, b) + 0);
  });
});

test("+, - and * give the decimal answer whenever it has at most 15 digits", () => {
  const digits = fc.integer({ min: 1, max: 15 }).chain((n) => fc.bigInt(1n - 10n ** BigInt(n), 10n ** BigInt(n) - 1n));
  const exponent = fc.integer({ min: -25, max: 3 });
  const property = fc.property(digits, exponent, digits, fc.integer({ min: -3, max: 0 }), (x, e, y, shift) => {
    const json = `{"a":${x}e${e},"b":${y}e${e + shift}}`;
    const aligned = x * 10n ** BigInt(-shift);
    for (const [formula, exact, power] of [
      ["a + b", aligned + y, e + shift],
      ["a - b", aligned - y, e + shift],
      ["a * b", x * y, 2 * e + shift],
    ]) {
      const [result, expected] = [Number(evaluate(formula, json)), Number(`${exact}e${power}`)];
      if (String(exact).replace(/^-|0+$/g, "").length <= 15) expect(result).toBe(expected);
      else expect(result / expected).toBeCloseTo(1, 12);
    }
  });
  fc.assert(property, { numRuns: runs(1500) });
});

test("integers are exact at any size", () => {
  const integer = fc.oneof(fc.bigInt(), fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(-(2n ** 30n), 2n ** 30n));
  check(integer, integer.filter(Boolean), (a, b) => {
    expect(evaluate("[a + b, a - b, a * b, a % b, a * b / b]", `{"a":${a},"b":${b}}`)).toBe(
      `[${[a + b, a - b, a * b, a % b, a]}]`,
    );
  });
});

test("a quotient is written as JavaScript writes it", () => {
  check(fc.integer(), fc.constantFrom(1, 3, -8, 100, 1e3, 1e6, 1e7, 1e12), (a, b) => {
    expect(evaluate("a / b", JSON.stringify({ a, b }))).toBe(String(a / b));
  });
});

test("round, floor and ceil are lodash's", () => {
  const number = fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => Number(`${digits}e-${places}`));
  check(
    fc.oneof(
      number,
      fc.integer().map((n) => n / 7),
    ),
    fc.integer({ min: -3, max: 5 }),
    (x, d) => {
      expect(compute("[round(x, d), floor(x, d), ceil(x, d)]", { x, d })).toEqual(
        [_.round, _.floor, _.ceil].map((rounding) => rounding(x, d) + 0),
      );
    },
  );
});

test("a number that lies on or just beside a half or a whole is rounded by its digits", () => {
  check(fc.integer(), fc.integer({ min: 1, max: 5 }), fc.integer({ min: -3, max: 3 }), (halves, d, steps) => {
    const x = Number(`${halves * 5}e-${d + 1}`) * (1 + steps * Number.EPSILON);
    const [whole, fraction = ""] = Math.abs(x).toString().split(".");
    fc.pre(!String(x).includes("e"));
    // In whole numbers, since lodash's own way reads the digits as a double again.
    const digits = BigInt(Math.sign(x)) * BigInt(whole + fraction.padEnd(30, "0"));
    const unit = 10n ** BigInt(30 - d);
    const down = (raised) => Number(`${(raised - (((raised % unit) + unit) % unit)) / unit}e-${d}`);
    const rounded = down(digits + unit / 2n);
    expect(compute("[round(x, d), floor(x, d), ceil(x, d), toFixed(x, d)]", { x, d })).toEqual([
      rounded,
      down(digits),
      down(digits + unit - 1n),
      rounded.toFixed(d),
    ]);
  });
});

test.each([
  ["toFixed(0.1, 20)", '"0.10000000000000000000"'],
  ["toFixed(1e21, 1)", '"1000000000000000000000.0"'],
  ["toFixed(-0.001, 2)", '"0.00"'],
])("%s shows no digit of a binary fraction, and no sign of a zero", (formula, expected) => {
  expect(JSON.stringify(compute(formula, {}))).toBe(expected);
});

test("a computed time is written as JavaScript writes it", () => {
  const millis = fc.integer({ min: Date.parse("0001-01-01"), max: Date.parse("9999-12-30") });
  check(millis, fc.nat(200_000), (start, seconds) => {
    const written = (time) => new Date(time).toISOString().replace(".000Z", "Z");
    fc.pre(start + seconds * 1000 < Date.parse("9999-12-31"));
    expect(compute("[t + 0s, t + n]", { t: written(start), n: seconds })).toEqual(
      [start, start + seconds * 1000].map(written),
    );
  });
});

test.each([
  "s.toLowerCase()",
  "s.toUpperCase()",
  "s.trim()",
  "s.split(t)",
  "s.split(t, i)",

  "s.includes(t)",
  "s.startsWith(t)",
  "s.endsWith(t)",
  "s.padStart(i, t)",
  "s.padStart(j)",
  "s.length",
  "s.replace(t, '[$&$$$`$1]')",
  "s.replaceAll(t, '-')",
])("%s is JavaScript's", (text) => {
  const inJavaScript = new Function("{ s, t, i, j }", `return ${text}`);
  check(fc.record({ s: words, t: words.map((t) => t.slice(0, t.length % 3)), i: position, j: position }), (record) => {
    expect(compute(text, record)).toEqual(inJavaScript(record));
  });
});

test("slice is JavaScript's, but leaves each character whole", () => {
  check(fc.record({ s: words, i: position, j: position }), (record) => {
    const { s, i, j } = record;
    const [start, end] = [i, j].map((cut) => s.slice(0, cut).length);
    let offset = 0;
    const kept = [...s].filter((character) => {
      offset += character.length;
      return offset - character.length >= start && offset - character.length < end;
    });
    expect(compute("s.slice(i, j)", record)).toBe(kept.join(""));
    expect(compute("s.slice(0, i) + '' + s.slice(i)", record)).toBe(s);
  });
});

test.each([
  "/(a+)(b)?/g",
  "/(a+)(b)?/gi",
  "/(?<x>[ab]+?) */i",
  "/a*/gi",
  "/a*/giu",
  "/^(.)+$/gm",
  "/(,|.b)+/gs",
  "/(?<=a)(b)/g",
  "/,/",
])("%s captures, replaces and splits as in JavaScript, on either engine", (source) => {
  const regex = new Function(`return ${source}`)();
  const formula = `[s.replace(${source}, "<$1|$2|$<x>|$&>"), s.split(${source})]`;
  const texts = fc.sample(words, 60).concat("ab ,😀A\n".repeat(200), "ab ,😀A\n".repeat(400));
  const expected = texts.map((s) => JSON.stringify([s.replace(regex, "<$1|$2|$<x>|$&>"), s.split(regex)]));
  const records = texts.map((s) => JSON.stringify({ s }));
  expect(evaluate(formula, records)).toBe(expected.join(" "));
});

test.each(["replace", "replaceAll"])("%s of a text gives what JavaScript gives where the limit may be near", (name) => {
  const s = "ab a".repeat(2000);
  const found = evaluate(`s.${name}("a", "[$&$$]")`, JSON.stringify({ s }));
  expect(found).toBe(JSON.stringify(s[name]("a", "[$&$$]")));
});

test.each(["/(?<x>a)/", "/(a)/"])(
  "a $ between $< and > is read as in JavaScript, in a text of any length: %s",
  (source) => {
    for (const s of ["a", "a".repeat(5000)]) {
      const found = evaluate(`s.replace(${source}, "$<y$1>")`, JSON.stringify({ s }));
      expect(found).toBe(JSON.stringify(s.replace(new RegExp(source.slice(1, -1)), "$<y$1>")));
    }
  },
);

test.each(["extract(s, /(a+)+$/)", "extract(s, /(A+)+$/i)", "extract(s, '(a|aa)+$')", "s.split(/(a*)*b/)[1]"])(
  "%s does not backtrack without bound",
  (formula) => {
    for (const length of [60, 5000]) expect(compute(formula, { s: `${"a".repeat(length)}!` })).toBeUndefined();
  },
);

test("list functions are lodash's", () => {
  check(fc.array(fc.option(fc.integer({ min: -9, max: 9 }))), (a) => {
    const given = a.filter((item) => item !== null);
    const orNull = (value) => (given.length === 0 ? null : value);
    for (const list of ["a", "a[]"]) {
      const names = "sum mean min max first last uniq sort reverse count countDistinct join every some".split(" ");
      expect(compute(`[${names.map((name) => `${name}(${list})`)}]`, { a })).toEqual([
        _.sum(given),
        ...[_.mean, _.min, _.max, _.first, _.last].map((of) => orNull(of(given))),
        ...[_.uniq(given), _.sortBy(given), given.toReversed(), given.length, _.uniq(given).length, given.join()],
        ...[a.every(Boolean), a.some(Boolean)],
      ]);
    }
  });
});

test("slice, startsWith and endsWith give what JavaScript gives, but cut no character in two", () => {
  check(words, position, position, (s, start, end) => {
    const cut = (at) => (s.slice(0, at).isWellFormed() ? s.slice(0, at).length : s.slice(0, at).length + 1);
    expect(compute(`slice(s, ${start}, ${end})`, { s })).toBe(s.slice(cut(start), cut(end)));
  });
  const plain = fc.string({ unit: fc.constantFrom(...'aab"é'), maxLength: 3 });
  check(plain, plain, (s, part) => {
    const literal = JSON.stringify(part);
    expect(compute(`[startsWith(s, ${literal}), endsWith(s, ${literal})]`, { s })).toEqual([
      s.startsWith(part),
      s.endsWith(part),
    ]);
  });
});
