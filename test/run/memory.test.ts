// A process may run many times: in the tests, and under --wait.
import { expect, test } from "vitest";
import { allocateForGood, release } from "../../src/kernel/heap";
import { jsontool } from "../support/in-process";

/** Larger than any gap, so it lands behind all that is in use. */
const PROBE_SIZE = 64 * 2 ** 20;

function endOfUsedMemory() {
  const address = allocateForGood(PROBE_SIZE);
  release(address, PROBE_SIZE);
  return address;
}

test.each([
  ["a run", "sortBy a then uniqBy a then count", "1\n"],
  ["an attempt of --wait", "uniqBy a then every -p a --wait 1h", "true\n"],
])("%s gives its memory back", async (_, command, stdout) => {
  const run = async () => expect(await jsontool(command, `{"a":"${"x".repeat(500_000)}"}`)).toMatchObject({ stdout });
  await run();
  const afterOne = endOfUsedMemory();
  for (let count = 0; count < 10; count++) await run();
  expect(endOfUsedMemory()).toBe(afterOne);
});
