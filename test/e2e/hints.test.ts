import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const hintsIn = (stderr) => stderr.match(/(?<=^ {2}hint: ).*/gm);

test.each(["map zzz", "count --at zzz", "sumBy zzz"])("a field's name starts no line under %s", async (command) => {
  const { stderr } = await shell(`jsontool ${command} in`, scratch({ in: '{"a\\nforged\\r\\u009b":[1]}' }));
  expect(stderr).toMatch(/a\\nforged\\r\\u009b/);
  expect(stderr).not.toMatch(/^\s*(hint: )?forged/m);
});

test("each of several hints has its own line", async () => {
  const { stderr } = await shell("jsontool every -w levle!=2 in", scratch({ in: '{"level":1}' }));
  expect(hintsIn(stderr)).toEqual(["did you mean level?", expect.stringContaining("if you mean it as it is")]);
});

test.each([
  ["empty", false],
  ["-", true],
  ["<(:)", true],
])("in an edit, the empty FILE %s gets a hint about pipes: %s", async (file, isPipe) => {
  const folder = scratch({ in: '{"a":1}', empty: "" });
  const { stderr } = await shell(`jsontool join ${file} --on a --in-place in`, folder);
  expect(stderr).toContain("--allow-empty");
  expect(stderr.includes("a pipe serves")).toBe(isPipe);
});
