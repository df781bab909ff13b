// The kernel writes most keys that have several spellings, and the program the rest. Both must write the same.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { expectSameAsOneThread } from "../support/threads";

const SPELLINGS = [
  ['"é/\\n"', '"\\u00e9\\/\\u000a"', '"\\u00E9/\\n"'],
  ['"😀\\""', '"\\ud83d\\ude00\\u0022"'],
  ['"\\ud83d"', '"\\uD83D"'],
  ['"a"', '"\\u0061"'],
  ["1", "1.0", "10e-1"],
];
const scalar = fc.constantFrom(...SPELLINGS.flat());
const value = fc.oneof(
  scalar,
  fc.array(scalar, { maxLength: 2 }).map((elements) => `[${elements.join(", ")}]`),
  fc.tuple(scalar, scalar, fc.constantFrom("a", "\\u0061"), fc.boolean()).map(([one, other, name, isReversed]) => {
    const members = [`"${name}":${one}`, `"b": [${other}]`];
    return `{${(isReversed ? members.reverse() : members).join()}}`;
  }),
);

test("values are the same exactly if they are equal once parsed", async () => {
  const property = fc.asyncProperty(fc.array(value, { minLength: 30, maxLength: 90 }), async (values) => {
    const records = values.map((json) => `{"v":${json}}`);
    const input = records.join("\n");
    const firsts = _.uniqWith(records, (left, right) => _.isEqual(JSON.parse(left), JSON.parse(right)));
    for (const key of ["v", ".", "v,v"]) expect(await quietly(["uniqBy", key], input)).toBe(firsts.join("\n"));
    expect(await quietly("aggregate n=countDistinct(v) then map n", input)).toBe(String(firsts.length));
  });
  await fc.assert(property, { numRuns: runs(40) });
});

test("a group has all spellings of its key, and shows the first", async () => {
  const input = SPELLINGS.flatMap((spellings) => spellings.toReversed().map((json) => `{"v":${json}}\n`)).join("");
  const rows = SPELLINGS.map((spellings) => `{"v":${spellings.at(-1)},"n":${spellings.length}}`);
  expect(await quietly("aggregate n=count() --by v -c", input)).toBe(rows.join("\n"));
});

test("bytes that are not UTF-8 give the same key in any company", async () => {
  const stray = Buffer.from('{"v":"\xc3\\u000a"}\n{"v":"\xa9\\u000a"}\n', "latin1");
  const escaped = Buffer.from('{"v":"\\udcc3\\n"}\n{"v":"\\udca9\\n"}\n{"v":"\\u00e9"}\n');
  for (const command of ["uniqBy v then count", "uniqBy . then count", "countBy v then count"]) {
    expect((await jsontool(command, Buffer.concat([stray, escaped]))).stdout).toBe("3\n");
  }
});

test("keys that do not fit into the kernel's room are the same as those that do", async () => {
  const long = "x".repeat(700_000);
  const input = [0, 1].map((index) => `{"v":"${index ? "\\u00e9" : "é"}\\/${long}"}\n`).join("");
  for (const key of ["v,v,v", ".,.,."]) expect(await quietly(`uniqBy ${key} then count`, input)).toBe("1");
  expect(await quietly("countBy v,v,v then map count", input)).toBe("2");
});

test("records that a worker has keyed keep their text and their places", async () => {
  const input = _.times(900, (index) => `{"k": ${index % 700},${index % 7 ? "" : "\n"}"k2":[${index}]}\n\n`).join("");
  for (const rest of ["", "-o json", "then map -e '[%line, %index, k2]'"]) {
    expect((await expectSameAsOneThread(`uniqBy k ${rest}`, input))["file merged"]).toBeGreaterThan(1);
  }
});

test("names with escapes that repeat from record to record keep their values and their spelling", async () => {
  const names = ["\\u0441\\u0443\\u043c\\u043c\\u0430", "\\u0441\\u0443\\u043c\\u043c\\u044b", "\\u044f".repeat(30)];
  const records = _.times(200, (index) => `{"${names[index % 50 === 49 ? 1 : 0]}":${index},"${names[2]}":1}`);
  const picked = records.map((_record, index) => (index % 50 === 49 ? "{}" : `{"${names[0]}":${index}}`));
  expect(await quietly("pick сумма", records.join("\n"))).toBe(picked.join("\n"));
  expect(await quietly(`sumBy ${"я".repeat(30)}`, records.join("\n"))).toBe("200");
});
