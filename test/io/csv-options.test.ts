import { describe, expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { expectSameAsOneThread } from "../support/threads";

const read = (options, text, name = "in.csv") => jsontool(`view ${options} -o json`, text, { name });
const rows = async (options, text, name = "in.csv") =>
  JSON.parse(await quietly(`view ${options} -o json`, text, { name }));

describe("--names", () => {
  test.each([
    [
      "1,a,x\n2,b,y\n",
      [
        { id: "1", k: "a", column3: "x" },
        { id: "2", k: "b", column3: "y" },
      ],
    ],
    ["\ufeff\n1;a", [{ id: "1", k: "a" }]],
    ["", []],
  ])("reads %j", async (text, expected) => {
    expect(await rows("--names id,k", text)).toEqual(expected);
  });

  test("keeps the lines, and works with --whole and --last", async () => {
    const run = (command) => quietly(`${command} --names n`, "1\n2\n3\n", { name: "in.csv" });
    expect(await run("map %line")).toBe("1\n2\n3");
    expect(await run("view --whole")).toBe('[{"n":"1"},{"n":"2"},{"n":"3"}]');
    expect(await run("map n --last 2")).toBe('"2"\n"3"');
  });

  test("names a first row that is too short", async () => {
    const { stdout, stderr, status } = await read("--names a,b,c", "1,2\n3,4,5\n");
    expect({ stdout, status }).toEqual({ stdout: '[{"a":"3","b":"4","c":"5"}]\n', status: 2 });
    expect(stderr).toMatch(/in.csv:1.*2 cells, but there are 3 columns.*--ragged/s);
  });

  test.each(["a,a", "a,,b"])("refuses %s", async (names) => {
    expect((await read(`--names ${names}`, "1,2\n")).status).toBe(2);
  });

  test.each([
    ["1,Ann\n2,Bo\n", true],
    ["ann@example.com,2026-03-01\nbo@example.com,2026-03-02\n", true],
    ["country,2025,2026\nDE,1.5,1.6\n", false],
    ["name,1,2\nAnn,x,y\n", false],
    ["id,name\n1,Ann\n", false],
  ])("is suggested for %j: %s", async (text, isSuggested) => {
    expect((await read("", text)).stderr.includes("--names")).toBe(isSuggested);
  });
});

test("--na makes just those cells null", async () => {
  expect(await rows("--na NA,N/A", 'a,b,c,d\nNA,"N/A",NAN,\n')).toEqual([{ a: null, b: null, c: "NAN", d: "" }]);
  expect(await rows("--na ''", "a,b\n,x\n")).toEqual([{ a: null, b: "x" }]);
});

test.each([
  [
    ",",
    {
      "1.234,50": "1234.50",
      "46,897": "46.897",
      "-1 234 567": "-1234567",
      "1\u202f234,5": "1234.5",
      12: "12",
      "0,5": "0.5",
      "1,5E+03": "1.5E+03",
    },
    ["01234", "1.5", "1.23.456", "1.234 567", "1234.567", "0.123", "1,", ",5", "1e5", "true", "+49"],
  ],
  [".", { "46,897": "46897", "1,234.50": "1234.50", "1'000": "1000", "1.5": "1.5" }, ["1,5", "1.2.3", "007", "1,2345"]],
])("--decimal %s reads numbers, and leaves other cells", async (mark, numbers, others) => {
  const text = `k;v\n${[...Object.keys(numbers), ...others].map((cell) => `x;${cell}\n`).join("")}`;
  const expected = [...Object.values(numbers), ...others.map((cell) => JSON.stringify(cell))];
  expect(await quietly(`map v --no-notes --decimal ${mark}`, text, { name: "in.csv" })).toBe(expected.join("\n"));
});

test("--decimal . still notes a decimal comma", async () => {
  expect((await read("--decimal .", "a;b\n1,234;1\n1;12,5\n")).stderr).toMatch(/in.csv:3: "12,5".*--decimal ,/s);
});

test("--decimal , does not take that for the separator of one column", async () => {
  expect(await rows("--decimal ,", "price\n1,5\n2,25\n")).toEqual([{ price: 1.5 }, { price: 2.25 }]);
});

test("--ragged takes short and long rows, and still skips blank ones", async () => {
  expect(await rows("--ragged", "a,column3\n1\n  \n2,3,4\n5,6\n\x1a")).toEqual([
    { a: "1" },
    { a: "2", column3: "3", column3_: "4" },
    { a: "5", column3: "6" },
  ]);
});

test.each(["view", "countBy column4"])("%s with all these options is the same on threads", async (command) => {
  const text = Array.from({ length: 3000 }, (_, row) =>
    [row, "1.234,5", "NA", "x", "y"].slice(0, row === 2000 ? 5 : 2 + (row % 3)).join(";"),
  ).join("\n");
  const segments = await expectSameAsOneThread(
    `${command} --names a,b,c --delimiter ';' --ragged --na NA --decimal ,`,
    text,
    { name: "in.csv" },
  );
  expect(segments["file merged"]).toBeGreaterThan(5);
});

test("several rows are no title if that would leave no record", async () => {
  expect(await rows("", "tag\nred\nblue\na;b\n")).toEqual([{ tag: "red" }, { tag: "blue" }, { tag: "a;b" }]);
});

describe("in TSV", () => {
  test("quotes around a comma are a spreadsheet's only with CRLF", async () => {
    expect(await rows("", 'n\tcity\r\n1\t"London, UK"\r\n2\t"Paris"\r\n', "in.tsv")).toEqual([
      { n: "1", city: "London, UK" },
      { n: "2", city: '"Paris"' },
    ]);
    const { stdout, stderr } = await read("", 'n\tcity\n1\t"London, UK"\n', "in.tsv");
    expect(JSON.parse(stdout)).toEqual([{ n: "1", city: '"London, UK"' }]);
    expect(stderr).toMatch(/in.tsv:2.*keeps its quotes.*--from csv/s);
  });

  test("a stray quote fuses no whole lines, but a cell may still hold a line break", async () => {
    expect(await rows("", 'id\tt\ty\n1\t"Open\ta\n2\tb\tb\n3\t12"\tc\n4\t"two\nlines"\td\n', "in.tsv")).toEqual([
      { id: "1", t: '"Open', y: "a" },
      { id: "2", t: "b", y: "b" },
      { id: "3", t: '12"', y: "c" },
      { id: "4", t: "two\nlines", y: "d" },
    ]);
  });

  test.each([
    ["C:\\temp", true],
    ["\\\\nas\\reports", true],
    ["C:\\\\temp", false],
    ["C:\\temp\\data", false],
    ["a\\tb", false],
  ])("%s gets a note on its escapes: %s", async (cell, isNoted) => {
    expect((await read("", `p\tn\n${cell}\t1\n`, "in.tsv")).stderr.includes("Windows path")).toBe(isNoted);
  });
});
