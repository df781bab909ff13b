import { expect, test } from "vitest";
import { Text } from "../../src/io/editing/storage";

const textOf = (content) => {
  const bytes = Buffer.from(content);
  return new Text({ size: bytes.length, read: (target, position) => bytes.copy(target, 0, position) });
};

test.each([
  ["no text", ""],
  ["empty lines", "\n\na\n"],
  ["breaks on both sides of a page's edge", `${"a".repeat(4095)}\n\n${"b".repeat(4095)}\nc`],
  ["lines of several pages", `${"a".repeat(9000)}\n${"b".repeat(9000)}`],
])("the start and end of the line are found from every offset, with %s", (_, content) => {
  const text = textOf(content);
  const offsets = Array.from({ length: content.length + 1 }, (_, offset) => offset);
  expect(offsets.map((offset) => [text.lineStart(offset), text.lineEnd(offset)])).toEqual(
    offsets.map((offset) => [
      content.slice(0, offset).lastIndexOf("\n") + 1,
      content.indexOf("\n", offset) + 1 || content.length,
    ]),
  );
});
