import { describe, expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const LOG = [
  '{"n":1,"ts":"2026-03-10T10:00:00Z","level":"info"}',
  '{"n":2,"ts":"2026-03-10T10:20:00Z","level":"error"}',
  '{"n":3,"ts":"2026-03-10T10:30:00Z","level":"info"}',
].join("\n");

describe("a log option", () => {
  test.each([
    ["reject --level error", "1,3"],
    ["reject --since 2026-03-10T10:15Z --until 2026-03-10T10:25Z --assume-sorted", "1,3"],
    ["partition --level error then filter -p matched then map items[]", "2"],
    ["filter --level error -B 1", "1,2"],
    ["filter --since 2026-03-10T10:15Z -B 1", "2,3"],
    ["reject -w n=1 --level error", "2"],
    ["partition --ratio 1 --level error then map items[]", "2"],
  ])("in %s gives %s", async (command, expected) => {
    expect(await quietly(`${command} then map n -o json`, LOG)).toBe(`[${expected}]`);
  });

  test("is the test of every", async () => {
    expect(await jsontool("every --level error", LOG)).toMatchObject({
      status: 1,
      stderr: 'jsontool: in:1: fails --level error: level: found "info"\n',
    });
    expect(await quietly("every --level info --since 2026-03-10", LOG)).toBe("true");
  });

  test("as a test fails a record that it cannot read, with the warning", async () => {
    const { status, stderr } = await jsontool("every --level info", '{"n":1}');
    expect(status).toBe(1);
    expect(stderr).toContain("warning: the test failed for 1 record with no readable level");
  });
});

const inFiles = (command) =>
  shell(
    `jsontool ${command}`,
    scratch({ "l.json": LOG, "t.csv": "n,v\n1,a\n", "one.json": '{"n":1}', "list.json": '[{"n":1}]' }),
  );

test.each([
  ["take 2 then view --level error l.json", "-w level=error,fatal"],
  ["uniqBy level then view --since 2026-03-10T11:15+01:00 --time ts l.json", "-w 'ts>=2026-03-10T10:15:00Z'"],
  ["view then every --level warn l.json", "-w level=warn,error,fatal"],
  ["count --no-header t.csv", "--names"],
  ["view --delimiter ';' -o csv l.json", "--out-delimiter"],
  ["view --na NA l.json", "--from csv"],
  ["view --names a -o csv l.json", "--columns"],
  ["view --infer l.json", "toNumber"],
  ["view --no-escape-formulas l.json", "-o csv"],
  ["view --pretty -o csv l.json", "-o table"],
  ["count --time ts l.json", "--since"],
  ["count --level-from level l.json", "--level NAME"],
  ["count -H 'a: b' t.csv", "--names"],
  ["count --retries 5 l.json", "--wait"],
  ["count --allow-missing l.json", "--allow-empty"],
  ["every --any -p n l.json", "some"],
  ["rename n=a.b l.json", "set a.b -e n then omit n"],
  ["diff list.json one.json", "--whole"],
  ["diff one.json list.json", "--whole"],
])("%s gets a note that names %s", async (command, named) => {
  const [noted, silent] = await Promise.all([inFiles(command), inFiles(`${command} --no-notes`)]);
  expect(noted.stderr).toContain(named);
  expect(silent).toEqual({ ...noted, stderr: "" });
});

test.each([
  "filter -p n then sortBy n then pick n --level error l.json",
  "countBy level then take 1 --level error l.json",
  "view --no-header -o csv l.json",
  "view --no-header --out out.tsv l.json",
  "join t.csv --on n --inner --infer --delimiter , l.json",
  "count --in n=t.csv:n --na NA l.json",
  "count --delimiter , --retries 3 -j 1 --memory 64M --pretty l.json",
  "view -o log --time ts --level-from level l.json",
  "count --any -p n -p ts l.json",
  "diff one.json one.json",
])("%s gets no note", async (command) => {
  expect(await inFiles(command)).toMatchObject({ stderr: "", status: 0 });
});

test("an operand beside --prop is told of before any output", async () => {
  const { stdout } = await inFiles("countBy level -p n l.json 2>&1");
  expect(stdout).toMatch(/^jsontool: level is taken for a file.*\n.*--prop gives the KEYS/);
});

test.each([
  ["map id --at **.children", '{"children":[{"id":2,"children":[{"id":4}]}]}', "map '**.children[]' then"],
  ["paths -w **~2", '{"a":1,"b":"2"}', "paths then filter"],
])("%s says what it leaves out or takes in", async (command, input, hint) => {
  expect(await jsontool(command, input)).toMatchObject({ stderr: expect.stringContaining(hint), status: 0 });
});

test("--at with ** is silent if no match lies inside another", async () => {
  expect(await quietly("map id --at **.children", '{"a":{"children":[{"id":2,"children":[]}]}}')).toBe("2");
});
