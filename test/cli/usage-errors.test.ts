// Command lines that could be run somehow, but would then answer another question than the one meant.
import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";

test.each([
  ["check -p a -p b --any", "check has no --any"],
  ["check --in a=other", "--in needs PATH=FILE:PATH"],
  ["stats a --bucket 5", "--bucket needs a key"],
  ["countBy a --bucket 0", "--bucket"],
  ["unwind t[].u", "several arrays"],
  ["pick =a", "has no new name"],
  ["map ''", "a path is empty"],
  ["map t[0", "t[0"],
  ["map t[0:2]", "t[0:2]"],
  ["view --at %key", "--at cannot take"],
  ["filter -w =1", "the condition =1"],
  ["filter -w !a", "the condition !a"],
  [`filter -m '["a"]'`, "--match needs"],
  [`filter -m '["a",1,2]'`, "--match needs"],
  ["filter -m [true,1]", "--match needs"],
  ["filter --fn 5", "--fn 5 is not a function"],
  ["filter --fn 'function* () {}'", "cannot be async or a generator"],
  ["view --since 2026-03-02 --until 2026-03-01", "--since 2026-03-02"],
  ["view --level loud", "--level loud"],
])("%s is refused", async (command, reason) => {
  expect(await jsontool(command, '{"a":1,"t":[{"u":[1]}]}')).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining(reason),
    status: 2,
  });
});
