// When reading may stop, and when it has found enough to give a result.
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";

test.each([
  ["take 1", "1\n{oops\n", "1"],
  ["take 1", "[\n1,\n2,\n{oops\n", "[1]"],
  ["some", "[\n1,\n2,\n{oops\n", "true"],
])("%s ignores a fault after the deciding record of %j", async (command, input, expected) => {
  expect(await quietly(command, input)).toBe(expected);
});

test.each([1, 300_000, 3_000_000])(
  "a record of %i letters before the cut in a gzip stream can decide",
  async (size) => {
    expect(await quietly("some", gzipSync(`0\n"${"x".repeat(size)}"\n`).subarray(0, -4))).toBe("true");
  },
);

test("a zstd frame needs no checksum", async () => {
  const header = Buffer.from("28b52ffd2004210000", "hex");
  expect(await quietly("view", Buffer.concat([header, Buffer.from("1\n2\n")]))).toBe("1\n2");
});

test("a fault far into a wrapper is a broken document, even under --lenient", async () => {
  const input = `{"rows":[1]}\n{"pad":[\n${"1,\n".repeat(1_000_000)}oops\n`;
  expect(await jsontool("count --at rows --lenient", input)).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("in:1000003:1"),
    status: 2,
  });
});

test.each([
  ["every", "", "holds no JSON at all"],
  ["none", " \n", "holds no JSON at all"],
  ["count --from json", "", "needs one document"],
  ["count --lenient", "Bad Gateway\n", "in:1:1"],
  ["count", "\uffe5 1\n", "in:1:1"],
  ["count", Buffer.from("1\0\0\0\n\0\0\0"), "UTF-32"],
  ["count --at **.rows", `${'{"a":'.repeat(1100)}1${"}".repeat(1100)}`, "1,024"],
])("%s gives no result for input %#", async (command, input, reason) => {
  expect(await jsontool(command, input)).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining(reason),
    status: 2,
  });
});

test.each([
  ["every --allow-empty", "", "true"],
  ["count --from json --allow-empty", "", "0"],
  ["count --from json", "[]", "0"],
  ["count --at rows", "", "0"],
  ["count --at rows --lenient", '{"rows":[]}\nBad Gateway\n', "0"],
])("%s on %j gives %s", async (command, input, expected) => {
  expect(await jsontool(command, input)).toMatchObject({ stdout: `${expected}\n`, status: 0 });
});

test.each([
  ["count", '{"a":1}'],
  ["count --at .", "[1]"],
])("%s does not warn that an NDJSON file of %s is one array", async (command, input) => {
  expect(await quietly(command, input, { name: "in.ndjson" })).toBe("1");
});

test.each([
  ["a document has no bad lines to skip", "count --from json --lenient", "{oops\n1\n", ""],
  ["a cut-off last line after a pretty record costs only itself", "count", '{\n"a":1\n}\n{"a":\n', "1\n"],
  ["a cut-off array that opens NDJSON costs only its line", "count --from ndjson", '[1,\n{"a":1}\n{"a":2}\n', "2\n"],
])("%s", async (_, command, input, stdout) => {
  expect(await jsontool(command, input)).toMatchObject({ stdout, status: 2 });
});
