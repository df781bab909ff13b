import _ from "lodash";
import { expect, test } from "vitest";
import { lines, scratch } from "../support/scratch";
import { expectSameAsOneThread } from "../support/threads";

const records = _.times(400, (n) => ({ n, kind: n % 7, tags: _.range(1 + (n % 3)), text: "é".repeat(n % 20) }));
const pretty = (data) => JSON.stringify(data, null, 2);
const wrappers = (size) => _.chunk(records, size).map((items, page) => ({ page, items }));

const FILES = {
  lines: [lines(records), ""],
  "an array": [JSON.stringify(records).replaceAll("},", "},\n"), ""],
  "an indented array": [pretty(records), ""],
  "lines with a prefix": [lines(records).replace(/^\{/gm, "web-1 | {"), "--lenient"],
  "an array and then documents": [`${pretty({ items: records })}\n${lines(wrappers(1))}`, "--at items"],
  "a wrapper on each line": [lines(wrappers(5)), "--at items"],
  "wrappers of which some records are passed over": [lines(wrappers(5)), "--at 'items[kind>2]'"],
  "UTF-16": [Buffer.from(`\ufeff${lines(records)}`, "utf16le"), ""],
};
const COMMANDS = [
  "rename kind=sort",
  "set kind 9 --when kind=3",
  "filter -w 'kind>1'",
  "reject -w n=30..300",
  "map tags",
  "unwind tags --no-notes",
];

const cases = Object.keys(FILES).flatMap((file) => COMMANDS.map((command) => [command, file]));

test.each(cases)("workers take part in `%s` on %s", async (command, file) => {
  const [contents, options] = FILES[file];
  const setting = { segmentSize: 1500, directory: scratch(), name: "in" };
  const segments = await expectSameAsOneThread(`${command} ${options} --in-place`, contents, setting);
  expect(Object.keys(segments).join()).toContain("merged");
});

test.each([
  ["records that are dropped as a side effect", "omit text -w kind=3 --dry-run", lines(records)],
  ["comments", "omit kind --from jsonc", pretty(records).replaceAll('"tags"', '// why\n"tags"')],
  ["a command that needs the order", "sortBy kind", lines(records)],
])("threads change nothing in an edit with %s", async (_, command, contents) => {
  await expectSameAsOneThread(`${command} --in-place`, contents, { directory: scratch(), name: "in" });
});

// Only a file that loses records is named in the warning. The main thread reads the first records, for its hint.
test.each([2200, 2400, 2600, 2800])("the loss of record %i counts, whichever thread saw it", async (n) => {
  const [contents, setting] = [lines(_.times(3000, (n) => ({ n }))), { directory: scratch(), name: "in" }];
  const segments = await expectSameAsOneThread(`reject -w n=${n} then omit none --in-place`, contents, setting);
  expect(segments["file merged"]).toBeGreaterThan(0);
});

test.each([
  ["a bad line", "set kind 9", lines(records).replace('"n":300,', '"n":300')],
  ["a record that cannot be changed", "rename kind=sort", lines(records).replace('"n":300,', '"sort":300,')],
])("threads change nothing in an edit that fails at %s", async (_, command, contents) => {
  const segments = await expectSameAsOneThread(`${command} --in-place`, contents, { directory: scratch(), name: "in" });
  expect(segments["file merged"]).toBeGreaterThan(0);
});

test("a segment whose journal is too large to send is left to the main thread", async () => {
  const setting = { segmentSize: 500_000, directory: scratch(), name: "in" };
  const segments = await expectSameAsOneThread("filter --in-place", "1\n".repeat(1_000_000), setting);
  expect(Object.keys(segments)).toEqual(["file read again"]);
});
