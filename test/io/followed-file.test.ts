import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FollowedFile } from "../../src/io/input/following";
import { scratch } from "../support/scratch";

test("a name that a rotation took away before it was opened is read once it is back", () => {
  const path = join(scratch(), "log");
  const file = new FollowedFile(path);
  expect([file.isReplaced, file.read().length]).toEqual([false, 0]);
  writeFileSync(path, "1\n");
  expect([file.isReplaced, file.read().toString(), file.isReplaced]).toEqual([false, "1\n", false]);
  file.close();
});

test("any other reason not to open it is an error", () => {
  expect(() => new FollowedFile(join(scratch({ file: "" }), "file/log"))).toThrow("not a directory");
});
