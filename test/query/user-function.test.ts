import { expect, test } from "vitest";
import { quietly } from "../support/in-process";

test.each([
  ["u => _.kebabCase(u.name)", '"ann-lee"'],
  ["_.size", "1"],
  ["_ => _.name", '"Ann Lee"'],
])("--fn %s gives %s", async (source, result) => {
  expect(await quietly(["map", "--fn", source], '{"name":"Ann Lee"}')).toBe(result);
});
