import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { quietly } from "../support/in-process";
import { lines, scratch } from "../support/scratch";
import { onTerminal, shell, start } from "../support/shell";

const logged = async (records, columns = 80, command = "view") =>
  (await quietly(`${command} -o log`, records, { terminal: { columns, rows: 24 } })).split("\n");

const CRASH = {
  level: "error",
  msg: "boom\nagain",
  err: { stack: "Error: boom\n\tat f (a.js:1)\u001b[2J\n" },
  trace: ["a.php:1", "b.php:2"],
  out: "one line\n",
};

test("traces stand on their own indented lines, but only on a terminal", async () => {
  expect(await logged(lines([CRASH]))).toEqual([
    'ERROR boom out="one line\\n"',
    "    again",
    "  err.stack:",
    "    Error: boom",
    "        at f (a.js:1)\\u001b[2J",
    "  trace:",
    "    a.php:1",
    "    b.php:2",
  ]);
  expect(await quietly("view -o log", lines([CRASH]))).not.toContain("\n");
});

test("a long line breaks between words, and stays one line", async () => {
  const [line, ...more] = await logged(
    lines([{ msg: "one two three", id: 123456, n: 1234, long: "x".repeat(20) }]),
    20,
  );
  expect(more).toEqual([]);
  expect(line.match(/.{1,20}/g).map((row) => row.trimEnd())).toEqual([
    "one two three",
    "    id=123456 n=1234",
    " long=xxxxxxxxxxxxxx",
    "xxxxxx",
  ]);
});

test("several files are labelled, without the folder that they share", async () => {
  expect(await logged(['{"msg":"a"}', '{"msg":"b"}'])).toEqual(["0-in a", "1-in b"]);
});

test.each([
  ["filter -i -w 'msg~time.?out'", ["Timeout", "time-out"]],
  ["filter -w '**~db$'", ["db"]],
  ["view -w 'ms>5' -w level=warn", ["WARN", "30"]],
  ["filter --any -w ms=1 -w 'req.*=b'", ["b"]],
  ["filter -e 'ms > 5' then pick ms,host", ["30"]],
  ["filter -w ms!=1 --fn 'r => r.ms'", []],
  ["reject -w ms=1", []],
])("%s marks %j", async (command, expected) => {
  const record = { level: "warn", msg: "Timeout, time-out", host: "main-db", ms: 30, req: { x: "a", y: "b" } };
  const { stdout } = await shell(onTerminal(`jsontool ${command} -o log in`, 120), scratch({ in: lines([record]) }));
  const marked = stdout.split("\x1b[7m").slice(1);
  expect(stdout).toContain("main-");
  expect(marked.map((text) => stripVTControlCharacters(text.split("\x1b[27m")[0]).trim())).toEqual(expected);
});

test("chosen rows of a summary are live under -f", async () => {
  const folder = scratch({ in: lines(["a", "a", "b"]) });
  const run = start(onTerminal("jsontool countBy . then sortBy count then take 1 -f in", 30), folder);
  await run.shows("b          1   33.3%");
  appendFileSync(join(folder, "in"), lines(["b", "b"]));
  await run.shows("a          2   40.0%");
  await run.send("\x03");
  expect((await run.ended).status).toBe(130);
});

test("a line of text is marked, but not folded", async () => {
  const command = onTerminal("jsontool filter --keep-text -w text~range -o log in", 20);
  const { stdout } = await shell(command, scratch({ in: '{"n":1}\npanic: index out of range here\n' }));
  expect(stdout).toContain("panic: index out of \x1b[7mrange\x1b[27m here");
});
