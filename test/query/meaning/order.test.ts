// What is ordered how, and the advice where that is probably not meant.

import { describe, expect, test } from "vitest";
import { jsontool, partialResults, quietly } from "../../support/in-process";
import { expectSameAsOneThread } from "../../support/threads";

const column = (values) =>
  values
    .split("|")
    .map((value) => `{"v":${value}}\n`)
    .join("");

test.each([
  ['"2026-03-10T10:15:00.500Z"', 'v > "2026-03-10T10:15:00Z"', true],
  ['"2026-03-10T10:15:00Z"', 'v > "2026-03-10T11:00:00+01:00"', true],
  ['"10 Mar 2026 10:15"', '"2026-03-10 10:14" < v', true],
  ['"2026-03-10T10:15:00Z"', 'v > "2026-03-10"', true],
  ['"1.9.0"', 'v >= "1.10.0"', false],
  ['"1.10"', 'v > "v1.9"', true],
  ["1.10", 'v > "1.9.0"', true],
  ['"1.0.0-rc.1"', 'v < "1.0.0"', true],
  ['"latest"', 'v > "1.0.0"', true],
  ['"31.12.2025"', 'v > "01.01.2026"', true],
  ['"01.02.2026"', 'v > "1.1.2026"', false],
])("with %s, %s is %s", async (value, formula, expected) => {
  expect(await quietly(["map", "--no-notes", "-e", formula], column(value))).toBe(String(expected));
});

describe("blanks among numbers", () => {
  test.each([
    ['"9"|""|"10"', '"9"', '"10"'],
    ['""|"-"|3|"N\\/A"|null|"null"|-1', "-1", "3"],
    ['"b"|""|"a"', '""', '"b"'],
    ['"NA"|"DE"|"FR"', '"DE"', '"NA"'],
    ['1|"null"|"abc"', "1", '"null"'],
    ['""|"NA"', '""', '"NA"'],
    ['"2026-03-01"|""', '"2026-03-01"', '""'],
  ])("the extremes of %s are %s and %s", async (values, least, greatest) => {
    const outputOf = async (command, input = column(values)) => (await jsontool(command, input)).stdout.trim();
    const expected = `{"a":${least},"b":${greatest}}`;
    expect(await outputOf("aggregate 'a=min(v),b=max(v)'")).toBe(expected);
    expect(await outputOf("pick 'a=min(l),b=max(l)'", `{"l":[${values.replaceAll("|", ",")}]}`)).toBe(expected);
    for (const key of ["v", "(v??null)"]) {
      expect([await outputOf(`minBy ${key} then map v`), await outputOf(`maxBy ${key} then map v`)]).toEqual([
        least,
        greatest,
      ]);
    }
    const parts = await partialResults("maxBy v", values.split("|").map(column));
    expect(await outputOf("combine then map v", parts)).toBe(greatest);
  });

  test("a group with only blanks has no extreme if the others hold numbers", async () => {
    expect(await quietly("aggregate 'm=max(v)' --by k then map m -o json", '{"k":1,"v":"7"}{"k":2,"v":""}')).toBe(
      '["7",null]',
    );
  });

  test.each(["sortBy v:num", "sortBy v:num:desc"])("come last under %s", async (command) => {
    expect(await quietly(`${command} then takeRight 2 then map v -o json`, column('""|"9"|"NA"|10'))).toBe('["","NA"]');
  });

  test.each(["maxBy v", "minBy v:desc", "maxBy k,v", "aggregate 'max(v),min(v),sum(b),mean(b)' --by k", "sortBy v"])(
    "%s is the same on threads",
    async (command) => {
      const valueAt = (index) => (index % 97 === 96 ? "NA" : index % 7 === 0 ? "" : String((index * 37) % 1000));
      const records = Array.from({ length: 2000 }, (_, index) => ({
        k: index % 5,
        v: valueAt(index),
        b: index === 1500 ? 2 : index % 3 === 0,
      }));
      const segments = await expectSameAsOneThread(command, records.map((record) => JSON.stringify(record)).join("\n"));
      expect(segments["file merged"]).toBeGreaterThan(10);
    },
  );
});

test.each([
  ["sortBy v", '"10"|null|"9"', /^jsontool: warning: v is ordered as text, but holds numbers.*v:num/s],
  ["sortBy v", '"10"|""|"9"', /^jsontool: v is ordered as text, but holds numbers.*v:num/s],
  ["sortBy v", '"10"|9', /^jsontool: v is ordered as text.*v:num/s],
  ["sortBy v", '"1,200"|"999"', /separators.*--decimal \./s],
  ["sortBy v", '"1.200,5"|"9,5"', /separators.*--decimal ,/s],
  ["sortBy v:num", '"v0.10.0"', /versions.*v:version/s],
  ["sortBy v:num", '"abc"', /no v is a number/],
  ["maxBy v", '"31/12/2023"|"01/02/2024"', /dates.*parseTime\(v, "%d\/%m\/%Y"\)/s],
  ["maxBy v", '"9"|"NA"', /warning: v: skipped 1 placeholder.*"NA" at in:2/],
  ["maxBy v", '"9"|"many"', /^jsontool: v holds both numbers and text/],
  ["aggregate 'max(v)'", '"900ms"|"1m30s"', /durations.*toSeconds\(v\)/s],
  ["aggregate 'min(v)'", '"250m"|2', /sizes.*toQuantity\(v\)/s],
  ["aggregate 'sort(v)'", '"1.5 GB"|"900 MB"', /sizes/],
  ["check --sorted v", '"1.10.0"|"1.9.0"', /versions/],
  ["sortedIndexOf x -p v", '"1.10.0"|"1.9.0"', /versions/],
  [`count -e 'v > "9"'`, '"10"', /to compare numbers, write -w 'v > 9'/],
  [`count -w 'v>"1.9.0"'`, '"1.10.0"', /to compare versions, write -w 'v>1.9.0'/],
  ["count -w v>01.01.2026", '"31.12.2025"', /dates.*parseTime/s],
  ["count -w v.a>%{v.b}", '{"a":"1h","b":"5m"}', /durations/],
  ["sortBy v[]", "[1]|[3,2]", /v\[\] has several values.*the first, 3/],
  ["sortBy v:duration", '"1s"|5', /warning: v: 1 value could not be ordered, such as 5/],
  ["count -w v>1s", '"2s"|5', /warning: v>1s: 1 value could not be compared.*-e 'v>1s'/s],
  ["count -w (v-1)>5m", "5", /-e '\(v-1\)>5m'/],
  ["aggregate 'percentile(v, 0.95)'", "1", /write 95/],
  ["map 'extract(v, /a/g)'", '"a"', /first match/],
  ...[
    "count -p v",
    "count -e v",
    "count -e !v",
    "count -e 'v && 1'",
    "map '(v ? 1 : 0)'",
    "count -w (v)",
    "aggregate count(v)",
    "aggregate every(v)",
    "map 'some([v])'",
  ].map((command) => [command, '"x"|"False"', /^jsontool: text is truthy, so .* took "False" at in:2 for true/]),
])("%s on %s is advised", async (command, values, expected) => {
  expect((await jsontool(command, column(values))).stderr).toMatch(expected);
});

test.each([
  ["sortBy v", '"Ada"|"007"|"Bob"|"1.2.3"'],
  ["sortBy v", '9|"b"|null|true'],
  ["sortBy v:version", '"1.10"|"1.9"'],
  ["sortBy v:num", '"NA"|"7"|""'],
  ["maxBy v", '"NA"|"DE"'],
  ["maxBy v", '"2026-03-01"|"2026-03-02"'],
  ["aggregate 'max(v)'", '"9"|""|10'],
  [`count -e 'v > "m"'`, '"10"|"z"'],
  ["count -e 'v == true || v == null'", '"false"'],
  ["aggregate 'percentile(v, 1)'", "1"],
])("%s on %s gets no advice", async (command, values) => {
  expect((await jsontool(command, column(values))).stderr).toBe("");
});

test.each([
  [
    "toSeconds",
    {
      "1m30s": 90,
      "1.5h": 5400,
      "-250ms": -0.25,
      "3µs": 0.000003,
      PT1M30S: 90,
      "P1DT0,5S": 86400.5,
      P2W: 1209600,
      5: null,
      P1M: null,
      "1m 30s": null,
      "": null,
      PT: null,
    },
  ],
  [
    "toQuantity",
    {
      "250m": 0.25,
      "512Mi": 536870912,
      "1.5 GB": 1.5e9,
      "2KiB": 2048,
      "10mb": 1e7,
      "1e3": 1000,
      "100B": 100,
      "5n": 5e-9,
      "1E": 1e18,
      GB: null,
      "5 apples": null,
    },
  ],
])("%s reads text", async (name, expected) => {
  const { stdout } = await jsontool(`map ${name}(.)`, JSON.stringify(Object.keys(expected)));
  expect(JSON.parse(stdout)).toEqual(Object.values(expected));
});

test("durations and quantities order by what they stand for", async () => {
  expect(await quietly("sortBy v:duration:desc -w v>1s then map v -o json", column('"999ms"|"PT15S"|"1m30s"'))).toBe(
    '["1m30s","PT15S"]',
  );
  expect(await quietly("maxBy v:quantity then map v", column('"900Mi"|"1Gi"|"250m"|2'))).toBe('"1Gi"');
});

test.each([
  [['"9e999999"', '"abc"', '"5"', '"abd"'], '["5","abd"]'],
  [['"12345678901234567890123.5"', '"2026-03-01T10:00:00Z"', '"b"', "1e30"], '["12345678901234567890123.5","b"]'],
])("a long number that is the extreme so far meets the others of %j in their order", async (values, extremes) => {
  expect(await quietly("aggregate 'a=min(.),b=max(.)' then map -e [a,b] --no-notes", values.join("\n"))).toBe(extremes);
});
