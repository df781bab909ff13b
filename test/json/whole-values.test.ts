// The kernel's quick ways with whole values must agree with the plain ones.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { jsonText } from "../support/arbitraries";
import { quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { lines } from "../support/scratch";

const sorted = (value) =>
  _.isPlainObject(value)
    ? Object.fromEntries(_.sortBy(Object.entries(value), 0).map(([name, member]) => [name, sorted(member)]))
    : Array.isArray(value)
      ? value.map(sorted)
      : value;
const name = fc.stringMatching(/^[a-c !é]{0,6}$/);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    fc.double({ noNaN: true, noDefaultInfinity: true }).filter((number) => Math.abs(number) < 1e15),
    fc.integer({ min: -999, max: 999 }).map((number) => number / 100),
    fc.string({ unit: fc.constantFrom(...'ab/"\\\né\u0001') }),
    fc.constantFrom(true, null),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(name, tie("value"), { maxKeys: 5, noNullPrototype: true }),
  ),
}));

/** The same value with its members reversed, and its scalars spelled in another way. */
function respelled(original, escapesNames) {
  const coded = (text) =>
    `"${[...text].map((each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`).join("")}"`;
  if (typeof original === "string") return coded(original);
  if (typeof original === "number") return original.toExponential();
  if (Array.isArray(original)) return `[ ${original.map((each) => respelled(each, escapesNames))} ]`;
  if (!_.isPlainObject(original)) return String(original);
  const member = ([key, each]) =>
    `${escapesNames ? coded(key) : JSON.stringify(key)} : ${respelled(each, escapesNames)}`;
  return `{${Object.entries(original).reverse().map(member)}}`;
}

test("uniqBy takes a value for the same in any spelling, and no other", async () => {
  const property = fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 6 }), async (values) => {
    const spellings = values.flatMap((each) => [JSON.stringify(each), respelled(each, false), respelled(each, true)]);
    const distinct = _.uniqBy(values, (each) => JSON.stringify(sorted(each)));
    expect(await quietly("uniqBy . then count", spellings.map((text) => `{"v":${text}}`).join("\n"))).toBe(
      String(distinct.length),
    );
  });
  await fc.assert(property);
});

test("0.10, -0 and 1e-7 have one identity each", async () => {
  const numbers = ["0.1", "0.10", "1e-1", "0", "-0", "0.0", "1e-7", "0.0000001", "0.10000000000000001"];
  expect(
    await quietly("uniqBy . then map 0", numbers.map((number) => `[[${number}]]`).join("\n"), { name: "in" }),
  ).toBe("[0.1,0,1e-7]");
});

test("--sort-keys and --pretty are JSON.stringify's, also inside an array", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.dictionary(name, value, { noNullPrototype: true })),
    async (records) => {
      expect(await quietly("view --sort-keys --pretty -o json", lines(records))).toBe(
        JSON.stringify(sorted(records), null, 2),
      );
      expect(await quietly("view --sort-keys -o json", lines(records))).toBe(JSON.stringify(sorted(records)));
    },
  );
  await fc.assert(property);
});

test("a record too deep for the kernel's margin is indented all the same", async () => {
  const deep = _.range(100).reduce((inner) => ({ a: inner }), 1);
  expect(await quietly("view --pretty -o json", lines([{ a: 1 }, deep]))).toBe(
    JSON.stringify([{ a: 1 }, deep], null, 2),
  );
});

test("listed leaves give the cells and fields that a walk gives", async () => {
  const property = fc.asyncProperty(fc.array(jsonText.object, { minLength: 1 }), async (records) => {
    // An escaped name sends a record the slow way.
    const [listed, walked] = ['"z"', '"\\u007a"'].map((last) =>
      records.map((record) => `{"r":${record},${last}:1}`).join("\n"),
    );
    for (const command of ["view -o csv --no-notes", "view -o log", "fields"]) {
      expect(await quietly(command, listed)).toBe(await quietly(command, walked));
    }
  });
  await fc.assert(property, { numRuns: runs(80) });
});

test("a container's end and its names are found wherever its quotes, escapes and brackets fall", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'x"\\{}[]: é'), maxLength: 40, size: "max" });
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { depthSize: "small" },
      text,
      fc.array(tie("tree"), { maxLength: 3 }),
      fc.dictionary(fc.oneof(fc.constant("x"), text), tie("tree"), { maxKeys: 4, noNullPrototype: true }),
    ),
  }));
  const without = (each) =>
    Array.isArray(each) ? each.map(without) : _.isPlainObject(each) ? _.mapValues(_.omit(each, "x"), without) : each;
  const spelling = fc.constantFrom('"x":', '"x" :', '"\\u0078":');
  const property = fc.asyncProperty(fc.array(tree, { minLength: 20, maxLength: 20 }), spelling, async (trees, x) => {
    const records = trees.map((each) => ({ a: [each], x: 1, b: each }));
    const input = lines(records).replace(/(?<=[{,])"x":/g, x);
    const omit = async (path) => (await quietly(["omit", path], input)).split("\n").map(JSON.parse);
    expect(await omit("a")).toEqual(records.map(({ x, b }) => ({ x, b })));
    expect(await omit("**.x")).toEqual(records.map(without));
  });
  await fc.assert(property, { numRuns: runs(100) });
});
