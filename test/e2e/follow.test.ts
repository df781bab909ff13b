import { appendFileSync, renameSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import * as sleeping from "../../src/base/sleep";
import { jsontool } from "../support/in-process";
import { scratch } from "../support/scratch";
import { onTerminal, start } from "../support/shell";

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

test("--last starts at the last lines, and still sees a truncation", async () => {
  const folder = scratch({ log: 'bad\n{"n":1}\n{"n":2}\n' });
  const run = start("exec jsontool map n then take 2 -f --last 1 log", folder);
  await run.shows("2\n");
  writeFileSync(join(folder, "log"), '{"n":3}\n');
  expect(await run.ended).toMatchObject({ stdout: "2\n3\n", status: 0 });
});

test("what the files hold at the start comes in their order, and later they take turns", async () => {
  const many = (n) => `{"n":${n}}\n`.repeat(200_000);
  const folder = scratch({ fast: many(1), slow: '{"n":2}\n' });
  const run = start("exec jsontool map n then take 400002 -f fast slow", folder);
  await run.shows("2\n");
  run.child.kill("SIGSTOP");
  appendFileSync(join(folder, "fast"), many(3));
  appendFileSync(join(folder, "slow"), '{"n":4}\n');
  run.child.kill("SIGCONT");
  const { stdout } = await run.ended;
  expect(stdout.indexOf("2")).toBe(400_000);
  expect(stdout.indexOf("4")).toBeLessThan(stdout.lastIndexOf("3"));
});

test("--interleave orders what is there, and then waits for no file that is silent", async () => {
  const at = (...times) => times.map((n) => `{"ts":177235920${n},"n":${n}}\n`).join("");
  const folder = scratch({ a: at(1, 3), b: at(2, 4) });
  const run = start("exec jsontool map n -f --interleave a b", folder);
  await run.shows("4\n");
  appendFileSync(join(folder, "a"), at(5) + at(6).trim());
  await run.shows("5\n");
  run.child.kill("SIGINT");
  expect(await run.ended).toEqual({ stdout: "1\n2\n3\n4\n5\n6\n", stderr: "", status: 130 });
});

test("a name that a rotation has just taken away is waited for, but not for long", async () => {
  const path = join(scratch(), "log");
  const sleep = vi.spyOn(sleeping, "sleep").mockResolvedValue();
  expect(await jsontool(["view", "-f", path], [])).toMatchObject({ status: 2 });
  expect(sleep.mock.calls.reduce((total, [delay]) => total + delay, 0)).toBeLessThanOrEqual(2000);

  sleep.mockImplementationOnce(async () => writeFileSync(path, '{"n":2}\n'));
  expect(await jsontool(["map", "n", "then", "take", "1", "-f", path], [])).toMatchObject({
    stdout: "2\n",
    stderr: "",
    status: 0,
  });
});

test.each([
  ["sortBy ms", "sortBy needs all of its input"],
  ["view -o csv", "-o csv needs all of its rows"],
  ["count >/dev/null", "count needs all of its input"],
])("`%s` says on a terminal that it prints nothing yet", async (command, note) => {
  const run = start(onTerminal(`exec jsontool ${command} -f app.log`));
  await run.shows("before Ctrl-C");
  await run.send("\x03");
  expect((await run.ended).stdout).toContain(note);
});

test("a chain that ends by itself says no such thing", async () => {
  const { stdout } = await start(onTerminal("jsontool take 2 then sortBy ms then map ms -o csv -f app.log")).ended;
  expect(stdout).toBe("value\r\n14\r\n31\r\n");
});

test("a CSV file is followed with its header, also from its last lines and after a rotation", async () => {
  const folder = scratch({ "log.csv": "n,text\n1,a\n2,b\n" });
  const path = join(folder, "log.csv");
  const run = start("exec jsontool map n -r -f --last 1 log.csv", folder);
  await run.shows("2\n");
  appendFileSync(path, '3,"two\nlines"\n');
  await run.shows("3\n");
  renameSync(path, `${path}.1`);
  writeFileSync(path, "text,n\nd,4\n");
  await run.shows("4\n");
  run.child.kill("SIGINT");
  expect(await run.ended).toMatchObject({ stdout: "2\n3\n4\n", status: 130 });
});
