import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { onTerminal, shell } from "../support/shell";

/** The pager marks each line. The terminal has 24 rows. */
async function shown(command, pager = "sed s/^/paged:/") {
  const line = `seq 100 > long; seq 5 > short; export PAGER='${pager}'; ${command}`;
  return (await shell(onTerminal(line), scratch())).stdout.replaceAll("\r", "");
}

test.each([
  ["jsontool view long", true],
  ["jsontool view < long", true],
  ["jsontool view short", false],
  ["jsontool view long --no-pager", false],
  ["jsontool view long | cat", false],
  ["jsontool take 100 -f long", false],
])("%s is paged: %s", async (command, isPaged) => {
  const output = await shown(command.replace("jsontool", "NO_COLOR=1 jsontool"));
  expect(output).toMatch(isPaged ? /^paged:1\n.*paged:100\n$/s : /^1\n2\n/);
});

test("messages wait until the pager has ended", async () => {
  expect(await shown("echo oops >> long; NO_COLOR=1 jsontool view long")).toMatch(
    /paged:100\njsontool: skipped 1 bad line/,
  );
});

test("leaving the pager ends the run", async () => {
  expect(await shown("seq 2000000 > long; NO_COLOR=1 jsontool view long; echo $?", "head -n 1")).toBe("1\n0\n");
});

test("a pager that cannot be run is an error", async () => {
  expect(await shown("jsontool view long; echo $?", "no-such-pager")).toMatch(/cannot run the pager.*\n2\n$/s);
});
