import { describe, expect, test } from "vitest";
import { jsontool, partialResults, quietly } from "../../support/in-process";
import { lines, scratch } from "../../support/scratch";
import { shell } from "../../support/shell";
import { expectSameAsOneThread } from "../../support/threads";

describe("a key with a name", () => {
  const input = '{"s":"a","t":"A","u":{"n":[1,2]}}\n{"s":"A","t":"b","u":{"n":[1]}}';

  test.each([
    ["countBy s=toUpper(s) -c", '{"s":"A","count":2}'],
    ["countBy 'n=u.n[]' -c then take 1", '{"n":1,"count":2}'],
    ["sumBy u.n[0] --by big=toUpper(s)", '{"big":"A","sum":2}'],
    [`aggregate n=count() --by '"a b"=toLower(s)'`, '{"a b":"a","n":2}'],
    ["stats u.n[0] --by x=toLower(s) then pick x", '{"x":"a"}'],
    ["groupBy x=toLower(s) then pick x,count", '{"x":"a","count":2}'],
    ["sortBy x=toLower(t):desc then take 1 then map t", '"b"'],
    ["uniqBy x=toLower(s) then count", "1"],
    ["countBy s==toUpper(s)", '{"false":1,"true":1}'],
    ["countBy s>=toUpper(s)", '{"true":2}'],
  ])("%s", async (command, expected) => {
    expect(await quietly(command, input)).toBe(expected);
  });

  test("is still a field that is called as the whole text", async () => {
    expect(await quietly("countBy a=b -c", '{"a=b":1}')).toBe('{"a=b":1,"count":1}');
  });

  test("is still a comparison if the first record has that field, with a note", async () => {
    const { stdout, stderr } = await jsontool("countBy t=toUpper(s) -o csv", input);
    expect(stdout).toBe("t=toUpper(s),count\ntrue,1\nfalse,1\n");
    expect(stderr).toContain("write 't == toUpper(s)'");
  });

  test.each([0, 1])("is decided by the first record on any threads, and in partial results", async (first) => {
    const records = lines(
      Array.from({ length: 1000 }, (_, index) => ((index === 0) === (first === 0) ? { s: "a", t: "A" } : { s: "b" })),
    );
    const command = "countBy t=toUpper(s)";
    expect((await expectSameAsOneThread(`${command} -c`, records))["file merged"]).toBeGreaterThan(1);
    const { stdout: line } = await jsontool(`${command} --partial`, records);
    expect(await quietly("combine -c", line)).toBe(await quietly(`${command} -c --no-notes`, records));
  });

  test("does not combine with the same text as a comparison", async () => {
    const parts = await partialResults("countBy t=toUpper(s)", ['{"s":"a"}', input]);
    expect(await jsontool("combine", parts)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("write =="),
    });
  });
});

describe("the keys of another file", () => {
  const files = {
    "main.json": '{"k":"cafe\u0301"}{"k":"STRASSE"}{"k":""}',
    "other.json": '{"k":"caf\\u00e9","n":1}{"k":"straße","n":2}{"k":"","n":3}',
    "main.csv": "k,j\n,y\n,x\n",
    "other.csv": "k,j,n\n,x,1\n,,2\n",
    "empty.json": '{"k":"","j":""}',
  };

  test.each([
    ["join other.json --on k --inner main.json then map n", "1\n3\n"],
    ["join other.json --on k --inner -i main.json then map n", "1\n2\n3\n"],
    ["count --in k=other.json:k main.json", "2\n"],
    ["count --not-in k=other.json:k -i main.json", "0\n"],
    ["join other.csv --on k --inner main.json then count", "0\n"],
    ["join other.json --on k --inner main.csv then count", "0\n"],
    ["count --in k=other.csv:k main.json", "0\n"],
    ["count --not-in k=other.json:k main.csv", "2\n"],
    ["join other.csv --on k,j --inner main.csv then map n", '"1"\n'],
    ["join other.csv --on k,j --inner empty.json then count", "0\n"],
    ["join other.json --on k --as k empty.json", '{"k":{"k":"","n":3},"j":""}\n'],
  ])("%s", async (command, stdout) => {
    expect(await shell(`jsontool ${command}`, scratch(files))).toMatchObject({ stdout, stderr: "", status: 0 });
  });
});
