import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines } from "../support/scratch";

test("--pretty is JSON.stringify's layout", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.jsonValue()), async (values) => {
      expect(await quietly("view --pretty", JSON.stringify(values))).toBe(JSON.stringify(values, null, 2));
    }),
  );
});

test("csv reads back as the strings that went in", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a,"\r\n é') });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(cell, cell), { minLength: 1 }), async (rows) => {
      const { stdout } = await jsontool(
        "view -o csv --no-header --no-escape-formulas",
        lines(rows.map(([a, b]) => ({ a, b }))),
      );
      const cells = [...stdout.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))[,\n]/gy)].map(
        ([, quoted, bare]) => bare ?? quoted.replaceAll('""', '"'),
      );
      expect(cells).toEqual(rows.flat());
    }),
  );
});

test.each([
  ["view -o csv", '{"a.b":1,"a":{"b":2},"e":{}}', "a.b,a.b_,e\n1,2,{}"],
  ["view -o csv", '{"a":null}', 'a\n""'],
  ["view -o csv --sort-keys", '{"b":1}{"a":2}', "a,b\n,1\n2,"],
  ["countBy k -o csv", '{} {} {"k":1}', "k,count\n,2\n1,1"],
  [
    "view -o md",
    '{"a_b":"*x* [l](u) `c` \\\\|\\n&"}',
    "| a_b |\n| --- |\n| \\*x\\* [l]\\(u) \\`c\\` \\\\\\|\\\\n&amp; |",
  ],
  ["view -o table", '{"n":"a\\tb","v":1}{"n":"山","v":100}', "n       v\na\\tb    1\n山    100"],
  ["partition -p a -o table", '{"a":1}{"a":0}', "a\nmatched: true (1 record)\n1\nmatched: false (1 record)\n0"],
  ["view -t '{{{a}}} {b} {t[]}'", '{"a":"x","b":1.0,"t":[1,"y"]}{}', '{x} 1.0 [1,"y"]\n{}  '],
  ["view -r", '"a\\tb" {"a": 1} null', 'a\tb\n{"a": 1}\nnull'],
  ["view --sort-keys", '{"😀":1,"\uffff":2,"a":3,"a":4}', '{"a":3,"a":4,"\uffff":2,"😀":1}'],
  ["view -o json", "1", "[1]"],
])("%s on %j", async (command, input, expected) => {
  expect(await quietly(command, input)).toBe(expected);
});

test("-0 refuses a string that would read as two", async () => {
  expect(await jsontool("view -0", '"a\\u0000b"')).toMatchObject({ status: 2, stdout: "" });
});

test("an array is not closed after a broken document, but is after a bad line", async () => {
  expect((await jsontool("view", "[1,\n2,\n?")).stdout).toBe("[1,2");
  expect((await jsontool("view -o json", "1\n?\n2")).stdout).toBe("[1,2]\n");
});

test("a signed number in a string stays as it is in CSV, and anything more gets its guard", async () => {
  const [numbers, formulas] = [
    ["-12", "+1.50", "-1.", "-.5", "-1e5"],
    ["-", "-.", "-1-1", "+1.5.2", "-1.5+A1", "=1"],
  ];
  const input = [...numbers, ...formulas].map((text) => `{"a":"${text}"}\n`).join("");
  const { stdout } = await jsontool("view -o csv", input);
  expect(stdout.trimEnd().split("\n")).toEqual(["a", ...numbers, ...formulas.map((text) => `'${text}`)]);
});
