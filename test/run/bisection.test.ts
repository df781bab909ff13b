// Bisection skips lines unread, which is right only if each line is a record that the command would have seen.
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines, scratch } from "../support/scratch";
import { shell } from "../support/shell";

const timeAt = (second) => new Date(Date.UTC(2026, 2, 1, 10, 0, second)).toISOString();
const RECORDS = Array.from({ length: 2000 }, (_, id) => ({ id, time: timeAt(id), level: id % 2 ? "error" : "info" }));
const LOG = lines(RECORDS);
const SEARCH = "sortedIndexOf 1499 -p id";

test.each([
  ["", "1499"],
  ["-w id>=1000", "499"],
  ["--level error", "749"],
  [`--since ${timeAt(1200)}`, "299"],
])("a search with %j counts only the chosen records", async (options, index) => {
  expect(await quietly(`${SEARCH} ${options}`.trim(), LOG, { name: "in.ndjson" })).toBe(index);
});

test("a search does not count the lines that --lenient skips", async () => {
  const result = await jsontool(`${SEARCH} --lenient`, `starting\n${LOG}`, { name: "in.ndjson" });
  expect(result).toMatchObject({ stdout: "1499\n", status: 0 });
});

test("a search counts on through several files", async () => {
  const folder = scratch({ "a.ndjson": lines(RECORDS.slice(0, 1000)), "b.ndjson": lines(RECORDS.slice(1000)) });
  expect(await shell(`jsontool ${SEARCH} a.ndjson b.ndjson`, folder)).toEqual({
    stdout: "1499\n",
    stderr: "",
    status: 0,
  });
});

test("a search under --at counts elements, not lines", async () => {
  const pairs = lines(
    Array.from({ length: 1000 }, (_, line) => ({ id: 0, rows: RECORDS.slice(2 * line, 2 * line + 2) })),
  );
  expect(await quietly(`${SEARCH} --at rows`, pairs, { name: "in.ndjson" })).toBe("1499");
});

test.each([
  ["an array on each line", lines(Array.from({ length: 1000 }, (_, line) => [2 * line, 2 * line + 1]))],
  ["an element on each line", `[\n${RECORDS.map(({ id }) => id).join("\n,\n")}\n]`],
])("a file with %s is not bisected", async (_, input) => {
  expect(await quietly("sortedIndexOf 1499", input)).toBe("1499");
});

test("a search does not count blank lines", async () => {
  const spaced = LOG.replaceAll("\n", "\n \t\n\n");
  expect(await quietly(SEARCH, spaced, { name: "in.ndjson" })).toBe("1499");
});

test("lines of any length are bisected", async () => {
  const long = lines(RECORDS.slice(0, 9).map((record) => ({ ...record, pad: "x".repeat(300_000) })));
  expect(await quietly("sortedIndexOf 6 -p id", `never read\n${long}`, { name: "in.ndjson" })).toBe("7");
});

test("a log is read whole unless --assume-sorted is given", async () => {
  expect(await quietly(`count --since ${timeAt(1990)}`, lines(RECORDS.toReversed()))).toBe("10");
});

test("a record without a time does not send the bisection the wrong way", async () => {
  const gappy = lines(RECORDS.map((record) => (record.id % 4 === 1 ? record : { id: record.id })));
  const { stdout } = await jsontool(`count --assume-sorted --since ${timeAt(400)} --until ${timeAt(1600)}`, gappy);
  expect(stdout).toBe("300\n");
});

test.each([`--since ${timeAt(5000)}`, `--until ${timeAt(-5)}`])(
  "a log with nothing %s is not empty input",
  async (range) => {
    const result = await jsontool(`none -w level=error --assume-sorted ${range}`, LOG);
    expect(result).toMatchObject({ stdout: "true\n", status: 0 });
  },
);

test("after a bisection, %line is missing rather than a byte offset", async () => {
  const { stdout } = await jsontool(`pick id,%line --assume-sorted --since ${timeAt(1999)}`, LOG);
  expect(stdout).toBe('{"id":1999}\n');
});

test.each([" ", "\t"])("a search counts lines that end in a long run of %j", async (blank) => {
  const padded = LOG.replaceAll("\n", `${blank.repeat(3000)}\n`);
  expect(await quietly(SEARCH, padded, { name: "in.ndjson" })).toBe("1499");
});

test("a search reads on past records without its path, to warn of a typo", async () => {
  expect(await jsontool("sortedIndexOf 2 -p idd", '[{"id":1},{"id":2}]')).toMatchObject({
    stdout: "-1\n",
    stderr: expect.stringContaining("no record has idd"),
  });
});

test.each([
  ["sortedIndexOf 2", "[\n1,\n3,\noops", "-1\n"],
  ["sortedLastIndexOf 1", "[\n1,\nnull,\noops", "0\n"],
])("%s stops once the answer is known", async (command, input, stdout) => {
  expect(await jsontool(command, input)).toMatchObject({ stdout, stderr: "" });
});

test("a line that holds an array is not taken for one record", async () => {
  const pages = lines(Array.from({ length: 1000 }, (_, line) => [{ id: 2 * line }, { id: 2 * line + 1 }]));
  expect(await quietly(`sortedIndexOf '{"id":1499}'`, pages)).toBe("1499");
});
