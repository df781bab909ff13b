// Where check could pass what it should not, or fail what it should pass.
import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

test.each([
  ["-p a", "[]", 1],
  ["-p a --allow-empty", "[]", 0],
  ["--unique t[]", '{"t":[null,1]} {"t":[null,2]}', 0],
  ["--unique t[]", '{"t":[1]} {"t":[1,2]}', 1],
])("check %s of %s exits with %i", async (rules, input, status) => {
  expect((await jsontool(`check ${rules}`, input)).status).toBe(status);
});

test("a repeated key is traced to the file that had it first", async () => {
  const { stdout } = await shell("jsontool check --unique . a b", scratch({ a: "1\n", b: "2\n2\n" }));
  expect(stdout).toContain("it is first at b:1");
});

test.each([
  ["--in id=other:key", '{"id":1}', "no record has key"],
  ["--schema other", "[]", "must be an object or a boolean"],
  ["--rules other", "rules:\n  - { where: id=1, wehn: id=2 }", "wehn"],
  ["--rules other", "rules:\n  - id=1", "other:2"],
])("check %s gives no verdict when that file holds %j", async (rule, other, reason) => {
  expect(await shell(`jsontool check ${rule} in`, scratch({ in: '{"id":1}', other }))).toEqual({
    stdout: "",
    stderr: expect.stringContaining(reason),
    status: 2,
  });
});
