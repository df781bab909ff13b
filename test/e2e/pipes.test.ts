import { describe, expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { onTerminal, shell, start } from "../support/shell";

test("the main job names the offender and exits 1", async () => {
  expect(await shell("jsontool every --prop active users.json")).toEqual({
    stdout: "false\n",
    stderr: "jsontool: users.json:3: fails --prop active: found false\n",
    status: 1,
  });
});

test("an error has its place, an excerpt with a caret, and a hint", async () => {
  const { stderr, status } = await shell(String.raw`printf '[\n  {"山":1,}\n]' | jsontool count`);
  expect(status).toBe(2);
  expect(stderr.split("\n")).toEqual([
    'jsontool: <stdin>:2:10: expected a name in double quotes, found "}"',
    '  2 |   {"山":1,}',
    "    |           ^",
    "  hint: there is a trailing comma on line 2; read the file with --from jsonc",
    "",
  ]);
});

test.each(["cat", "gzip-by-line"])("a record reaches a pipe while the input is still open: %s", async (wrapper) => {
  const through = wrapper === "cat" ? "cat" : 'while read -r line; do echo "$line" | gzip; done';
  const run = start(`${through} | jsontool map .`);
  for (const record of ["1\n", "22\n"]) {
    await run.send(record);
    await run.shows(record);
  }
  run.child.stdin.end();
  expect(await run.ended).toMatchObject({ stdout: "1\n22\n", status: 0 });
});

test("a large record is given as soon as the input pauses", async () => {
  const run = start("exec jsontool map b");
  await run.send(`{"a":"${"x".repeat(3_000_000)}","b":"done"}\n`);
  await run.shows('"done"');
  run.child.stdin.end();
  expect((await run.ended).status).toBe(0);
});

test("a verdict does not wait for the input to end", async () => {
  const run = start("exec jsontool some -p a");
  await run.send('{"a":1}\n');
  expect(await run.ended).toMatchObject({ stdout: "true\n", status: 0 });
});

test("a closed stdout ends the run quietly, but files are still written whole", async () => {
  expect(await shell(`yes 1 | (jsontool view; echo "status $?" >&2) | head -n 1`)).toMatchObject({
    stdout: "1\n",
    stderr: "status 0\n",
  });
  const command =
    "set -o pipefail; seq 200000 | jsontool partition -w '.>100' --fail small | head -n 1 && wc -l < small";
  expect(await shell(command, scratch())).toMatchObject({
    stdout: expect.stringMatching(/^101\n\s*100\n$/),
    stderr: "",
    status: 0,
  });
});

test("a pipe that is large enough for a thread reads like a file", async () => {
  const folder = scratch({
    log: `${'{"a":1,"pad":"xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}\n'.repeat(900_000)}oops\n{"a":2}`,
  });
  const expected = { stdout: '{"1":900000,"2":1}\n', stderr: expect.stringContaining(":900001:1"), status: 2 };
  for (const command of [
    "cat log | jsontool countBy a -j 2",
    "jsontool countBy a -j 2 < log",
    "jsontool countBy a -j 2 log",
  ]) {
    expect(await shell(command, folder)).toEqual(expected);
  }
});

test("an unreadable file is reported, and the others are read", async () => {
  expect(await shell("jsontool count app.log nowhere app.log")).toEqual({
    stdout: "24\n",
    stderr: "jsontool: cannot read nowhere: no such file or directory\n",
    status: 2,
  });
});

test("--timeout ends a run that waits for input", async () => {
  expect(await start("exec jsontool count --timeout 50ms").ended).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("timed out"),
    status: 2,
  });
});

test.each([
  "echo 1 | jsontool count --fn '() => { for (;;); }'",
  ...(process.platform === "linux" ? ["mkfifo silent; jsontool count silent"] : []),
])("--timeout ends %s", async (command) => {
  expect(await shell(`${command} --timeout 200ms`, scratch())).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("timed out"),
    status: 2,
  });
});

test.runIf(process.platform === "linux")("it runs under a cap on address space", async () => {
  expect(await shell("ulimit -v 4000000; jsontool every -p name users.json")).toEqual({
    stdout: "true\n",
    stderr: "",
    status: 0,
  });
});

test.each([
  ["jsontool some log level=nope", "--where level=nope"],
  ["jsontool sortBy a.json < /dev/null", "needs KEYS"],
  ["jsontool view log >> log", "--in-place"],
  ["jsontool count log --out log", "replaced by a number"],
  ["jsontool view log --pretty --out new.ndjson", "several lines"],
])("%s is refused as a typo", async (command, complaint) => {
  expect(await shell(command, scratch({ log: "{}\n", "a.json": "" }))).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining(complaint),
    status: 2,
  });
});

describe("limits are refused under a cap on memory and processor time", () => {
  test.each([
    [`yes '[' | tr -d '\\n'`, "1,024"],
    [`(printf '"'; yes x | tr -d '\\n')`, "256 MiB"],
    [`yes x | tr -d '\\n'`, "256 MiB"],
  ])("%s", async (source, limit) => {
    const result = await shell(`${source} | (ulimit -t 60; ulimit -d 2500000; exec jsontool count --lenient)`);
    expect(result).toMatchObject({ stdout: "", stderr: expect.stringContaining(limit), status: 2 });
  });
});

describe("on a terminal", () => {
  test("JSON is coloured and indented, unless colour is turned off", async () => {
    expect((await shell(onTerminal("jsontool find -w id=1 users.json"))).stdout).toContain('\u001b[32m"Ada"');
    expect((await shell(onTerminal("NO_COLOR=1 jsontool find -w id=1 users.json"))).stdout).toContain(
      '{\r\n  "id": 1,',
    );
  });

  test("a count is redrawn as records come, and Ctrl-C leaves the result", async () => {
    const folder = scratch({ log: '{"k":"first"}\n' });
    const run = start(onTerminal("exec jsontool countBy k -f log"), folder);
    await run.shows("100.0%");
    await shell(`echo '{"k":"second"}' >> log`, folder);
    await run.shows("50.0%");
    await run.send("\x03");
    const { stdout, status } = await run.ended;
    expect(stdout.split("\u001b[J").at(-1)).toMatch(/first +1 +50.0%.*\r\nsecond +1 +50.0%/);
    expect(status).toBe(130);
  });

  test("long work shows its progress", async () => {
    const run = start(onTerminal("yes 1 | jsontool every"));
    await run.shows("MiB/s");
    await run.send("\x03");
    expect((await run.ended).stdout).not.toContain("true");
  });
});
