import { appendFileSync, renameSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { start } from "../support/shell";

/** Starts following `log`, which holds the record 1 and then `rest`. */
async function following(rest = "") {
  const folder = scratch({ log: `{"n":1}\n${rest}`, other: "" });
  const run = start("exec jsontool map n -f log other", folder);
  await run.shows("1\n");
  const finish = async (last) => {
    await run.shows(`${last}\n`);
    run.child.kill("SIGINT");
    return run.ended;
  };
  return { ...run, finish, path: (name) => join(folder, name) };
}

test("a half-written record waits for its end, while other files go on", async () => {
  const { path, shows, finish } = await following('{"n":');
  appendFileSync(path("other"), '{"n":2}\n');
  await shows("2\n");
  appendFileSync(path("log"), '3}\n{"n":');
  expect(await finish(3)).toEqual({ stdout: "1\n2\n3\n", stderr: "", status: 130 });
});

test("after a rotation, both the new file and late writes to the old one are read", async () => {
  const { path, shows, finish } = await following();
  appendFileSync(path("log"), '{"n":2}\n');
  renameSync(path("log"), path("log.1"));
  writeFileSync(path("log"), '{"n":3}\n');
  await shows("3\n");
  appendFileSync(path("log.1"), '{"n":4}\n');
  expect(await finish(4)).toMatchObject({ stdout: "1\n2\n3\n4\n", status: 130 });
});

test("a file that is rewritten longer than it was is read from the top", async () => {
  const { path, finish } = await following();
  writeFileSync(path("log"), '{"n":2,"pad":0}\n{"n":3}\n');
  expect(await finish(3)).toMatchObject({ stdout: "1\n2\n3\n", status: 130 });
});

test.each([
  ['2}\n{"n":3}\n', "1\n2\n3\n", "truncated"],
  ['{"n":3}\n', "1\n3\n", "cut off"],
])("a record that a truncation splits is joined only if its rest follows: %j", async (next, stdout, message) => {
  const { path, shows, finish } = await following('{"n":');
  truncateSync(path("log"));
  await shows("truncated", "stderr");
  appendFileSync(path("log"), next);
  expect(await finish(3)).toMatchObject({ stdout, stderr: expect.stringContaining(message) });
});

test("Ctrl-C gives the whole records that were waiting for more", async () => {
  const { finish } = await following('{"n":\n{"n":2}\n{"n":3}');
  expect(await finish(1)).toMatchObject({
    stdout: "1\n2\n3\n",
    stderr: expect.stringContaining("log:2:6"),
    status: 130,
  });
});
